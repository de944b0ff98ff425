// Draws a waypoint graph, with more detail the further apart its nodes are on the screen.

import {EDGE, INK, WALL, mix} from './colours.js';
import {between, clamp, distance, mayCross} from './geometry.js';

/** @import {Pen} from './pen.js' */
/** @import {Arc, Waypoints} from './waypoints.js' */
/** @import {Terrain, Tint} from './world.js' */

const SHAPES_A_FRAME = 12_000;
// Canvases are slow to draw one path of very many pieces.
const SHAPES_A_PATH = 200;

/** @param {Terrain} terrain @param {number} area */
export const edgeColour = (terrain, area) => area ? mix(terrain.colour(area), INK, 0.15) : EDGE;

/** @param {number} gap Pixels between neighbouring nodes. */
const nodeRadius = (gap) => clamp(gap / 12, 1.2, 5);

/** @param {Waypoints} graph @param {Pen} pen */
export function* paintWaypoints(graph, pen) {
  const {view} = pen;
  const gap = graph.spacing * view.scale;
  const width = clamp(gap / 40, 0.7, 2);
  /** @type {Map<number, Arc[]>} */
  const byStyle = new Map();
  for (const arc of graph.arcs) {
    if (arc.hidden || !mayCross(view, arc.from, arc.to)) continue;
    const style = arc.area * 2 + (arc.needs ? 1 : 0);
    if (!byStyle.get(style)?.push(arc)) byStyle.set(style, [arc]);
  }
  let drawn = 0;
  for (const arcs of byStyle.values()) {
    const {area, needs} = arcs[0];
    const stroke = edgeColour(graph.terrain, area);
    const style = {stroke, width: area ? width * 2 : width, dash: needs ? [5, 4] : []};
    for (const {from, to, oneWay} of arcs) {
      pen.line([from, to]);
      if (oneWay && gap > 24 && distance(from, to) * view.scale > 24) {
        pen.arrowhead(from, between(from, to, 0.62), clamp(gap / 8, 5, 10));
      }
      if (++drawn % SHAPES_A_PATH === 0) pen.draw(style);
      if (drawn % SHAPES_A_FRAME === 0) yield;
    }
    pen.draw(style);
  }
  if (gap < 12) return;
  for (const node of graph.nodes.values()) {
    if (!mayCross(view, node, node)) continue;
    pen.disc(node, nodeRadius(gap)).draw({fill: WALL});
    if (gap > 56) pen.label(node.id, node, WALL, {raise: 15, halo: true});
    if (++drawn % SHAPES_A_FRAME === 0) yield;
  }
}

/** @param {Waypoints} graph @param {Tint} tint @param {Pen} pen */
export function* tintWaypoints(graph, {runs, palette}, pen) {
  const {view} = pen;
  const gap = graph.spacing * view.scale;
  const radius = Math.max(gap < 12 ? gap / 4 : nodeRadius(gap) * 2.4, runs.length < 2000 ? 3 : 1);
  let drawn = 0;
  for (const {first, count, shade} of runs) {
    for (let i = 0; i < count; i++) {
      const node = graph.nodes.get(i ? String(BigInt(first) + BigInt(i)) : first);
      if (!node || !mayCross(view, node, node)) continue;
      pen.disc(node, radius).draw({fill: palette[shade]});
      if (++drawn % SHAPES_A_FRAME === 0) yield;
    }
  }
}

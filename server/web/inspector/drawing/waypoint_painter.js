// Draws a waypoint graph, with more detail the further apart its nodes are on the screen.

import {EDGE, INK, WALL, mix} from './colours.js';
import {between, clamp, distance} from '../worlds/geometry.js';

/** @import {Bounds, Spot} from '../worlds/geometry.js' */
/** @import {Arc, Waypoints} from '../worlds/waypoints.js' */
/** @import {Painter, Terrain, Tint} from '../worlds/world.js' */

const SHAPES_A_FRAME = 8000;
// Canvases are slow to draw one path of very many pieces.
const SHAPES_A_PATH = 200;

/** @param {Terrain} terrain @param {number} area */
export const edgeColour = (terrain, area) => area ? mix(terrain.colour(area), INK, 0.15) : EDGE;

/** @param {number} gap Pixels between neighbouring nodes. */
const nodeRadius = (gap) => clamp(gap / 12, 1.2, 5);

/** Finds what is in view. Packed bounds scan many times faster than objects. @template T */
class Sieve {
  /** @param {T[]} items @param {(item: T) => Spot[]} endsOf One spot or two. */
  constructor(items, endsOf) {
    this.items = items;
    this.bounds = new Float64Array(4 * items.length);
    items.forEach((item, i) => {
      const [a, b = a] = endsOf(item);
      this.bounds[4 * i] = Math.min(a.u, b.u);
      this.bounds[4 * i + 1] = Math.max(a.u, b.u);
      this.bounds[4 * i + 2] = Math.min(a.v, b.v);
      this.bounds[4 * i + 3] = Math.max(a.v, b.v);
    });
  }

  /** @param {Bounds} view */
  within({left, right, top, bottom}) {
    const {items, bounds} = this;
    const found = [];
    for (let i = 0; i < items.length; i++) {
      if (bounds[4 * i] <= right && bounds[4 * i + 1] >= left &&
          bounds[4 * i + 2] <= bottom && bounds[4 * i + 3] >= top) found.push(items[i]);
    }
    return found;
  }
}

/** Draws the graph as it is now. @param {Waypoints} graph @returns {Painter} */
export function waypointPainter(graph) {
  /** @type {Map<number, Arc[]>} */
  const byStyle = new Map();
  for (const arc of graph.arcs) {
    const style = arc.area * 2 + (arc.needs ? 1 : 0);
    if (!arc.hidden && !byStyle.get(style)?.push(arc)) byStyle.set(style, [arc]);
  }
  const groups = [...byStyle.values()].map(
      (arcs) => new Sieve(arcs, ({source, target}) => [source, target]));
  const nodes = new Sieve([...graph.nodes.values()], (node) => [node]);

  return function*(pen) {
    const {view} = pen;
    const gap = graph.spacing * view.scale;
    const width = clamp(gap / 40, 0.7, 2);
    let drawn = 0;
    for (const arcs of groups) {
      const {area, needs} = arcs.items[0];
      const stroke = edgeColour(graph.terrain, area);
      const style = {stroke, width: area ? width * 2 : width, dash: needs ? [5, 4] : []};
      for (const {source, target, oneWay} of arcs.within(view)) {
        pen.line([source, target]);
        if (oneWay && gap > 24 && distance(source, target) * view.scale > 24) {
          pen.arrowhead(source, between(source, target, 0.62), clamp(gap / 8, 5, 10));
        }
        if (++drawn % SHAPES_A_PATH === 0) pen.draw(style);
        if (drawn % SHAPES_A_FRAME === 0) yield;
      }
      pen.draw(style);
    }
    if (gap < 12) return;
    for (const node of nodes.within(view)) {
      pen.disc(node, nodeRadius(gap)).draw({fill: WALL});
      if (gap > 56) pen.label(node.name || node.id, node, WALL, {raise: 17, halo: true});
      if (++drawn % SHAPES_A_FRAME === 0) yield;
    }
  };
}

/** @param {Waypoints} graph @param {Tint} tint @returns {Painter} */
export function tintPainter(graph, {runs, palette}) {
  const tinted = [];
  for (const {first, count, shade} of runs) {
    for (let i = 0; i < count; i++) {
      const node = graph.nodes.get(i ? String(BigInt(first) + BigInt(i)) : first);
      if (node) tinted.push({u: node.u, v: node.v, fill: palette[shade]});
    }
  }
  const dots = new Sieve(tinted, (dot) => [dot]);
  const leastRadius = tinted.length < 2000 ? 3 : 1;

  return function*(pen) {
    const gap = graph.spacing * pen.view.scale;
    const radius = Math.max(Math.min(gap / 4, 12), leastRadius);
    let drawn = 0;
    for (const dot of dots.within(pen.view)) {
      pen.disc(dot, radius).draw(dot);
      if (++drawn % SHAPES_A_FRAME === 0) yield;
    }
  };
}

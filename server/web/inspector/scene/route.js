// Sketches a route on a navmesh, with the room that the agent takes.

import {ROUTE, TRAIL} from '../drawing/colours.js';
import {distance} from '../worlds/geometry.js';
import {circle} from '../worlds/solids.js';
import {arc, closed, drapeWalk} from './draping.js';
import {plus} from './orbit.js';

/** @import {PathPoint} from '../messages.js' */
/** @import {Probe} from '../probe.js' */
/** @import {Navmesh} from '../worlds/navmesh.js' */
/** @import {Corner} from '../worlds/surface.js' */
/** @import {Sketch} from './sketch.js' */

/** By the point that they lead to. @type {WeakMap<PathPoint, Corner[]>} */
const draped = new WeakMap();

/** @param {Navmesh} mesh @param {PathPoint[]} points */
function linesOf(mesh, points) {
  /** @type {{walks: Corner[][], leaps: Corner[][]}} */
  const {walks, leaps} = {walks: [], leaps: []};
  for (let i = 1; i < points.length; i++) {
    const to = points[i];
    const [a, b] = [points[i - 1], to].map(mesh.axes.project);
    if (to.link) {
      leaps.push(arc(a, b));
      continue;
    }
    if (i === 1 || points[i - 1].link) walks.push([a]);
    const walk = draped.get(to) ?? drapeWalk(mesh, a, b, mesh.faces[Number(to.node ?? 0)]);
    draped.set(to, walk);
    walks[walks.length - 1].push(...walk);
  }
  return {walks, leaps};
}

/** @param {Corner} centre @param {number} radius */
const ringAt = (centre, radius) =>
  circle(centre, radius).map((corner) => ({...corner, height: centre.height}));

/** The ground that an agent sweeps. @param {Corner[]} walk @param {number} radius */
const sweep = (walk, radius) => walk.flatMap((b, i) => {
  const a = walk[i - 1] ?? b;
  const scale = radius / (distance(a, b) || 1);
  const side = {u: (a.v - b.v) * scale, v: (b.u - a.u) * scale, height: 0};
  return [ringAt(b, radius), [plus(a, side), plus(b, side), plus(b, side, -1), plus(a, side, -1)]];
});

/** @param {Sketch} sketch @param {ReturnType<linesOf>} lines @param {string} colour */
function sketchWay(sketch, {walks, leaps}, colour) {
  sketch.stroke([...walks, ...leaps], {colour, width: 2, dash: [3, 5], whereHidden: true});
  sketch.stroke([...walks, ...leaps], {colour: '#ffffff', width: 6.5});
  sketch.stroke(walks, {colour, width: 4});
  sketch.stroke(leaps, {colour, width: 4, dash: [8, 5]});
}

/** @param {Sketch} sketch @param {Navmesh} mesh @param {Probe} probe */
export function sketchRoute(sketch, mesh, {result, walker, answered}) {
  const lines = linesOf(mesh, walker?.arrived ? [] : result?.reply?.points ?? []);
  const radius = answered?.settings.agent.radius ?? 0;
  if (radius > 0) {
    const swept = lines.walks.flatMap((walk) => sweep(walk, radius));
    sketch.fill(swept, {colour: ROUTE, opacity: 0.25, once: true, pull: radius});
    const rings = [answered?.start, answered?.goal].flatMap((place) => {
      const end = place && mesh.locate(place);
      return end ? [closed(ringAt(end, radius))] : [];
    });
    sketch.stroke(rings, {colour: ROUTE, width: 1.5, pull: radius});
  }
  if (walker) sketchWay(sketch, linesOf(mesh, walker.trail), TRAIL);
  sketchWay(sketch, lines, ROUTE);
  return [];
}

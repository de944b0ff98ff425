// Finds the ground that a ray meets first.

import {chunksOf} from './chunks.js';
import {dot, minus, plus} from './orbit.js';
import {trianglesOf} from '../worlds/surface.js';

/** @import {Ray} from './orbit.js' */
/** @import {Bounds} from '../worlds/geometry.js' */
/** @import {Face, Navmesh, Picked} from '../worlds/navmesh.js' */
/** @import {Corner} from '../worlds/surface.js' */

// Rounding must not let a ray slip between two triangles.
const OVERLAP = 1e-7;

/** @param {Corner} a @param {Corner} b @returns {Corner} */
const cross = (a, b) => ({
  u: a.v * b.height - a.height * b.v,
  v: a.height * b.u - a.u * b.height,
  height: a.u * b.v - a.v * b.u,
});

/** How far along a ray it enters a box, or Infinity. @param {Ray} ray @param {Bounds} box */
function enterBox({origin, direction}, {left, right, top, bottom}, low = -1e30, high = 1e30) {
  let [enter, leave] = [0, Infinity];
  /** @param {number} from @param {number} to @param {number} speed */
  const narrow = (from, to, speed) => {
    if (speed === 0 && from * to <= 0) return;
    enter = Math.max(enter, Math.min(from / speed, to / speed));
    leave = Math.min(leave, Math.max(from / speed, to / speed));
  };
  narrow(left - origin.u, right - origin.u, direction.u);
  narrow(top - origin.v, bottom - origin.v, direction.v);
  narrow(low - origin.height, high - origin.height, direction.height);
  return enter <= leave * (1 + OVERLAP) ? enter : Infinity;
}

/** Möller and Trumbore's test, from either side. @param {Ray} ray @param {Corner[]} triangle */
function meetTriangle({origin, direction}, [a, b, c]) {
  const [first, second, offset] = [minus(b, a), minus(c, a), minus(origin, a)];
  const [p, q] = [cross(direction, second), cross(offset, first)];
  const determinant = dot(first, p);
  const [s, t] = [dot(offset, p) / determinant, dot(direction, q) / determinant];
  const isInside = s >= -OVERLAP && t >= -OVERLAP && s + t <= 1 + OVERLAP;
  return isInside ? dot(second, q) / determinant : Infinity;
}

/**
 * @param {Navmesh} mesh
 * @param {Ray} ray
 * @param {number} near Ground nearer than this is not drawn.
 * @param {(face: Face) => boolean} isWanted
 * @returns {Picked & {depth: number} | null}
 */
export function pick(mesh, ray, near, isWanted) {
  const crossed = chunksOf(mesh).chunks
      .map(({faces, extent}) => ({faces, enter: enterBox(ray, extent, extent.low, extent.high)}))
      .filter(({enter}) => enter < Infinity)
      .sort((a, b) => a.enter - b.enter);
  let depth = Infinity;
  let nearest = null;
  for (const {faces, enter} of crossed) {
    if (enter > depth) break;
    for (const face of faces) {
      if (enterBox(ray, face.bounds) >= depth || !isWanted(face)) continue;
      for (const triangle of trianglesOf(face)) {
        const met = meetTriangle(ray, triangle);
        if (met >= near && met < depth) [depth, nearest] = [met, face];
      }
    }
  }
  const point = plus(ray.origin, ray.direction, depth);
  return nearest && {...point, face: nearest, floor: nearest.floor, depth};
}

// The surface of one polygon of a navmesh, with the heights that the server gives it.

import {between, boundsOf, contains, distance, shareAlong, turn} from './geometry.js';

/** @import {Spot} from './geometry.js' */

/**
 * @typedef {Spot & {height: number}} Corner
 * @typedef {{corners: Corner[], detail: Float64Array | null}} Surface The detail is packed, as it
 *     has several times as many points as the corners.
 */

/** @param {Corner[]} points Three for each triangle. */
export function packDetail(points) {
  if (points.length === 0) return null;
  const packed = new Float64Array(3 * points.length);
  points.forEach(({u, v, height}, i) => {
    packed[3 * i] = u;
    packed[3 * i + 1] = v;
    packed[3 * i + 2] = height;
  });
  return packed;
}

/** @param {Surface} surface @returns {Corner[][]} */
export function trianglesOf({corners, detail}) {
  if (!detail) return corners.slice(2).map((corner, i) => [corners[0], corners[i + 1], corner]);
  const point = (/** @type {number} */ at) =>
    ({u: detail[at], v: detail[at + 1], height: detail[at + 2]});
  const triangles = [];
  for (let at = 0; at < detail.length; at += 9) {
    triangles.push([point(at), point(at + 3), point(at + 6)]);
  }
  return triangles;
}

/** @param {Corner} a @param {Corner} b @param {number} share @returns {Corner} */
export const along = (a, b, share) =>
  ({...between(a, b, share), height: a.height + (b.height - a.height) * share});

/** The point on the sides of some outlines that is nearest. @param {Corner[][]} outlines */
export const nearestOnSides = (outlines, /** @type {Spot} */ spot) => outlines
    .flatMap((outline) => outline.map((a, i) => {
      const b = outline[(i + 1) % outline.length];
      return along(a, b, shareAlong(spot, a, b));
    }))
    .reduce((a, b) => distance(a, spot) <= distance(b, spot) ? a : b);

/** The height at a spot, or as near it as the surface reaches. @param {Surface} surface */
export function heightAt(surface, /** @type {Spot} */ spot) {
  const triangles = trianglesOf(surface);
  for (const [a, b, c] of triangles) {
    if (turn(a, b, c) === 0 || !contains([a, b, c], spot)) continue;
    const rise =
        turn(c, a, spot) * (b.height - a.height) + turn(a, b, spot) * (c.height - a.height);
    return a.height + rise / turn(a, b, c);
  }
  return nearestOnSides(triangles, spot).height;
}

/** Positive or negative by the way that an outline goes round. @param {Spot[]} outline */
const signedArea = (outline) =>
  outline.reduce((sum, b, i) => i < 2 ? 0 : sum + turn(outline[0], outline[i - 1], b) / 2, 0);

/** Whether an outline is more than a line or a point. @param {Spot[]} outline */
export function hasArea(outline) {
  const {left, right, top, bottom} = boundsOf(outline);
  return outline.length > 2 && Math.abs(signedArea(outline)) > 1e-9 * (right - left + bottom - top);
}

/**
 * The part of an outline where `depth`, which is linear, is not negative.
 * @param {Corner[]} outline
 * @param {(corner: Corner) => number} depth
 */
export const clipWhere = (outline, depth) => outline.flatMap((a, i) => {
  const b = outline[(i + 1) % outline.length];
  const [here, next] = [depth(a), depth(b)];
  const crossing = here * next < 0 ? [along(a, b, here / (here - next))] : [];
  return here >= 0 ? [a, ...crossing] : crossing;
});

/** The part of any outline that is in a convex one. @param {Corner[]} outline @param {Spot[]} by */
export function clip(outline, by) {
  const sense = Math.sign(signedArea(by));
  return sense === 0 ? [] : by.reduce(
      (part, a, i) => clipWhere(part, (corner) => sense * turn(a, by[(i + 1) % by.length], corner)),
      outline);
}

/** @param {Spot[]} spots @returns {Spot} */
export const centreOf = (spots) => ({
  u: spots.reduce((sum, {u}) => sum + u, 0) / spots.length,
  v: spots.reduce((sum, {v}) => sum + v, 0) / spots.length,
});

// The surface of one polygon of a navmesh, with the heights that the server gives it.

import {between, boundsOf, contains, distance, shareAlong, turn} from './geometry.js';

/** @import {Spot} from './geometry.js' */

/**
 * @typedef {Spot & {height: number}} Corner
 * @typedef {{corners: Corner[], detail: Corner[]}} Surface The detail has three corners a triangle.
 */

/** @param {Surface} surface @returns {Corner[][]} */
export const trianglesOf = ({corners, detail}) => detail.length > 0 ?
  Array.from({length: detail.length / 3}, (_, i) => detail.slice(3 * i, 3 * i + 3)) :
  corners.slice(2).map((corner, i) => [corners[0], corners[i + 1], corner]);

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

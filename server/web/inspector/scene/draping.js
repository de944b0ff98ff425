// Lays outlines and routes on the detail heights of a navmesh.

import {between, clamp, contains, distance, turn} from '../worlds/geometry.js';
import {along, clip, heightAt, trianglesOf} from '../worlds/surface.js';
import {span} from './orbit.js';

/** @import {Spot} from '../worlds/geometry.js' */
/** @import {Face, Navmesh} from '../worlds/navmesh.js' */
/** @import {Corner} from '../worlds/surface.js' */

const MAX_SAMPLES = 256;
const ARC_SEGMENTS = 16;

/** @template T @param {T[]} outline */
export const sidesOf = (outline) => outline.map((a, i) => [a, outline[(i + 1) % outline.length]]);

/** @template T @param {T[]} outline */
export const closed = (outline) => [...outline, outline[0]];

/** Cuts an outline of any form into trapezia, at the v of each corner. @param {Spot[]} outline */
export function convexParts(outline) {
  const levels = [...new Set(outline.map(({v}) => v))].sort((a, b) => a - b);
  return levels.slice(1).flatMap((bottom, i) => {
    const top = levels[i];
    const sides = sidesOf(outline)
        .filter(([a, b]) => Math.min(a.v, b.v) <= top && Math.max(a.v, b.v) >= bottom)
        .map(([a, b]) => [top, bottom].map((v) => between(a, b, (v - a.v) / (b.v - a.v))))
        .sort((a, b) => a[0].u + a[1].u - b[0].u - b[1].u);
    return sides.flatMap((right, n) => n % 2 ? [[...sides[n - 1], right[1], right[0]]] : []);
  });
}

/** Convex pieces of a polygon's surface. @param {Face} face @param {Spot[]} outline */
export function drapeOutline(face, outline) {
  const triangles = trianglesOf(face);
  if (outline === face.corners) return triangles;
  return convexParts(outline)
      .flatMap((part) => triangles.map((triangle) => clip(triangle, part)))
      .filter(({length}) => length > 2);
}

/** The shares of the way from a to b at which it crosses a polygon's creases. */
function creasesAlong(/** @type {Face} */ face, /** @type {Spot} */ a, /** @type {Spot} */ b) {
  return trianglesOf(face).flatMap(sidesOf).flatMap(([c, d]) => {
    const [before, after] = [turn(c, d, a), turn(c, d, b)];
    const isCrossed = before * after < 0 && turn(a, b, c) * turn(a, b, d) <= 0;
    return isCrossed ? [before / (before - after)] : [];
  });
}

/** The outline of part of a polygon, on its surface. @param {Face} face @param {Spot[]} outline */
export const drapeBorder = (face, outline) => closed(sidesOf(outline).flatMap(([a, b]) =>
  [0, ...creasesAlong(face, a, b).sort((x, y) => x - y)].map((share) => {
    const spot = between(a, b, share);
    return {...spot, height: heightAt(face, spot)};
  })));

/**
 * The points after `a` of a walk to `b`.
 * @param {Navmesh} mesh
 * @param {Corner} a
 * @param {Corner} b
 * @param {Face} [last] The polygon that the walk ends in.
 */
export function drapeWalk(mesh, a, b, last) {
  /** @param {Corner} point */
  const faceUnder = (point) => last && contains(last.corners, point) ? last : mesh.faceAt(point);
  const parts = clamp(Math.ceil(4 * distance(a, b) / mesh.spacing), 1, MAX_SAMPLES);
  const samples = Array.from({length: parts}, (_, i) => (i + 0.5) / parts);
  const faces = new Set(samples.map((share) => faceUnder(along(a, b, share))));
  const creases = [...faces].flatMap((face) => face ? creasesAlong(face, a, b) : []);
  const shares = [...new Set([...samples, ...creases].map((share) => +share.toFixed(6)))];
  const points = shares.sort((x, y) => x - y).map((share) => {
    const point = along(a, b, share);
    const face = faceUnder(point);
    return face ? {...point, height: heightAt(face, point)} : point;
  });
  return [...points, b];
}

/** The leap that stands for a link. @param {Corner} a @param {Corner} b */
export const arc = (a, b) => Array.from({length: ARC_SEGMENTS + 1}, (_, i) => {
  const share = i / ARC_SEGMENTS;
  const point = along(a, b, share);
  return {...point, height: point.height + 0.8 * span(a, b) * share * (1 - share)};
});

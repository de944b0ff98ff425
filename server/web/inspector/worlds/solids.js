// The ground of a navmesh that a solid holds.

import {boundsOf, clamp} from './geometry.js';
import {centreOf, clip, clipWhere, hasArea, heightAt, trianglesOf} from './surface.js';

/** @import {Axes} from './axes.js' */
/** @import {Bounds, Spot} from './geometry.js' */
/** @import {Box, Volume} from '../messages.js' */
/** @import {Corner, Surface} from './surface.js' */

/**
 * @typedef {object} Solid An outline as seen from above, between two heights.
 * @property {Corner[]} outline
 * @property {number} low
 * @property {number} high
 * @property {Corner & {radius: number}} [ball] A ball is narrower than its outline at most heights.
 */

// As many as the server gives a circle.
const CIRCLE_SIDES = 24;

/** The polygon round a circle. @param {Spot} centre @param {number} radius */
export const circle = ({u, v}, radius) => Array.from({length: CIRCLE_SIDES}, (_, i) => {
  const angle = (2 * i + 1) * Math.PI / CIRCLE_SIDES;
  const reach = radius / Math.cos(Math.PI / CIRCLE_SIDES);
  return {u: u + reach * Math.cos(angle), v: v + reach * Math.sin(angle), height: 0};
});

/**
 * @param {Box} box
 * @param {Axes} axes
 * @param {Bounds} limits Cutting a huge box down to the mesh keeps clipping exact.
 * @returns {Solid}
 */
export function boxSolid({min, max}, axes, limits) {
  const [a, b] = [min, max].map(axes.project);
  const {left, right, top, bottom} = boundsOf([a, b]);
  const outline = [[left, top], [right, top], [right, bottom], [left, bottom]].map(([u, v]) => ({
    u: clamp(u, limits.left - 1, limits.right + 1),
    v: clamp(v, limits.top - 1, limits.bottom + 1),
    height: 0,
  }));
  return {outline, low: a.height, high: b.height};
}

/** @param {Volume} volume @param {Axes} axes @param {Bounds} limits @returns {Solid} */
export function solidOf({box = {}, sphere, polygon, turned_box, cylinder}, axes, limits) {
  if (polygon) {
    const {corners, bottom = -Infinity, top = Infinity} = polygon;
    return {outline: corners.map(axes.project), low: bottom, high: top};
  }
  if (cylinder) {
    const base = axes.project(cylinder.base);
    const {radius = 0, height = 0} = cylinder;
    return {outline: circle(base, radius), low: base.height, high: base.height + height};
  }
  if (sphere) {
    const ball = {...axes.project(sphere.centre), radius: sphere.radius ?? 0};
    const {height, radius} = ball;
    return {outline: circle(ball, radius), low: height - radius, high: height + radius, ball};
  }
  if (!turned_box) return boxSolid(box, axes, limits);
  const [centre, half] = [turned_box.centre, turned_box.half_extents].map(axes.project);
  // Seen from above, a turn by the right-hand rule is anticlockwise, and v grows downward.
  const angle = -(turned_box.degrees ?? 0) * Math.PI / 180;
  const outline = [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([across, down]) => ({
    u: centre.u + across * half.u * Math.cos(angle) - down * half.v * Math.sin(angle),
    v: centre.v + across * half.u * Math.sin(angle) + down * half.v * Math.cos(angle),
    height: 0,
  }));
  return {outline, low: centre.height - half.height, high: centre.height + half.height};
}

/** The outlines of a polygon's ground that is inside a solid. @param {Surface} surface */
export function groundInside(surface, /** @type {Solid} */ solid) {
  const {ball} = solid;
  let {outline} = solid;
  if (ball) {
    const rise = heightAt(surface, ball) - ball.height;
    outline = circle(ball, Math.sqrt(Math.max(0, ball.radius ** 2 - rise ** 2)));
  }
  // A crate stands on its floor, though the floor's height was rounded.
  const low = solid.low - 2.4e-7 * (1 + Math.abs(solid.low));
  const high = solid.high + 2.4e-7 * (1 + Math.abs(solid.high));
  const triangles = trianglesOf(surface);
  const grounds = triangles.flat().every(({height}) => height >= low && height <= high) ?
    [surface.corners] :
    triangles.map((triangle) => clipWhere(
        clipWhere(triangle, ({height}) => height - low), ({height}) => high - height));
  return grounds.map((ground) => clip(outline, ground)).filter(hasArea);
}

/** By the server's rule for a box, which may be as thin as a plane. @param {Surface} surface */
export function reachesIntoBox(surface, /** @type {Solid} */ {outline, low, high}) {
  const part = clip(outline, surface.corners);
  if (part.length === 0) return false;
  const middle = centreOf(part);
  const onlyTouches = surface.corners.some((a, i, corners) => {
    const b = corners[(i + 1) % corners.length];
    return (a.u !== b.u || a.v !== b.v) && !hasArea([a, b, middle]);
  });
  if (onlyTouches) return false;
  const heights = [...part, middle].map((spot) => heightAt(surface, spot));
  return Math.min(...heights) <= high && Math.max(...heights) >= low;
}

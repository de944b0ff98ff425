// The ground of a navmesh that a solid holds.

import {boundsOf, clamp} from './geometry.js';
import {centreOf, clip, hasArea, heightAt} from './surface.js';

/** @import {Axes} from './axes.js' */
/** @import {Bounds} from './geometry.js' */
/** @import {Box} from '../messages.js' */
/** @import {Corner, Surface} from './surface.js' */

/**
 * @typedef {object} Solid An outline as seen from above, between two heights.
 * @property {Corner[]} outline
 * @property {number} low
 * @property {number} high
 */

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

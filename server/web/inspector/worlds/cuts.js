// What obstacles and paint leave on the polygons of a navmesh.

import {encloses} from './geometry.js';

/** @import {Spot} from './geometry.js' */
/** @import {Face} from './navmesh.js' */
/** @import {Ground} from './world.js' */

/** @typedef {{outlines: Spot[][], change: Partial<Ground>}} Cut Part of a polygon. */

/** Later paint goes over earlier. @param {Face} face @param {Partial<Ground>} change */
export function paintWhole(face, change) {
  Object.assign(face, change);
  for (const cut of face.cuts ?? []) cut.change = {...cut.change, ...change};
}

/** @param {Face} face @param {Spot} spot @returns {Ground} */
export function groundOf({area, cost, needs, open, cuts = []}, spot) {
  const over = cuts.filter(({outlines}) => outlines.some((outline) => encloses(outline, spot)));
  return Object.assign({area, cost, needs, open}, ...over.map(({change}) => change));
}

/**
 * A polygon's cuts in the order to draw them. Retyping ground does not open it, and nothing opens
 * an obstacle, so those come last.
 * @param {Face} face
 */
export function inDrawingOrder({cuts = []}) {
  /** @param {Cut} cut */
  const rank = ({change}) => change.obstacle ? 2 : change.open === undefined ? 0 : 1;
  return [...cuts].sort((a, b) => rank(a) - rank(b));
}

// Recognises the waypoint graphs that hexagonal and staggered Tiled maps become. A graph does not
// say which way its y axis points, and theirs points down.

/** @import {Arc} from './waypoints.js' */

const SAMPLE_EDGES = 2000;
// Edits may have added or moved some edges.
const LEAST_SHARE_OF_STEPS = 0.8;
const LEAST_SHARE_SLANTED = 0.4;
const LEAST_PIXELS_A_STEP = 2;

/**
 * Whether edges cost one step though they are many pixels long, and most lead to the next line of
 * tiles at one slant.
 * @param {Iterable<Arc>} arcs
 */
export function isTileLattice(arcs) {
  let [seen, steps, slanted] = [0, 0, 0];
  /** @type {number[] | undefined} */
  let slant;
  for (const {source, target, cost} of arcs) {
    const offset = [Math.abs(source.u - target.u), Math.abs(source.v - target.v)];
    if (cost === 1 || Math.abs(cost - Math.SQRT2) < 1e-6) steps++;
    if (cost === 1 && offset.every((pixels) => pixels >= LEAST_PIXELS_A_STEP)) {
      slant ??= offset;
      // Tiles of an odd size put their centres up to a pixel off.
      if (slant.every((pixels, axis) => Math.abs(pixels - offset[axis]) <= 1)) slanted++;
    }
    if (++seen === SAMPLE_EDGES) break;
  }
  return steps >= LEAST_SHARE_OF_STEPS * seen && slanted > LEAST_SHARE_SLANTED * seen;
}

// The plane that graphs are drawn in, and the part of it that a canvas shows.

/**
 * @typedef {{u: number, v: number}} Spot A point of the plane; u grows rightward and v downward.
 * @typedef {{left: number, top: number, right: number, bottom: number}} Bounds
 * @typedef {Spot & {scale: number}} Camera The middle of the view, and pixels per unit.
 * @typedef {{width: number, height: number}} Size
 */

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {Spot} a @param {Spot} b */
export const distance = (a, b) => Math.sqrt((a.u - b.u) ** 2 + (a.v - b.v) ** 2);

/** @param {Spot} a @param {Spot} b @param {number} share */
export const between = (a, b, share) =>
  ({u: a.u + (b.u - a.u) * share, v: a.v + (b.v - a.v) * share});

/** Which side of the line from a to b has c. @type {(a: Spot, b: Spot, c: Spot) => number} */
export const turn = (a, b, c) => (b.u - a.u) * (c.v - a.v) - (b.v - a.v) * (c.u - a.u);

/** Where a segment is nearest a spot, from 0 to 1. @type {(...spots: Spot[]) => number} */
export function shareAlong(spot, a, b) {
  const along = (spot.u - a.u) * (b.u - a.u) + (spot.v - a.v) * (b.v - a.v);
  return clamp(along / (distance(a, b) ** 2 || 1), 0, 1);
}

/** @param {Spot} spot @param {Spot} a @param {Spot} b */
export const distanceToSegment = (spot, a, b) =>
  distance(spot, between(a, b, shareAlong(spot, a, b)));

/** Whether two segments come within `reach`. @param {Spot[]} ends @param {number} reach */
export function segmentsMeet([a, b, c, d], reach) {
  if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) return true;
  return Math.min(distanceToSegment(a, c, d), distanceToSegment(b, c, d),
      distanceToSegment(c, a, b), distanceToSegment(d, a, b)) <= reach;
}

/** @param {Spot[]} corners A convex outline. @param {Spot} spot */
export function contains(corners, spot) {
  const turns = corners.map((corner, i) => turn(corner, corners[(i + 1) % corners.length], spot));
  return turns.every((side) => side >= 0) !== turns.every((side) => side <= 0);
}

/** Like `contains`, for an outline of any form. @param {Spot[]} corners @param {Spot} spot */
export const encloses = (corners, spot) => corners.filter((a, i) => {
  const b = corners[(i + 1) % corners.length];
  return (a.v > spot.v) !== (b.v > spot.v) && (turn(a, b, spot) > 0) === (b.v > a.v);
}).length % 2 === 1;

/** @param {Iterable<Spot>} spots @param {number} [margin] @returns {Bounds} */
export function boundsOf(spots, margin = 0) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const {u, v} of spots) {
    left = Math.min(left, u - margin);
    right = Math.max(right, u + margin);
    top = Math.min(top, v - margin);
    bottom = Math.max(bottom, v + margin);
  }
  return {left, top, right, bottom};
}

/** @param {Bounds} a @param {Bounds} b */
export const overlap = (a, b) =>
  a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;

/** Whether a segment may touch `box`. @param {Bounds} box @param {Spot} a @param {Spot} b */
export const mayCross = (box, a, b) =>
  (a.u >= box.left || b.u >= box.left) && (a.u <= box.right || b.u <= box.right) &&
  (a.v >= box.top || b.v >= box.top) && (a.v <= box.bottom || b.v <= box.bottom);

/** The camera that shows all of `bounds`. @param {Bounds} bounds @param {Size} size */
export function fit({left, top, right, bottom}, {width, height}) {
  const scale = 0.92 * Math.min(width / (right - left), height / (bottom - top));
  return {u: (left + right) / 2, v: (top + bottom) / 2, scale: Number.isFinite(scale) ? scale : 1};
}

/** Converts between the plane and the CSS pixels of a canvas. Immutable. */
export class Viewport {
  /** @param {Camera} camera @param {Size} size */
  constructor({u, v, scale}, {width, height}) {
    this.scale = scale;
    this.width = width;
    this.height = height;
    this.left = u - width / 2 / scale;
    this.right = u + width / 2 / scale;
    this.top = v - height / 2 / scale;
    this.bottom = v + height / 2 / scale;
    this.key = [u, v, scale, width, height, devicePixelRatio].join();
  }

  /** @param {number} u */
  x(u) {
    return (u - this.left) * this.scale;
  }

  /** @param {number} v */
  y(v) {
    return (v - this.top) * this.scale;
  }

  /** @param {number} x @param {number} y @returns {Spot} */
  spot(x, y) {
    return {u: this.left + x / this.scale, v: this.top + y / this.scale};
  }
}

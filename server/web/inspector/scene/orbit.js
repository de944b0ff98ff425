// The camera of the 3D view, which looks at a target from some distance and direction.

import {clamp} from '../worlds/geometry.js';

/** @import {Pixel} from '../gestures.js' */
/** @import {Bounds, Size} from '../worlds/geometry.js' */
/** @import {Corner} from '../worlds/surface.js' */

/**
 * @typedef {Corner & {distance: number, yaw: number, pitch: number}} Orbit The angles are in
 *     degrees. At yaw 0 and pitch 90 the view is that of the flat map.
 * @typedef {Bounds & {low: number, high: number}} Extent
 * @typedef {{origin: Corner, direction: Corner}} Ray
 */

const HALF_FIELD_OF_VIEW = 20 * Math.PI / 180;
const [LEAST_PITCH, FIRST_YAW, FIRST_PITCH] = [2, -25, 42];
const FITTED_SHARE = 0.9;
const DEGREES_A_PIXEL = 0.35;
// Without this, a drag near the horizon would throw the camera miles away.
const LEAST_DESCENT = 0.15;

/** @param {Corner} a @param {Corner} b */
export const dot = (a, b) => a.u * b.u + a.v * b.v + a.height * b.height;

/** @param {Corner} a @param {Corner} b @param {number} times @returns {Corner} */
export const plus = (a, b, times = 1) =>
  ({u: a.u + b.u * times, v: a.v + b.v * times, height: a.height + b.height * times});

/** @param {Corner} a @param {Corner} b */
export const minus = (a, b) => plus(a, b, -1);

/** @param {Corner} a @param {Corner} b */
export const span = (a, b) => Math.hypot(a.u - b.u, a.v - b.v, a.height - b.height);

/** @param {Extent} extent @returns {Corner} */
export const middleOf = ({left, right, top, bottom, low, high}) =>
  ({u: (left + right) / 2, v: (top + bottom) / 2, height: (low + high) / 2});

/** @param {Extent} extent */
export const diagonalOf = ({left, right, top, bottom, low, high}) =>
  Math.hypot(right - left, bottom - top, high - low);

/** Converts between a graph's space and the CSS pixels of a canvas. Immutable. */
export class Perspective {
  /** @param {Orbit} orbit @param {Size} size */
  constructor(orbit, {width, height}) {
    this.orbit = {...orbit, pitch: clamp(orbit.pitch, LEAST_PITCH, 90)};
    this.width = width;
    this.height = height;
    const [yaw, pitch] = [orbit.yaw, this.orbit.pitch].map((angle) => angle * Math.PI / 180);
    const ahead = {u: Math.sin(yaw), v: -Math.cos(yaw)};
    const [level, steep] = [Math.cos(pitch), Math.sin(pitch)];
    this.forward = {u: ahead.u * level, v: ahead.v * level, height: -steep};
    this.up = {u: ahead.u * steep, v: ahead.v * steep, height: level};
    this.right = {u: -ahead.v, v: ahead.u, height: 0};
    this.eye = plus(orbit, this.forward, -orbit.distance);
    /** The pixels that a unit covers at a depth of 1. */
    this.focalLength = height / 2 / Math.tan(HALF_FIELD_OF_VIEW);
    this.near = orbit.distance / 100;
    this.key = [...Object.values(orbit), width, height, devicePixelRatio].join();
  }

  /** @param {Corner} point */
  depthOf(point) {
    return dot(minus(point, this.eye), this.forward);
  }

  /** Null for a point behind the camera. @param {Corner} point @returns {Pixel | null} */
  project(point) {
    const offset = minus(point, this.eye);
    const depth = dot(offset, this.forward);
    if (depth < this.near) return null;
    return {
      x: this.width / 2 + dot(offset, this.right) * this.focalLength / depth,
      y: this.height / 2 - dot(offset, this.up) * this.focalLength / depth,
    };
  }

  /** Its direction gains a depth of 1. @param {Pixel} pixel @returns {Ray} */
  ray({x, y}) {
    const across = plus(this.forward, this.right, (x - this.width / 2) / this.focalLength);
    const direction = plus(across, this.up, (this.height / 2 - y) / this.focalLength);
    return {origin: this.eye, direction};
  }

  /** Whether any of a ball may be in view. @param {Corner} centre @param {number} radius */
  maySee(centre, radius) {
    const offset = minus(centre, this.eye);
    const depth = dot(offset, this.forward);
    /** @param {Corner} axis @param {number} pixels */
    const isWithin = (axis, pixels) => {
      const slope = pixels / 2 / this.focalLength;
      return Math.abs(dot(offset, axis)) - slope * depth <= radius * Math.hypot(1, slope);
    };
    return depth > -radius && isWithin(this.right, this.width) && isWithin(this.up, this.height);
  }

  /** @param {Pixel} from @param {Pixel} to @returns {Orbit} */
  turned(from, to) {
    const {yaw, pitch} = this.orbit;
    return {
      ...this.orbit,
      yaw: (yaw + (to.x - from.x) * DEGREES_A_PIXEL) % 360,
      pitch: clamp(pitch + (to.y - from.y) * DEGREES_A_PIXEL, LEAST_PITCH, 90),
    };
  }

  /**
   * Slides the camera level, so that what is under one pixel comes under another, and zooms on it.
   * @param {Pixel} from
   * @param {Pixel} to
   * @param {number} depth That of what is under `from`.
   * @param {number} zoom
   * @returns {Orbit}
   */
  carried(from, to, depth, zoom) {
    const [before, after] = [from, to].map((pixel) => this.ray(pixel).direction);
    const held = plus(this.eye, before, depth);
    const isSteep = Math.max(before.height, after.height) < -LEAST_DESCENT;
    const ahead = {u: this.right.v, v: -this.right.u, height: 0};
    const pixel = depth / this.focalLength;
    const slid = isSteep ?
      plus(this.orbit, minus(held, plus(this.eye, after, depth * before.height / after.height))) :
      plus(plus(this.orbit, this.right, (from.x - to.x) * pixel),
          ahead, (to.y - from.y) * pixel / LEAST_DESCENT);
    const target = plus(held, minus(slid, held), 1 / zoom);
    return {...this.orbit, ...target, distance: this.orbit.distance / zoom};
  }
}

/** The nearest orbit that shows all of `points`. @param {Corner[]} points */
export function fitOrbit(points, /** @type {Corner} */ middle, /** @type {Size} */ size) {
  const orbit = {...middle, distance: 0, yaw: FIRST_YAW, pitch: FIRST_PITCH};
  const {right, up, forward, focalLength} = new Perspective(orbit, size);
  const offsets = points.map((point) => minus(point, middle));
  /** Closes two opposite sides of the view in on the points. @param {Corner} axis */
  const fitAlong = (axis, /** @type {number} */ pixels) => {
    const slope = FITTED_SHARE * pixels / 2 / focalLength;
    const [most, least] = [1, -1].map((sign) => sign * offsets.reduce(
        (best, offset) => Math.max(best, sign * dot(offset, axis) - slope * dot(offset, forward)),
        -Infinity));
    return {shift: (most + least) / 2, distance: (most - least) / 2 / slope};
  };
  const [across, upward] = [fitAlong(right, size.width), fitAlong(up, size.height)];
  const target = plus(plus(middle, right, across.shift), up, upward.shift);
  return {...orbit, ...target, distance: Math.max(across.distance, upward.distance)};
}

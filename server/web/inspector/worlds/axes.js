// A graph's three axes, as seen from above.

/** @import {Spot} from './geometry.js' */
/** @import {Point} from '../messages.js' */

/**
 * @typedef {object} Axes
 * @property {(point?: Point) => Spot & {height: number}} project
 * @property {(spot: Spot, height: number) => Point} point
 */

/** x points right and y up the screen. @type {Axes} */
export const Z_UP = {
  project: ({x = 0, y = 0, z = 0} = {}) => ({u: x, v: -y, height: z}),
  point: ({u, v}, height) => ({x: u, y: -v, z: height}),
};

/** x points right and y down the screen, as in a picture. @type {Axes} */
export const Y_DOWN = {
  project: ({x = 0, y = 0, z = 0} = {}) => ({u: x, v: y, height: z}),
  point: ({u, v}, height) => ({x: u, y: v, z: height}),
};

/** x points right and z down the screen. @type {Axes} */
export const Y_UP = {
  project: ({x = 0, y = 0, z = 0} = {}) => ({u: x, v: z, height: y}),
  point: ({u, v}, height) => ({x: u, y: height, z: v}),
};

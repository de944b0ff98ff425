// Lines and surfaces that are drawn with the ground, gathered by their style.

import {minus, span} from './orbit.js';

/** @import {Corner} from '../worlds/surface.js' */

/**
 * @typedef {object} Style
 * @property {string} colour
 * @property {number} [opacity]
 * @property {number} [width] Of a line, in pixels.
 * @property {number[]} [dash] The pixels on and off.
 * @property {boolean} [whereHidden] It is drawn only where ground is in front of it.
 * @property {boolean} [once] It is no darker where it overlaps itself.
 * @property {number} [pull] Ground that is less than this far in front does not hide it.
 */

export class Sketch {
  /** In the order of drawing. @type {Map<string, {style: Style, numbers: number[]}>} */
  batches = new Map();

  /** @param {Corner} origin */
  constructor(origin) {
    this.origin = origin;
  }

  /** @param {Style} style */
  #numbersFor(style) {
    const key = JSON.stringify(style);
    const batch = this.batches.get(key) ?? {style, numbers: []};
    this.batches.set(key, batch);
    return batch.numbers;
  }

  /** @param {Corner[][]} lines @param {Style & {width: number}} style */
  stroke(lines, style) {
    const numbers = this.#numbersFor(style);
    for (const line of lines) {
      let travelled = 0;
      for (let i = 1; i < line.length; i++) {
        const [a, b] = [minus(line[i - 1], this.origin), minus(line[i], this.origin)];
        numbers.push(a.u, a.v, a.height, travelled, b.u, b.v, b.height, travelled += span(a, b));
      }
    }
  }

  /** @param {Corner[][]} outlines Each convex. @param {Style} style */
  fill(outlines, style) {
    const numbers = this.#numbersFor(style);
    for (const outline of outlines) {
      for (let i = 2; i < outline.length; i++) {
        for (const corner of [outline[0], outline[i - 1], outline[i]]) {
          const {u, v, height} = minus(corner, this.origin);
          numbers.push(u, v, height);
        }
      }
    }
  }
}

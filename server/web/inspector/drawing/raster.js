// Draws a grid of any size from cached tiles. Each coarser level halves the cells a side, so a
// frame copies about as many pixels as the canvas has.

import {channels} from './colours.js';
import {clamp} from '../worlds/geometry.js';

/** @import {Pen} from './pen.js' */

/** @typedef {{left: number, top: number, side: number, canvas: HTMLCanvasElement}} Tile */

const TILE = 256;
const MAX_TILES = 400;
const MAX_SAMPLES_A_SIDE = 4;
const FRAME_MILLIS = 12;

export class Raster {
  /** In order of last use. @type {Map<string, Tile>} */
  #tiles = new Map();

  /**
   * @param {number} width
   * @param {number} height
   * @param {Uint8Array | Uint16Array} shades For each cell, an index into `palette`.
   * @param {string[]} palette An empty string is transparent.
   */
  constructor(width, height, shades, palette) {
    this.width = width;
    this.height = height;
    this.shades = shades;
    this.rgba = Uint8Array.from(
        palette.flatMap((colour) => colour ? [...channels(colour), 1] : [0, 0, 0, 0]));
  }

  /** @param {{x: number, y: number, width: number, height: number}} changed */
  invalidate({x, y, width, height}) {
    for (const [key, {left, top, side}] of this.#tiles) {
      if (x < left + side && left < x + width && y < top + side && top < y + height) {
        this.#tiles.delete(key);
      }
    }
  }

  /** @param {Pen} pen */
  * paint({context, view}) {
    const pixelsPerCell = view.scale * devicePixelRatio;
    const step = 2 ** clamp(Math.round(-Math.log2(pixelsPerCell) - 0.25), 0, 12);
    const side = TILE * step;
    const first = (/** @type {number} */ at) => Math.max(0, Math.floor((at + 0.5) / side) * side);
    // Borders on whole pixels leave no seams.
    const snap = (/** @type {number} */ at) => Math.round(at * devicePixelRatio) / devicePixelRatio;
    context.imageSmoothingEnabled = pixelsPerCell < 2;
    let deadline = performance.now() + FRAME_MILLIS;
    for (let top = first(view.top); top < Math.min(this.height, view.bottom + 1); top += side) {
      for (let left = first(view.left); left < Math.min(this.width, view.right + 1); left += side) {
        const key = [step, left, top].join();
        const cached = this.#tiles.get(key);
        const tile = cached ?? {left, top, side, canvas: this.#render(step, left, top)};
        this.#tiles.delete(key);
        this.#tiles.set(key, tile);
        if (this.#tiles.size > MAX_TILES) this.#tiles.delete([...this.#tiles.keys()][0]);
        const [x, y] = [snap(view.x(left - 0.5)), snap(view.y(top - 0.5))];
        const right = snap(view.x(Math.min(left + side, this.width) - 0.5));
        const bottom = snap(view.y(Math.min(top + side, this.height) - 0.5));
        context.drawImage(tile.canvas, x, y, right - x, bottom - y);
        if (!cached && performance.now() > deadline) {
          yield;
          deadline = performance.now() + FRAME_MILLIS;
        }
      }
    }
  }

  /** Averages `step` cells a side into a pixel. @type {(...tile: number[]) => HTMLCanvasElement} */
  #render(step, left, top) {
    const {width, height, shades, rgba} = this;
    const canvas = document.createElement('canvas');
    const across = canvas.width = Math.min(TILE, Math.ceil((width - left) / step));
    const down = canvas.height = Math.min(TILE, Math.ceil((height - top) / step));
    const image = new ImageData(across, down);
    const {data} = image;
    const stride = Math.max(1, step / MAX_SAMPLES_A_SIDE) | 0;
    for (let row = 0, at = 0; row < down; row++) {
      const firstY = (top + row * step) | 0;
      const endY = Math.min(firstY + step, height) | 0;
      for (let column = 0; column < across; column++, at += 4) {
        const firstX = (left + column * step) | 0;
        const endX = Math.min(firstX + step, width) | 0;
        let red = 0, green = 0, blue = 0, opaque = 0, samples = 0;
        for (let y = firstY; y < endY; y += stride) {
          for (let x = firstX; x < endX; x += stride, samples++) {
            const shade = shades[y * width + x] * 4;
            red += rgba[shade];
            green += rgba[shade + 1];
            blue += rgba[shade + 2];
            opaque += rgba[shade + 3];
          }
        }
        if (opaque === 0) continue;
        data[at] = red / opaque;
        data[at + 1] = green / opaque;
        data[at + 2] = blue / opaque;
        data[at + 3] = 255 * opaque / samples;
      }
    }
    canvas.getContext('2d')?.putImageData(image, 0, 0);
    return canvas;
  }
}

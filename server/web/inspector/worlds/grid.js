// A grid. In the plane, the centre of a cell is its column and row.

import {WALL, withCost} from '../drawing/colours.js';
import {between, boundsOf, clamp, distance, overlap} from './geometry.js';
import {Raster} from '../drawing/raster.js';
import {withoutOverlaps} from './rectangles.js';

/** @import {Spot} from './geometry.js' */
/** @import {Cover, Edit, GraphPart, Paint, PathPoint, Place, Rectangle} from '../messages.js' */
/** @import {Pen} from '../drawing/pen.js' */
/** @import {DrawnLink, Painter, Shape, Stroke, Terrain, Tint} from './world.js' */

// A cell's shade is its area, with these bits.
const AREA = 255;
const DEAR = 256;
const CHEAP = 512;
const BLOCKED = 1024;
const BLOCKED_CHARACTER = '#'.charCodeAt(0);
// Fewer tinted cells than this are drawn one by one, large enough to see at any zoom.
const SPARSE_CELLS = 8000;

/** @param {Rectangle} cells */
const whole = ({x = 0, y = 0, width, height}) => ({x, y, width: width || 1, height: height || 1});

/** @implements {Shape} */
export class Grid {
  kind = /** @type {const} */ ('grid');
  spacing = 1;
  /** @type {number[][]} */
  floors = [];
  /** @type {DrawnLink[]} */
  links = [];
  /** @type {Float32Array | null} */
  #costs = null;
  #rowsRead = 0;

  /** @param {NonNullable<GraphPart['grid']>} grid @param {Terrain} terrain */
  constructor({width = 1, height = 1, cell_size = 1, origin}, terrain) {
    this.width = width;
    this.height = height;
    this.cellSize = cell_size;
    this.origin = {x: 0, y: 0, ...origin};
    this.terrain = terrain;
    this.bounds = {left: -0.5, top: -0.5, right: width - 0.5, bottom: height - 0.5};
    this.shades = new Uint16Array(width * height);
    const palette = Array.from({length: 2 * BLOCKED}, (_, shade) => shade & BLOCKED ?
      WALL :
      withCost(terrain.colour(shade & AREA), shade & DEAR ? 2 : shade & CHEAP ? 0.5 : 1));
    this.raster = new Raster(width, height, this.shades, palette);
    terrain.features.add('blocked');
  }

  /** @param {GraphPart} part */
  add({grid}) {
    const {shades} = this;
    for (const {cells = '', areas = [], costs = []} of grid?.rows ?? []) {
      const first = this.#rowsRead++ * this.width;
      for (let x = 0; x < cells.length; x++) {
        if (cells.charCodeAt(x) === BLOCKED_CHARACTER) shades[first + x] = BLOCKED;
      }
      areas.forEach((area, x) => area && this.#set(first + x, {area}));
      costs.forEach((cost, x) => cost !== 1 && this.#set(first + x, {cost}));
    }
    for (const {source, target, two_way = false} of grid?.links ?? []) {
      const [a, b] = [source, target].map(({x = 0, y = 0} = {}) => ({u: x, v: y}));
      this.links.push({source: a, target: b, twoWay: two_way});
    }
  }

  finish() {}

  /** @param {number} cell @param {Paint} paint */
  #set(cell, paint) {
    const {open, area, cost} = paint;
    let shade = this.shades[cell];
    if (open !== undefined) shade = open ? shade & ~BLOCKED : shade | BLOCKED;
    if (area !== undefined) shade = shade & ~AREA | area;
    if (cost !== undefined) {
      shade = shade & ~(DEAR | CHEAP) | (cost > 1 ? DEAR : cost < 1 ? CHEAP : 0);
      (this.#costs ??= new Float32Array(this.shades.length))[cell] = cost;
    }
    this.shades[cell] = shade;
    this.terrain.note(paint);
  }

  /** @param {Pen} pen */
  * paint(pen) {
    yield* this.raster.paint(pen);
    const {view} = pen;
    if (view.scale < 9) return;
    const [left, right] = [view.left, view.right].map((u) => clamp(Math.round(u), 0, this.width));
    const [top, bottom] = [view.top, view.bottom].map((v) => clamp(Math.round(v), 0, this.height));
    const [across, down] = [Math.min(right + 1, this.width), Math.min(bottom + 1, this.height)];
    const [x, y] = [view.x(left - 0.5), view.y(top - 0.5)];
    pen.context.fillStyle = '#64748b22';
    for (let u = left; u <= right; u++) {
      pen.context.fillRect(Math.round(view.x(u - 0.5)), y, 1, (down - top) * view.scale);
    }
    for (let v = top; v <= bottom; v++) {
      pen.context.fillRect(x, Math.round(view.y(v - 0.5)), (across - left) * view.scale, 1);
    }
  }

  /** @param {Tint} tint @returns {Painter} */
  tinted({runs, palette}) {
    const {width, height} = this;
    if (runs.length > SPARSE_CELLS || runs.some(({count}) => count > 1)) {
      const shades = new Uint8Array(width * height);
      for (const {first, count, shade} of runs) shades.fill(shade + 1, +first, +first + count);
      const raster = new Raster(width, height, shades, ['', ...palette]);
      return (pen) => raster.paint(pen);
    }
    return ({context, view}) => {
      const side = Math.max(view.scale, runs.length < SPARSE_CELLS / 8 ? 4 : 1.5);
      for (const {first, shade} of runs) {
        const [x, y] = [view.x(+first % width), view.y(Math.floor(+first / width))];
        const [left, top] = [Math.round(x - side / 2), Math.round(y - side / 2)];
        context.fillStyle = palette[shade];
        context.fillRect(
            left, top, Math.round(x + side / 2) - left, Math.round(y + side / 2) - top);
      }
      return [];
    };
  }

  /** @param {Spot} spot */
  #cellAt({u, v}) {
    const {width, height} = this;
    return {x: clamp(Math.round(u), 0, width - 1), y: clamp(Math.round(v), 0, height - 1)};
  }

  /** @param {Spot} spot */
  placeAt(spot) {
    const {x, y} = this.#cellAt(spot);
    const {origin, cellSize} = this;
    return {position: {x: origin.x + x * cellSize, y: origin.y + y * cellSize}};
  }

  /** @param {Place} place */
  locate({node, position: {x = 0, y = 0} = {}}) {
    if (node) return {u: +node % this.width, v: Math.floor(+node / this.width)};
    return {u: (x - this.origin.x) / this.cellSize, v: (y - this.origin.y) / this.cellSize};
  }

  /** @param {PathPoint} point */
  placeOf({x, y}) {
    return {position: {x, y}};
  }

  /** @param {() => number} random */
  somewhere(random) {
    let cell = Math.floor(random() * this.shades.length);
    while (cell > 0 && this.shades[cell] & BLOCKED) cell--;
    return this.placeAt(this.locate({node: String(cell)}));
  }

  /** @param {{x: number, y: number}} cell */
  #groundOf({x, y}) {
    const cell = y * this.width + x;
    const shade = this.shades[cell];
    return {area: shade & AREA, cost: this.#costs?.[cell] || 1, open: !(shade & BLOCKED)};
  }

  /** @param {Place} place */
  groundAt(place) {
    const spot = this.locate(place);
    return overlap(this.bounds, boundsOf([spot])) ? this.#groundOf(this.#cellAt(spot)) : null;
  }

  /** @param {Spot} spot */
  describe(spot) {
    const {x, y} = this.#cellAt(spot);
    if (distance(spot, {u: x, v: y}) > 0.75) return '';
    return `Cell ${x}, ${y}: ${this.terrain.describe(this.#groundOf({x, y}))}`;
  }

  /** @param {Stroke} stroke */
  under({spots, size}) {
    /** @type {Map<string, Required<Rectangle>>} */
    const cells = new Map();
    /** @param {number} u @param {number} v */
    const stamp = (u, v) => {
      const [left, top] = [u, v].map((at) => Math.round(at - (size - 1) / 2));
      const [x, y] = [Math.max(left, 0), Math.max(top, 0)];
      const width = Math.min(left + size, this.width) - x;
      const height = Math.min(top + size, this.height) - y;
      if (width > 0 && height > 0) cells.set([left, top].join(), {x, y, width, height});
    };
    spots.forEach((to, i) => {
      const from = spots[i - 1] ?? to;
      const steps = Math.ceil(distance(from, to) / Math.max(1, size / 4)) || 1;
      for (let step = 1; step <= steps; step++) {
        const [last, next] = [step - 1, step].map((n) => between(from, to, n / steps));
        // The corner between them too, or agents could slip through a diagonal wall.
        stamp(next.u, last.v);
        stamp(next.u, next.v);
      }
    });
    return {cells: withoutOverlaps(cells.values())};
  }

  /** @param {Cover} cover */
  outlines({cells = []}) {
    return cells.map(whole).map(({x, y, width, height}) =>
      [[0, 0], [width, 0], [width, height], [0, height]].map(
          ([across, down]) => ({u: x + across - 0.5, v: y + down - 0.5})));
  }

  /** @param {Cover} cover @param {Paint} paint */
  paintEdits({cells = []}, paint) {
    return cells.map((rectangle) => ({paint_cells: {cells: rectangle, ...paint}}));
  }

  /** @param {Edit} edit */
  apply({paint_cells: paint}) {
    if (!paint) return;
    const cells = whole(paint.cells);
    for (let y = cells.y; y < cells.y + cells.height; y++) {
      for (let x = cells.x; x < cells.x + cells.width; x++) this.#set(y * this.width + x, paint);
    }
    this.raster.invalidate(cells);
  }
}

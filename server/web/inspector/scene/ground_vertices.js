// Turns a chunk's polygons into vertices. A vertex names its polygon and has no colour, so neither
// an edit nor a search changes it.

import {turn} from '../worlds/geometry.js';
import {trianglesOf} from '../worlds/surface.js';

/** @import {Chunk} from './chunks.js' */
/** @import {Face} from '../worlds/navmesh.js' */
/** @import {Corner} from '../worlds/surface.js' */

/**
 * A vertex has three floats of position, its polygon's id, and a word of flags: two bits for each
 * side of its triangle, one for a rim, and then the floor.
 */
export const VERTEX_BYTES = 20;
const [INNER, JOINED, WALLED] = [0, 1, 2];
const RIM = 1 << 6;
const FLOOR_SHIFT = 7;

// How thick the ground looks, as a share of the size of a polygon.
const RIM_DEPTH = 0.035;
const COARSE_CELLS_A_SIDE = 20;
// In widths of a cell.
const COARSE_CELL_HEIGHT = 2;
const KEY_BASE = 4 * COARSE_CELLS_A_SIDE;

class VertexWriter {
  #floats = new Float32Array(1 << 16);
  #words = new Uint32Array(this.#floats.buffer);
  #used = 0;

  /** @param {Corner} origin Positions are kept from here, as floats have few digits. */
  constructor(origin) {
    this.origin = origin;
  }

  /** @param {Corner[]} triangle @param {Face} face @param {number} flags */
  add(triangle, face, flags) {
    if (this.#used + 15 > this.#words.length) {
      const larger = new Uint32Array(2 * this.#words.length);
      larger.set(this.#words);
      this.#words = larger;
      this.#floats = new Float32Array(larger.buffer);
    }
    for (const {u, v, height} of triangle) {
      this.#floats[this.#used++] = u - this.origin.u;
      this.#floats[this.#used++] = v - this.origin.v;
      this.#floats[this.#used++] = height - this.origin.height;
      this.#words[this.#used++] = face.id;
      this.#words[this.#used++] = flags | face.floor << FLOOR_SHIFT;
    }
  }

  get vertices() {
    return this.#words.subarray(0, this.#used);
  }
}

/** Whether a stretch is part of a side of its polygon. @param {Face} face */
function kindOfSide({corners, joined}, /** @type {Corner} */ a, /** @type {Corner} */ b) {
  for (let side = 0; side < corners.length; side++) {
    const [from, to] = [corners[side], corners[(side + 1) % corners.length]];
    // Detail points were rounded, so they lie only near the side.
    const slack = 2e-3 * ((to.u - from.u) ** 2 + (to.v - from.v) ** 2);
    const isAlong = Math.abs(turn(from, to, a)) < slack && Math.abs(turn(from, to, b)) < slack &&
        (a.u + b.u - 2 * from.u) * (a.u + b.u - 2 * to.u) +
        (a.v + b.v - 2 * from.v) * (a.v + b.v - 2 * to.v) < 0;
    if (isAlong) return joined[side] ? JOINED : WALLED;
  }
  return INNER;
}

/**
 * Every detail triangle, with a rim under each side that has no neighbour.
 * @param {Chunk} chunk
 * @param {Corner} origin
 * @param {number} spacing
 */
export function fineVertices({faces}, origin, spacing) {
  const writer = new VertexWriter(origin);
  /** @param {Corner} corner */
  const lowered = ({u, v, height}) => ({u, v, height: height - RIM_DEPTH * spacing});
  for (const face of faces) {
    for (const triangle of trianglesOf(face)) {
      let flags = 0;
      for (let opposite = 0; opposite < 3; opposite++) {
        const [a, b] = [triangle[(opposite + 1) % 3], triangle[(opposite + 2) % 3]];
        const kind = kindOfSide(face, a, b);
        flags |= kind << 2 * opposite;
        if (kind !== WALLED) continue;
        writer.add([a, b, lowered(b)], face, RIM);
        writer.add([a, lowered(b), lowered(a)], face, RIM);
      }
      writer.add(triangle, face, flags);
    }
  }
  return writer.vertices;
}

/** A power of two, so that the cells of neighbouring chunks line up. @param {Chunk} chunk */
export const coarseCellOf = ({extent: {left, right, top, bottom}}) =>
  2 ** Math.round(Math.log2(Math.max(right - left, bottom - top) / COARSE_CELLS_A_SIDE));

/**
 * A chunk as seen from afar. The corners in each cell of a grid merge into one, at the height of
 * the highest, and the triangles that lose a corner are left out.
 * @param {Chunk} chunk
 * @param {Corner} origin
 */
export function coarseVertices(chunk, origin) {
  const cell = coarseCellOf(chunk);
  const [firstColumn, firstRow] =
      [chunk.extent.left, chunk.extent.top].map((at) => Math.round(at / cell));
  /** @type {Map<number, Corner>} */
  const merged = new Map();
  /** @param {Corner} corner */
  const merge = ({u, v, height}) => {
    const [column, row] = [Math.round(u / cell), Math.round(v / cell)];
    const layer = Math.round(height / cell / COARSE_CELL_HEIGHT);
    const key = (layer * KEY_BASE + row - firstRow) * KEY_BASE + column - firstColumn;
    let corner = merged.get(key);
    if (!corner) merged.set(key, corner = {u: column * cell, v: row * cell, height});
    corner.height = Math.max(corner.height, height);
    return corner;
  };
  const kept = [];
  for (const face of chunk.faces) {
    const corners = face.corners.map(merge);
    for (let i = 2; i < corners.length; i++) {
      const [a, b, c] = [corners[0], corners[i - 1], corners[i]];
      if (a !== b && b !== c && c !== a) kept.push({face, triangle: [a, b, c]});
    }
  }
  // Floors may now coincide, and the last one drawn shows.
  kept.sort((a, b) => a.face.height - b.face.height);
  const writer = new VertexWriter(origin);
  for (const {face, triangle} of kept) writer.add(triangle, face, 0);
  return writer.vertices;
}

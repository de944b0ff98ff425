// Divides a navmesh into patches of neighbouring polygons, so that drawing and picking can pass
// over most of a large one.

import {diagonalOf, dot, middleOf} from './orbit.js';
import {trianglesOf} from '../worlds/surface.js';

/** @import {Extent} from './orbit.js' */
/** @import {Face, Navmesh} from '../worlds/navmesh.js' */
/** @import {Corner} from '../worlds/surface.js' */

/** @typedef {{faces: Face[], extent: Extent, centre: Corner, radius: number}} Chunk */
/**
 * @typedef {{chunks: Chunk[], extent: Extent, outermost: Corner[]}} ChunkedMesh A view that has all
 *     the outermost points shows about the whole mesh.
 */

const MAX_FACES = 2048;
const DIRECTIONS = [[1, 1, 0], [1, -1, 0], [-1, 1, 0], [-1, -1, 0], [0, 0, 1], [0, 0, -1]].map(
    ([u, v, height]) => ({u, v, height}));

/** @returns {Extent} */
const emptyExtent = () => ({
  left: Infinity, top: Infinity, low: Infinity, right: -Infinity, bottom: -Infinity,
  high: -Infinity,
});

/** @param {Extent} extent @param {number} u @param {number} v @param {number} height */
function grow(extent, u, v, height) {
  if (u < extent.left) extent.left = u;
  if (u > extent.right) extent.right = u;
  if (v < extent.top) extent.top = v;
  if (v > extent.bottom) extent.bottom = v;
  if (height < extent.low) extent.low = height;
  if (height > extent.high) extent.high = height;
}

/** @param {Face[]} faces @returns {Chunk} */
function chunkOf(faces) {
  const extent = emptyExtent();
  for (const {corners, detail} of faces) {
    for (const {u, v, height} of corners) grow(extent, u, v, height);
    for (let at = 0; detail && at < detail.length; at += 3) {
      grow(extent, detail[at], detail[at + 1], detail[at + 2]);
    }
  }
  return {faces, extent, centre: middleOf(extent), radius: diagonalOf(extent) / 2};
}

/** Halves the longer side until the parts are small enough. @param {Face[]} faces */
function divide(faces) {
  // Packed centres scan many times faster than the polygons.
  const [us, vs] = [new Float64Array(faces.length), new Float64Array(faces.length)];
  faces.forEach(({u, v}, id) => {
    us[id] = u;
    vs[id] = v;
  });
  const chunks = [];
  const waiting = [new Uint32Array(faces.length).map((_, id) => id)];
  for (let ids; (ids = waiting.pop());) {
    const box = emptyExtent();
    for (const id of ids) grow(box, us[id], vs[id], 0);
    const {u, v} = middleOf(box);
    const [along, middle] = box.right - box.left > box.bottom - box.top ? [us, u] : [vs, v];
    let first = 0;
    for (let i = 0; ids.length > MAX_FACES && i < ids.length; i++) {
      const id = ids[i];
      if (along[id] >= middle) continue;
      ids[i] = ids[first];
      ids[first++] = id;
    }
    if (first > 0) waiting.push(ids.subarray(0, first), ids.subarray(first));
    else chunks.push(chunkOf(Array.from(ids, (id) => faces[id])));
  }
  return chunks;
}

/** Those that lie furthest in each of some directions. @param {Chunk} chunk */
const outerFacesOf = ({faces}) => DIRECTIONS.map((direction) =>
  faces.reduce((a, b) => dot(a, direction) >= dot(b, direction) ? a : b));

/** @type {WeakMap<Navmesh, ChunkedMesh>} */
const known = new WeakMap();

/** Divides a mesh the first time that it is asked for. @param {Navmesh} mesh */
export function chunksOf(mesh) {
  let chunked = known.get(mesh);
  if (!chunked) {
    const chunks = divide(mesh.faces);
    const extent = emptyExtent();
    for (const {extent: {left, right, top, bottom, low, high}} of chunks) {
      grow(extent, left, top, low);
      grow(extent, right, bottom, high);
    }
    const outer = chunks.length > 1 ? chunks.flatMap(outerFacesOf) : mesh.faces;
    const outermost = outer.flatMap(trianglesOf).flat();
    known.set(mesh, chunked = {chunks, extent, outermost});
  }
  return chunked;
}

// Chooses which chunks of a navmesh to draw, and how finely, and keeps their vertices on the
// graphics card. Vertices are made when first needed, a frame's worth at a time.

import {chunksOf} from './chunks.js';
import {VERTEX_BYTES, coarseCellOf, coarseVertices, fineVertices} from './ground_vertices.js';
import {middleOf, span} from './orbit.js';
import {VertexBuffer} from './program.js';

/** @import {Chunk} from './chunks.js' */
/** @import {Perspective} from './orbit.js' */
/** @import {Navmesh} from '../worlds/navmesh.js' */

// Any graphics card draws this many polygons in full.
const ALWAYS_FINE_FACES = 100_000;
const MAX_COARSE_CELL_PIXELS = 4;
const MAX_FINE_BYTES = 256 << 20;

export class Ground {
  /** @type {Map<Chunk, VertexBuffer>} */
  #coarse = new Map();
  /** The one that was drawn longest ago is first. @type {Map<Chunk, VertexBuffer>} */
  #fine = new Map();
  #fineBytes = 0;

  /** @param {WebGL2RenderingContext} gl @param {Navmesh} mesh */
  constructor(gl, mesh) {
    this.gl = gl;
    this.mesh = mesh;
    this.origin = middleOf(chunksOf(mesh).extent);
  }

  /** @param {Uint32Array} vertices */
  #upload(vertices) {
    const {gl} = this;
    return new VertexBuffer(gl, vertices, VERTEX_BYTES, () => {
      gl.vertexAttribPointer(0, 3, gl.FLOAT, false, VERTEX_BYTES, 0);
      gl.vertexAttribIPointer(1, 2, gl.UNSIGNED_INT, VERTEX_BYTES, 12);
      gl.enableVertexAttribArray(0);
      gl.enableVertexAttribArray(1);
    });
  }

  /** Those in view, from the nearest. @param {Perspective} camera */
  #visible(camera) {
    const isSmall = this.mesh.faces.length <= ALWAYS_FINE_FACES;
    return chunksOf(this.mesh).chunks
        .filter(({centre, radius}) => camera.maySee(centre, radius))
        .map((chunk) => {
          const gap = span(chunk.centre, camera.eye) - chunk.radius;
          const isNear = coarseCellOf(chunk) * camera.focalLength > MAX_COARSE_CELL_PIXELS * gap;
          return {chunk, gap, isFine: isSmall || isNear};
        })
        .sort((a, b) => a.gap - b.gap);
  }

  /**
   * Draws with the current program. Returns whether all was as fine as it should be.
   * @param {Perspective} camera
   * @param {number} millis How long to spend on making vertices.
   */
  draw(camera, millis) {
    const visible = this.#visible(camera);
    const deadline = performance.now() + millis;
    let isDone = true;
    for (const {chunk, isFine} of visible) {
      if ((isFine ? this.#fine : this.#coarse).has(chunk)) continue;
      if (performance.now() > deadline) {
        isDone = false;
      } else if (isFine) {
        const buffer = this.#upload(fineVertices(chunk, this.origin, this.mesh.spacing));
        this.#fine.set(chunk, buffer);
        this.#fineBytes += buffer.bytes;
      } else {
        this.#coarse.set(chunk, this.#upload(coarseVertices(chunk, this.origin)));
      }
    }
    const inUse = new Set();
    for (const {chunk, isFine} of visible) {
      const [fine, coarse] = [this.#fine.get(chunk), this.#coarse.get(chunk)];
      const buffer = isFine ? fine ?? coarse : coarse ?? fine;
      buffer?.drawTriangles();
      if (!fine || buffer !== fine) continue;
      this.#fine.delete(chunk);
      this.#fine.set(chunk, fine);
      inUse.add(chunk);
    }
    // Freeing vertices before a picture is finished could undo the other pane's work for ever.
    if (isDone) this.#trim(inUse);
    return isDone;
  }

  /** @param {Set<Chunk>} inUse */
  #trim(inUse) {
    for (const [chunk, buffer] of this.#fine) {
      if (this.#fineBytes <= MAX_FINE_BYTES || inUse.has(chunk)) return;
      this.#fine.delete(chunk);
      this.#fineBytes -= buffer.bytes;
      buffer.free();
    }
  }

  free() {
    for (const buffer of [...this.#coarse.values(), ...this.#fine.values()]) buffer.free();
  }
}

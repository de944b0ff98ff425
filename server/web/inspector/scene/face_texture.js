// A colour for each polygon of a navmesh, on the graphics card.

import {WALL, channels, withCost} from '../drawing/colours.js';
import {FACES_A_ROW} from './shaders.js';

/** @import {Face, Navmesh} from '../worlds/navmesh.js' */
/** @import {Tint} from '../worlds/world.js' */

/** A texel's four bytes as one word. @param {string} colour @param {number} alpha */
const texelOf = (colour, alpha) =>
  new Uint32Array(Uint8Array.of(...channels(colour), alpha).buffer)[0];

class FaceTexture {
  /** @param {WebGL2RenderingContext} gl @param {Navmesh} mesh */
  constructor(gl, mesh) {
    this.gl = gl;
    this.mesh = mesh;
    this.rows = Math.ceil(mesh.faces.length / FACES_A_ROW);
    this.texels = new Uint32Array(this.rows * FACES_A_ROW);
    this.texture = gl.createTexture();
    this.bind(0);
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, FACES_A_ROW, this.rows);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  }

  /** @param {number} unit */
  bind(unit) {
    this.gl.activeTexture(this.gl.TEXTURE0 + unit);
    this.gl.bindTexture(this.gl.TEXTURE_2D, this.texture);
  }

  upload() {
    const {gl} = this;
    this.bind(0);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, FACES_A_ROW, this.rows, gl.RGBA, gl.UNSIGNED_BYTE,
        new Uint8Array(this.texels.buffer));
  }

  free() {
    this.gl.deleteTexture(this.texture);
  }
}

/** The colours of area, cost and blocking. */
export class GroundTexture extends FaceTexture {
  /** How many of the mesh's repainted polygons it shows, once it shows any. */
  #seen = -1;

  update() {
    const {faces, repainted, terrain} = this.mesh;
    if (this.#seen === repainted.length) return;
    const blocked = texelOf(WALL, 0);
    /** @type {Map<number, number>} */
    const known = new Map();
    /** @param {Face} face */
    const texelFor = ({area, cost}) => {
      const key = 3 * area + Math.sign(cost - 1);
      if (!known.has(key)) known.set(key, texelOf(withCost(terrain.colour(area), cost), 255));
      return known.get(key) ?? 0;
    };
    for (const face of this.#seen < 0 ? faces : repainted.slice(this.#seen)) {
      this.texels[face.id] = face.open ? texelFor(face) : blocked;
    }
    this.#seen = repainted.length;
    this.upload();
  }
}

/** The colours of a search, or of components. */
export class TintTexture extends FaceTexture {
  /** @type {Tint | null} */
  #shown = null;

  /** @param {Tint} tint */
  update(tint) {
    if (tint === this.#shown) return;
    this.#shown = tint;
    const palette = tint.palette.map((colour) => texelOf(colour, 255));
    this.texels.fill(0);
    for (const {first, count, shade} of tint.runs) {
      this.texels.fill(palette[shade], +first, +first + count);
    }
    this.upload();
  }
}

// Draws a navmesh with WebGL, on a canvas that is not part of the page. Both panes copy their
// pictures from it, so the graphics card holds a mesh once.

import {TINT_OPACITY, channels} from '../drawing/colours.js';
import {chunksOf} from './chunks.js';
import {GroundTexture, TintTexture} from './face_texture.js';
import {Ground} from './ground.js';
import {diagonalOf, minus, span} from './orbit.js';
import {Program, VertexBuffer} from './program.js';
import {FILL_PROGRAM, GROUND_PROGRAM, LINE_PROGRAM} from './shaders.js';
import {Sketch} from './sketch.js';

/** @import {Label} from './fixtures.js' */
/** @import {Perspective} from './orbit.js' */
/** @import {Style} from './sketch.js' */
/** @import {Navmesh} from '../worlds/navmesh.js' */
/** @import {Corner} from '../worlds/surface.js' */
/** @import {Tint} from '../worlds/world.js' */

/**
 * @typedef {object} Item Something on the ground. It is sketched again when its inputs change.
 * @property {string} name
 * @property {unknown[]} inputs
 * @property {(sketch: Sketch) => Label[]} sketch
 *
 * @typedef {object} Frame
 * @property {Navmesh} mesh
 * @property {Perspective} camera
 * @property {number | null} floor
 * @property {Tint | undefined} tint
 * @property {number} pane Each has a tint of its own.
 * @property {Item[]} items
 *
 * @typedef {{style: Style, buffer: VertexBuffer}} Batch
 */

// As shares of the depth. A line is wide on the screen, so it must clear more ground.
const [FILL_PULL, LINE_PULL] = [0.001, 0.016];

/** @param {unknown[]} a @param {unknown[]} b */
export const areSame = (a, b) => a.length === b.length && a.every((value, i) => value === b[i]);

/** @param {Corner} corner */
const numbersOf = ({u, v, height}) => [u, v, height];

class Renderer {
  /** @type {{ground: Ground, colours: GroundTexture, tints: TintTexture[]} | null} */
  #held = null;
  /** @type {Map<string, {inputs: unknown[], batches: Batch[], labels: Label[]}>} */
  #items = new Map();

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.groundProgram = new Program(gl, GROUND_PROGRAM);
    this.fillProgram = new Program(gl, FILL_PROGRAM);
    this.lineProgram = new Program(gl, LINE_PROGRAM);
  }

  /** Frees all that the graphics card holds of a mesh. */
  clear() {
    const held = this.#held;
    if (held) [held.ground, held.colours, ...held.tints].forEach((part) => part.free());
    for (const {batches} of this.#items.values()) batches.forEach(({buffer}) => buffer.free());
    this.#items.clear();
    this.#held = null;
  }

  /** @param {Navmesh} mesh */
  #hold(mesh) {
    if (this.#held?.ground.mesh !== mesh) this.clear();
    const {gl} = this;
    return this.#held ??=
        {ground: new Ground(gl, mesh), colours: new GroundTexture(gl, mesh), tints: []};
  }

  /** @param {{style: Style, numbers: number[]}} batch @returns {Batch} */
  #upload({style, numbers}) {
    const {gl} = this;
    const stride = style.width ? 32 : 12;
    const buffer = new VertexBuffer(gl, new Float32Array(numbers), stride, () => {
      for (const index of style.width ? [0, 1] : [0]) {
        gl.vertexAttribPointer(index, style.width ? 4 : 3, gl.FLOAT, false, stride, 16 * index);
        gl.vertexAttribDivisor(index, style.width ? 1 : 0);
        gl.enableVertexAttribArray(index);
      }
    });
    return {style, buffer};
  }

  /** @param {Item} item @param {Corner} origin */
  #prepare({name, inputs, sketch: draw}, origin) {
    let item = this.#items.get(name);
    if (item && areSame(item.inputs, inputs)) return item;
    item?.batches.forEach(({buffer}) => buffer.free());
    const sketch = new Sketch(origin);
    const labels = draw(sketch);
    const batches = [...sketch.batches.values()]
        .filter(({numbers}) => numbers.length > 0).map((batch) => this.#upload(batch));
    this.#items.set(name, item = {inputs, batches, labels});
    return item;
  }

  /** Clears the canvas, and aims each program. @param {Frame} frame @param {Corner} origin */
  #begin({mesh, camera}, origin) {
    const {gl} = this;
    const {width, height, focalLength, near} = camera;
    const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio) || 1);
    if (gl.canvas.width !== across) gl.canvas.width = across;
    if (gl.canvas.height !== down) gl.canvas.height = down;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.disable(gl.BLEND);
    gl.disable(gl.STENCIL_TEST);
    const far = 2 * (span(camera.eye, origin) + diagonalOf(chunksOf(mesh).extent) + near);
    const view = {
      eye: numbersOf(minus(camera.eye, origin)),
      axes: [camera.right, camera.up, camera.forward].flatMap(numbersOf),
      lens: [2 * focalLength / width, 2 * focalLength / height,
             (far + near) / (far - near), -2 * far * near / (far - near)],
      halfScreen: [width / 2, height / 2],
      near: 1.01 * near,
    };
    for (const program of [this.groundProgram, this.fillProgram, this.lineProgram]) {
      program.use(view);
    }
  }

  /** @param {Batch} batch @param {Perspective} camera */
  #drawBatch({style, buffer}, camera) {
    const {gl} = this;
    const {opacity = 1, width, dash: [on, off] = [1, 0], pull = 0} = style;
    const colour = [...channels(style.colour).map((value) => value / 255), opacity];
    gl.depthFunc(style.whereHidden ? gl.GREATER : gl.LEQUAL);
    gl.depthMask(!width && opacity === 1);
    gl[style.once ? 'enable' : 'disable'](gl.STENCIL_TEST);
    if (!width) {
      this.fillProgram.use({colour, pull: [FILL_PULL, pull]});
      return buffer.drawTriangles();
    }
    // In powers of two, so that dashes do not crawl during a zoom.
    const pixelsAUnit = 2 ** Math.round(Math.log2(camera.focalLength / camera.orbit.distance));
    const dash = [pixelsAUnit / (on + off), on / (on + off)];
    this.lineProgram.use({colour, pull: [LINE_PULL, pull], halfWidth: width / 2, dash});
    gl.bindVertexArray(buffer.array);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, buffer.count);
  }

  /** @param {Frame} frame @param {number} millis How long to spend on making vertices. */
  draw(frame, millis) {
    const {gl} = this;
    const {mesh, camera, floor, tint, pane} = frame;
    const {ground, colours, tints} = this.#hold(mesh);
    const {low, high} = chunksOf(mesh).extent;
    this.#begin(frame, ground.origin);
    colours.update();
    if (tint) (tints[pane] ??= new TintTexture(gl, mesh)).update(tint);
    colours.bind(0);
    (tint ? tints[pane] : colours).bind(1);
    this.groundProgram.use({
      colours: 0, tints: 1, tintOpacity: tint ? TINT_OPACITY : 0, chosenFloor: floor ?? -1,
      heights: [high - ground.origin.height, Math.max(high - low, mesh.spacing)],
      sizeInPixels: mesh.spacing * camera.focalLength, pixelRatio: devicePixelRatio,
    });
    const isDone = ground.draw(camera, millis);

    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.stencilFunc(gl.EQUAL, 0, 0xff);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.INCR);
    const items = frame.items.map((item) => this.#prepare(item, ground.origin));
    const batches = items.flatMap((item) => item.batches);
    // What can be seen through comes after all that may be behind it, and lines come last.
    const rank = (/** @type {Batch} */ {style: {width, opacity = 1}}) =>
      width ? 2 : opacity < 1 ? 1 : 0;
    for (const batch of batches.sort((a, b) => rank(a) - rank(b))) this.#drawBatch(batch, camera);
    return {isDone, labels: items.flatMap((item) => item.labels)};
  }
}

/** Undefined until it is first wanted. @type {Renderer | null | undefined} */
let shared;

/** Null if the browser has no WebGL 2. */
export function renderer() {
  // A browser takes the context away when the graphics driver restarts.
  if (shared === undefined || shared?.gl.isContextLost()) {
    const gl = document.createElement('canvas').getContext('webgl2', {stencil: true});
    try {
      shared = gl && new Renderer(gl);
    } catch (error) {
      // A driver that refuses the shaders must not take the flat map with it.
      console.error(error);
      shared = null;
    }
  }
  return shared;
}

export const clearRenderer = () => shared?.clear();

// A navmesh in three dimensions. WebGL draws only when the picture has changed.

import {drawCrowdIn3d} from '../crowd/discs.js';
import {blankCanvas, element} from '../dom.js';
import {drawEnd} from '../drawing/overlay.js';
import {orbit, setOrbit} from '../drawing/view.js';
import {chosenFloor} from '../toolbar.js';
import {ends} from '../tools.js';
import {clamp} from '../worlds/geometry.js';
import {chunksOf} from './chunks.js';
import {sketchCutPaint, sketchDoors, sketchLinks, sketchObstacles} from './fixtures.js';
import {Perspective, diagonalOf, fitOrbit, middleOf, plus} from './orbit.js';
import {pick} from './picking.js';
import {areSame, clearRenderer, renderer} from './renderer.js';
import {sketchRoute} from './route.js';
import {GroundPen, ScreenPen} from './scene_overlay.js';
import {drawAxes, drawLabels, drawWalker, lessonLabels} from './scene_overlay.js';

/** @import {Crowd} from '../crowd/crowd.js' */
/** @import {Pixel} from '../gestures.js' */
/** @import {MapView} from '../pane.js' */
/** @import {Probe} from '../probe.js' */
/** @import {Action} from '../tools.js' */
/** @import {Size} from '../worlds/geometry.js' */
/** @import {Navmesh} from '../worlds/navmesh.js' */
/** @import {FloorSpot, World} from '../worlds/world.js' */
/** @import {Label} from './fixtures.js' */
/** @import {Orbit} from './orbit.js' */
/** @import {Item} from './renderer.js' */

const [LEAST_BUILD_MILLIS, MOST_BUILD_MILLIS] = [8, 250];
const PIXELS_BETWEEN_DABS = 4;
// An end is hidden if ground is nearer than this share of its depth.
const HIDING_DEPTH = 0.98;

/** @param {World} world */
const meshOf = ({shape}) => /** @type {Navmesh} */ (shape);

/** @type {WeakMap<Navmesh, Size & {orbit: Orbit}>} */
const fits = new WeakMap();

/** @param {Navmesh} mesh @param {Size} size */
function fitted(mesh, size) {
  let fit = fits.get(mesh);
  if (fit?.width !== size.width || fit.height !== size.height) {
    const {extent, outermost} = chunksOf(mesh);
    fits.set(mesh, fit = {...size, orbit: fitOrbit(outermost, middleOf(extent), size)});
  }
  return fit.orbit;
}

/** @implements {MapView} */
export class SceneView {
  /** It has no width until something is drawn. */
  #picture = element('canvas', {width: 0});
  /** What the picture shows, if it is finished. @type {unknown[]} */
  #shown = [];
  /** @type {Label[]} */
  #labels = [];
  /** When an unfinished picture was last drawn. */
  #unfinishedAt = 0;

  /** @param {HTMLCanvasElement} canvas @param {number} pane */
  constructor(canvas, pane) {
    this.canvas = canvas;
    this.pane = pane;
  }

  /** @param {World} world */
  #camera(world) {
    const size = {width: this.canvas.clientWidth || 1, height: this.canvas.clientHeight || 1};
    return new Perspective(orbit() ?? fitted(meshOf(world), size), size);
  }

  /** The ground that shows at a pixel. @param {World} world @param {Perspective} camera */
  #pick(world, camera, /** @type {Pixel} */ at) {
    const highest = chosenFloor(world) ?? Infinity;
    return pick(meshOf(world), camera.ray(at), camera.near, ({floor}) => floor <= highest);
  }

  /** @param {World} world @param {Perspective} camera @param {FloorSpot} spot */
  #isHidden(world, camera, {u, v, height = 0, floor = 0}) {
    const at = camera.project({u, v, height});
    const cover = at && this.#pick(world, camera, at);
    return floor > (chosenFloor(world) ?? Infinity) ||
        Boolean(cover && cover.depth < HIDING_DEPTH * camera.depthOf({u, v, height}));
  }

  /** @param {World} world @param {Pixel} at */
  aim(world, at) {
    const camera = this.#camera(world);
    const spot = this.#pick(world, camera, at);
    return {
      spot,
      floor: spot?.floor ?? null,
      pixel: (spot?.depth ?? camera.orbit.distance) / camera.focalLength,
      pixelsTo: (/** @type {FloorSpot} */ {u, v, height = 0}) => {
        const pixel = camera.project({u, v, height});
        return pixel ? Math.hypot(pixel.x - at.x, pixel.y - at.y) : Infinity;
      },
    };
  }

  /** @param {World} world @param {Pixel} start @param {Action} action */
  follow(world, start, {held, isStroke}) {
    // An end that was taken hold of through another floor must not leap up to that one.
    const kept = held && this.#isHidden(world, this.#camera(world), held) ? held.floor : undefined;
    let from = start;
    return (/** @type {Pixel} */ to) => {
      const camera = this.#camera(world);
      const [across, down] = [to.x - from.x, to.y - from.y];
      const dabs = isStroke ? Math.ceil(Math.hypot(across, down) / PIXELS_BETWEEN_DABS) || 1 : 1;
      from = to;
      return Array.from({length: dabs}, (_, i) => (dabs - 1 - i) / dabs).flatMap((back) => {
        const at = {x: to.x - across * back, y: to.y - down * back};
        const onKeptFloor = kept === undefined ? null :
          pick(meshOf(world), camera.ray(at), camera.near, ({floor}) => floor === kept);
        return onKeptFloor ?? this.#pick(world, camera, at) ?? [];
      });
    };
  }

  /** @param {World} world @param {Pixel} from @param {Pixel} to @param {number} zoom */
  carry(world, from, to, zoom) {
    const camera = this.#camera(world);
    const mesh = meshOf(world);
    const depth = this.#pick(world, camera, from)?.depth ?? camera.orbit.distance;
    const [least, most] = [mesh.spacing / 4, 12 * diagonalOf(chunksOf(mesh).extent)];
    const allowed = clamp(zoom, Math.min(1, depth / most), Math.max(1, depth / least));
    const moved = new Perspective(camera.carried(from, to, depth, allowed), camera);
    // The camera turns about the ground in the middle of the view, wherever that now is.
    const middle = {x: camera.width / 2, y: camera.height / 2};
    const distance = this.#pick(world, moved, middle)?.depth ?? moved.orbit.distance;
    setOrbit({...moved.orbit, ...plus(moved.eye, moved.forward, distance), distance});
  }

  /** @param {World} world @param {Pixel} from @param {Pixel} to */
  turn(world, from, to) {
    setOrbit(this.#camera(world).turned(from, to));
  }

  clear() {
    if (this.#picture.width === 0) return;
    clearRenderer();
    this.#shown = [];
    this.#labels = [];
    this.#picture.width = this.#unfinishedAt = 0;
  }

  /** @param {World} world @param {Probe} probe @returns {Item[]} */
  #items(world, probe) {
    const mesh = meshOf(world);
    const floor = chosenFloor(world);
    const {result, walker} = probe;
    return [
      {
        name: 'paint',
        inputs: [floor, world.painter],
        sketch: (sketch) => sketchCutPaint(sketch, mesh, floor),
      },
      {
        name: 'doors',
        inputs: [floor, world.version],
        sketch: (sketch) => sketchDoors(sketch, world, mesh, floor),
      },
      {name: 'obstacles', inputs: [floor], sketch: (on) => sketchObstacles(on, mesh, floor)},
      {name: 'links', inputs: [floor], sketch: (sketch) => sketchLinks(sketch, mesh, floor)},
      {
        name: `route ${this.pane}`,
        inputs: [result?.reply, walker?.trail.at(-1), walker?.arrived],
        sketch: (sketch) => sketchRoute(sketch, mesh, probe),
      },
    ];
  }

  /** Returns whether the picture is finished. @param {World} world @param {Perspective} camera */
  #updatePicture(world, camera, /** @type {Probe} */ probe) {
    const frame = {
      mesh: meshOf(world), camera, floor: chosenFloor(world), tint: probe.marks?.tint,
      pane: this.pane, items: this.#items(world, probe),
    };
    const inputs = [world, camera.key, frame.tint, ...frame.items.flatMap((item) => item.inputs)];
    const gpu = renderer();
    if (!gpu || areSame(inputs, this.#shown)) return true;
    // Where frames are slow, a fixed time for making vertices would take too many of them.
    const gap = this.#unfinishedAt && performance.now() - this.#unfinishedAt;
    const {isDone, labels} = gpu.draw(frame, clamp(gap, LEAST_BUILD_MILLIS, MOST_BUILD_MILLIS));
    this.#unfinishedAt = isDone ? 0 : performance.now();
    blankCanvas(this.#picture, camera).drawImage(gpu.gl.canvas, 0, 0, camera.width, camera.height);
    this.#labels = labels;
    const isFinished = isDone && !gpu.gl.isContextLost();
    this.#shown = isFinished ? inputs : [];
    return isFinished;
  }

  /** @param {World} world @param {Probe} probe @param {Action | null} action */
  draw(world, probe, action, /** @type {Crowd | null} */ crowd) {
    const mesh = meshOf(world);
    const camera = this.#camera(world);
    const isDone = this.#updatePicture(world, camera, probe);
    const context = blankCanvas(this.canvas, camera);
    context.drawImage(this.#picture, 0, 0, camera.width, camera.height);
    const pen = new ScreenPen(context, camera);
    if (crowd) drawCrowdIn3d(pen, mesh, crowd, (spot) => this.#isHidden(world, camera, spot));
    drawLabels(pen, [...this.#labels, ...lessonLabels(mesh, camera, probe)]);
    drawWalker(pen, mesh, probe);
    for (const {end, spot} of ends(mesh)) {
      const at = pen.spotOf(spot);
      if (at) drawEnd(pen, end, at, !this.#isHidden(world, camera, spot));
    }
    drawAxes(pen, mesh);
    action?.preview?.(new GroundPen(context, camera));
    return isDone;
  }
}

// A graph as seen from above.

import {drawCrowd} from '../crowd/discs.js';
import {blankCanvas} from '../dom.js';
import {middle} from '../gestures.js';
import {chosenFloor} from '../toolbar.js';
import {ends} from '../tools.js';
import {Viewport, clamp, distance, fit} from '../worlds/geometry.js';
import {TINT_OPACITY} from './colours.js';
import {Layer} from './layer.js';
import {drawDoors, drawEnd, drawLinks, drawRoute, isOnFloor, nameObstacles} from './overlay.js';
import {Pen} from './pen.js';
import {camera, setCamera} from './view.js';

/** @import {Crowd} from '../crowd/crowd.js' */
/** @import {Pixel} from '../gestures.js' */
/** @import {MapView} from '../pane.js' */
/** @import {Probe} from '../probe.js' */
/** @import {Action} from '../tools.js' */
/** @import {Spot} from '../worlds/geometry.js' */
/** @import {World} from '../worlds/world.js' */

const MAX_PIXELS_BETWEEN_NODES = 2000;

/** @implements {MapView} */
export class FlatView {
  #terrain = new Layer();
  #marks = new Layer();

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  /** @param {World} world */
  #viewport({shape}) {
    const size = {width: this.canvas.clientWidth || 1, height: this.canvas.clientHeight || 1};
    return new Viewport(camera() ?? fit(shape.bounds, size), size);
  }

  /** @param {World} world @param {Pixel} at */
  aim(world, {x, y}) {
    const view = this.#viewport(world);
    const spot = view.spot(x, y);
    const pixelsTo = (/** @type {Spot} */ other) => distance(other, spot) * view.scale;
    return {spot, floor: chosenFloor(world), pixel: 1 / view.scale, pixelsTo};
  }

  /** @param {World} world */
  follow(world) {
    return (/** @type {Pixel} */ {x, y}) => [this.#viewport(world).spot(x, y)];
  }

  /** @param {World} world @param {Pixel} from @param {Pixel} to @param {number} zoom */
  carry(world, from, to, zoom) {
    const view = this.#viewport(world);
    const whole = fit(world.shape.bounds, view).scale;
    const closest = Math.max(whole, MAX_PIXELS_BETWEEN_NODES / world.shape.spacing);
    const scale = clamp(view.scale * zoom, whole / 4, closest);
    const {u, v} = view.spot(from.x, from.y);
    const {x, y} = middle(this.canvas);
    setCamera({u: u + (x - to.x) / scale, v: v + (y - to.y) / scale, scale});
  }

  /** A flat map cannot turn, so it pans. @param {World} world @param {Pixel} from */
  turn(world, from, /** @type {Pixel} */ to) {
    this.carry(world, from, to, 1);
  }

  clear() {
    this.#terrain.clear();
    this.#marks.clear();
  }

  /** @param {World} world @param {Probe} probe @param {Action | null} action */
  draw(world, probe, action, /** @type {Crowd | null} */ crowd) {
    const view = this.#viewport(world);
    const pen = new Pen(blankCanvas(this.canvas, view), view);
    const floor = chosenFloor(world);
    let isDone = this.#terrain.draw(pen, world.painter, floor);
    if (probe.marks) {
      pen.context.globalAlpha = TINT_OPACITY;
      isDone = this.#marks.draw(pen, probe.marks.painter, floor) && isDone;
      pen.context.globalAlpha = 1;
    } else {
      this.#marks.clear();
    }
    nameObstacles(pen, world.shape, floor);
    drawLinks(pen, world.shape, floor);
    drawRoute(pen, world.shape, floor, probe);
    drawDoors(pen, world, floor);
    if (crowd) drawCrowd(pen, world.shape, floor, crowd);
    for (const {end, spot} of ends(world.shape)) drawEnd(pen, end, spot, isOnFloor(spot, floor));
    action?.preview?.(pen);
    return isDone;
  }
}

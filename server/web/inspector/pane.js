// One map, with one planner's answer on it. Panes share the camera.

import {blankCanvas, element} from './dom.js';
import {Viewport, clamp, fit} from './worlds/geometry.js';
import {middle, watchGestures} from './gestures.js';
import {Layer} from './drawing/layer.js';
import {drawDoors, drawEnd, drawLinks, drawRoute, nameObstacles} from './drawing/overlay.js';
import {Pen} from './drawing/pen.js';
import {Probe} from './probe.js';
import {showResult} from './result.js';
import {chosenFloor} from './toolbar.js';
import {endAt, ends} from './tools.js';
import {camera, setCamera} from './drawing/view.js';

/** @import {Pixel} from './gestures.js' */
/** @import {Session} from './session.js' */
/** @import {Toolbar} from './toolbar.js' */
/** @import {Action, Press} from './tools.js' */
/** @import {World} from './worlds/world.js' */

const TINT_OPACITY = 0.62;
const MAX_PIXELS_BETWEEN_NODES = 2000;

export class Pane {
  /** What is under the pointer, in words. */
  hovered = '';
  #canvas = element('canvas', {
    tabIndex: 0,
    role: 'application',
    ariaLabel: 'Map. Arrows pan, plus and minus zoom, and space uses the tool at the middle.',
  });
  #result = element('div', {className: 'result', role: 'status'});
  #terrain = new Layer();
  #marks = new Layer();
  /** @type {Action | null} */
  #action = null;

  /** @param {Session} session @param {Toolbar} toolbar @param {() => void} redraw */
  constructor(session, toolbar, redraw) {
    this.session = session;
    this.toolbar = toolbar;
    this.redraw = redraw;
    this.probe = new Probe(redraw);
    const surface = element('div', {className: 'surface'}, this.#canvas);
    this.element = element('section', {className: 'pane'}, this.#result, surface);
    new ResizeObserver(redraw).observe(this.#canvas);
    watchGestures(this.#canvas, {
      press: (at, isFinger) => this.#press(at, isFinger),
      carry: (from, to, zoom) => this.#carry(from, to, zoom),
      hover: (at) => this.#hover(at),
    });
  }

  get #size() {
    return {width: this.#canvas.clientWidth || 1, height: this.#canvas.clientHeight || 1};
  }

  /** @param {World} world */
  #viewport({shape}) {
    return new Viewport(camera() ?? fit(shape.bounds, this.#size), this.#size);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.#carry(middle(this.#canvas), middle(this.#canvas), factor);
  }

  /** @param {Pixel} from @param {Pixel} to @param {number} zoom */
  #carry(from, to, zoom) {
    const {world} = this.session;
    if (!world) return;
    const view = this.#viewport(world);
    const whole = fit(world.shape.bounds, view).scale;
    const closest = Math.max(whole, MAX_PIXELS_BETWEEN_NODES / world.shape.spacing);
    const scale = clamp(view.scale * zoom, whole / 4, closest);
    const {u, v} = view.spot(from.x, from.y);
    const {x, y} = middle(this.#canvas);
    setCamera({u: u + (x - to.x) / scale, v: v + (y - to.y) / scale, scale});
  }

  /** @param {World} world @param {Pixel} at @param {boolean} isFinger @returns {Press} */
  #describePress(world, {x, y}, isFinger) {
    const view = this.#viewport(world);
    return {
      session: this.session, world, spot: view.spot(x, y), floor: chosenFloor(world),
      pixel: 1 / view.scale, isFinger, brush: this.toolbar.brush,
    };
  }

  /** @param {Pixel} at @param {boolean} isFinger */
  #press(at, isFinger) {
    const {world} = this.session;
    const action = world && this.toolbar.tool.press(this.#describePress(world, at, isFinger));
    if (!world || !action) return null;
    this.#action = action;
    this.hovered = '';
    const cancel = () => {
      this.#action = null;
      this.redraw();
    };
    return {
      move: (/** @type {Pixel} */ {x, y}) => {
        action.move(this.#viewport(world).spot(x, y));
        this.redraw();
      },
      end: () => {
        action.end?.();
        cancel();
      },
      cancel,
    };
  }

  /** @param {Pixel | null} at */
  #hover(at) {
    const {world} = this.session;
    const press = world && at && this.#describePress(world, at, false);
    this.hovered = press ? press.world.shape.describe(press.spot, press.floor) : '';
    const panCursor = press && endAt(press) ? 'move' : 'grab';
    this.#canvas.style.cursor = this.toolbar.tool.name === 'Pan' ? panCursor : 'crosshair';
    this.redraw();
  }

  /** Drops the pictures of a graph that has been closed. */
  clear() {
    this.#terrain.clear();
    this.#marks.clear();
  }

  /** Draws a frame, and asks for another if the picture is not finished. @param {World} world */
  render(world) {
    const {probe} = this;
    showResult(this.#result, probe, world);
    const view = this.#viewport(world);
    const pen = new Pen(blankCanvas(this.#canvas, view), view);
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
    for (const {end, spot} of ends(world.shape)) drawEnd(pen, end, spot, floor);
    this.#action?.preview?.(pen);
    this.element.ariaBusy = String(probe.busy || !isDone);
    if (!isDone) this.redraw();
  }
}

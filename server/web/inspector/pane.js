// One map, with one planner's answer on it. Panes share the camera.

import {element} from './dom.js';
import {FlatView} from './drawing/flat_view.js';
import {middle, watchGestures} from './gestures.js';
import {Probe} from './probe.js';
import {showResult} from './result.js';
import {shows3d} from './scene/availability.js';
import {SceneView} from './scene/scene_view.js';
import {endAt, grabEnd} from './tools.js';

/** @import {Crowd} from './crowd/crowd.js' */
/** @import {Pixel} from './gestures.js' */
/** @import {Session} from './session.js' */
/** @import {Toolbar} from './toolbar.js' */
/** @import {Action, Aim} from './tools.js' */
/** @import {FloorSpot, World} from './worlds/world.js' */

/**
 * @typedef {object} MapView The part that differs between the flat map and the 3D view.
 * @property {(world: World, at: Pixel) => Aim} aim
 * @property {(world: World, start: Pixel, action: Action) => (to: Pixel) => FloorSpot[]} follow
 *     Makes a function that gives the places that a drag passes on its way to each pixel.
 * @property {(world: World, from: Pixel, to: Pixel, zoom: number) => void} carry
 * @property {(world: World, from: Pixel, to: Pixel) => void} turn
 * @property {(world: World, probe: Probe, action: Action | null, crowd: Crowd | null) => boolean}
 *     draw Returns whether the picture is finished.
 * @property {() => void} clear
 */

export class Pane {
  /** What is under the pointer, in words. */
  hovered = '';
  #canvas = element('canvas', {
    tabIndex: 0,
    role: 'application',
    ariaLabel: 'Map. Arrows pan, plus and minus zoom, and space uses the tool at the middle. ' +
        'In 3D, W, A, S and D orbit.',
  });
  #result = element('div', {className: 'result', role: 'status'});
  #flat = new FlatView(this.#canvas);
  #scene;
  /** @type {Action | null} */
  #action = null;

  /** @param {number} index @param {Session} session @param {Toolbar} toolbar */
  constructor(index, session, toolbar, /** @type {() => void} */ redraw) {
    this.session = session;
    this.toolbar = toolbar;
    this.redraw = redraw;
    this.probe = new Probe(redraw);
    this.#scene = new SceneView(this.#canvas, index);
    const surface = element('div', {className: 'surface'}, this.#canvas);
    this.element = element('section', {className: 'pane'}, this.#result, surface);
    new ResizeObserver(redraw).observe(this.#canvas);
    watchGestures(this.#canvas, {
      press: (at, isFinger) => this.#press(at, isFinger),
      carry: (from, to, zoom) => this.#carry(from, to, zoom),
      turn: (from, to) => session.world && this.#view(session.world).turn(session.world, from, to),
      canTurn: () => Boolean(session.world && shows3d(session.world)),
      hover: (at) => this.#hover(at),
    });
  }

  /** @param {World} world @returns {MapView} */
  #view(world) {
    return shows3d(world) ? this.#scene : this.#flat;
  }

  /** @param {number} factor */
  zoom(factor) {
    this.#carry(middle(this.#canvas), middle(this.#canvas), factor);
  }

  /** @param {Pixel} from @param {Pixel} to @param {number} zoom */
  #carry(from, to, zoom) {
    const {world} = this.session;
    if (world) this.#view(world).carry(world, from, to, zoom);
  }

  /** @param {World} world @param {Pixel} at @param {boolean} isFinger */
  #startAction(world, at, isFinger) {
    const {session, toolbar: {tool, brush}} = this;
    const aim = this.#view(world).aim(world, at);
    if (!tool.press) return grabEnd(world, aim, isFinger);
    const {spot} = aim;
    return spot && tool.press({...aim, spot, session, world, isFinger, brush});
  }

  /** @param {Pixel} at @param {boolean} isFinger */
  #press(at, isFinger) {
    const {world} = this.session;
    const action = world && this.#startAction(world, at, isFinger);
    if (!world || !action) return null;
    this.#action = action;
    this.hovered = '';
    const spotsTo = this.#view(world).follow(world, at, action);
    const cancel = () => {
      this.#action = null;
      this.redraw();
    };
    return {
      move: (/** @type {Pixel} */ to) => {
        spotsTo(to).forEach((spot) => action.move(spot));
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
    const aim = world && at && this.#view(world).aim(world, at);
    this.hovered = world && aim?.spot ? world.shape.describe(aim.spot, aim.floor) : '';
    const panCursor = world && aim && endAt(world, aim, false) ? 'move' : 'grab';
    this.#canvas.style.cursor = this.toolbar.tool.press ? 'crosshair' : panCursor;
    this.redraw();
  }

  /** Drops the pictures of a graph that is no longer shown. */
  clear() {
    this.#flat.clear();
    this.#scene.clear();
  }

  /**
   * Draws a frame, and asks for another if the picture is not finished.
   * @param {World} world
   * @param {Crowd | null} crowd
   */
  render(world, crowd) {
    const {probe} = this;
    showResult(this.#result, probe, world);
    const view = this.#view(world);
    // The other view would keep an old version of the graph in memory.
    (view === this.#flat ? this.#scene : this.#flat).clear();
    const isDone = view.draw(world, probe, this.#action, crowd);
    this.element.ariaBusy = String(probe.busy || !isDone);
    if (!isDone) this.redraw();
  }
}

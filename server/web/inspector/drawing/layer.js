// A picture of the map that may take many frames to draw. Until it is done, the last one stands in,
// moved and scaled, so panning and zooming never wait for it.

import {blankCanvas} from '../dom.js';
import {Pen} from './pen.js';

/** @import {Viewport} from '../worlds/geometry.js' */
/** @import {Painter} from '../worlds/world.js' */

/** @typedef {{canvas: HTMLCanvasElement, view: Viewport, painter: Painter, key: string}} Picture */

export class Layer {
  /** @type {Picture | null} */
  #shown = null;
  /** @type {{picture: Picture, steps: Iterator<void>} | null} */
  #work = null;
  #spare = document.createElement('canvas');

  clear() {
    this.#shown = this.#work = null;
  }

  /**
   * Does a frame's work, and draws the best picture that there is. Returns whether it is current.
   * @param {Pen} pen
   * @param {Painter} painter
   * @param {number | null} floor
   */
  draw({context, view}, painter, floor) {
    const key = `${view.key} ${floor}`;
    const isCurrent = () => this.#shown?.key === key && this.#shown.painter === painter;
    // Work under way is finished even if it is out of date, or a long drag would show nothing new.
    if (!this.#work && !isCurrent()) {
      const canvas = this.#spare;
      const steps = painter(new Pen(blankCanvas(canvas, view), view), floor)[Symbol.iterator]();
      this.#work = {picture: {canvas, view, painter, key}, steps};
    }
    if (this.#work?.steps.next().done) {
      this.#spare = this.#shown?.canvas ?? document.createElement('canvas');
      this.#shown = this.#work.picture;
      this.#work = null;
    }
    const picture = this.#shown ?? this.#work?.picture;
    if (picture) {
      const {canvas, view: old} = picture;
      const zoom = view.scale / old.scale / devicePixelRatio;
      context.drawImage(
          canvas, view.x(old.left), view.y(old.top), canvas.width * zoom, canvas.height * zoom);
    }
    return isCurrent();
  }
}

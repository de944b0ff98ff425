// Shapes of the plane, drawn on a canvas.

import {distance} from '../worlds/geometry.js';

/** @import {Spot, Viewport} from '../worlds/geometry.js' */

export class Pen {
  /** @param {CanvasRenderingContext2D} context @param {Viewport} view */
  constructor(context, view) {
    this.context = context;
    this.view = view;
    context.lineJoin = 'round';
    context.beginPath();
  }

  /** Adds to the shape that `draw` will draw, as do the next three. @param {Spot[]} spots */
  line(spots) {
    const {context, view} = this;
    spots.forEach(({u, v}, i) => context[i ? 'lineTo' : 'moveTo'](view.x(u), view.y(v)));
    return this;
  }

  /** @param {Spot[]} corners */
  outline(corners) {
    return this.line([...corners, corners[0]]);
  }

  /** @param {Spot} centre @param {number} radius In pixels. */
  disc({u, v}, radius) {
    const [x, y] = [this.view.x(u), this.view.y(v)];
    if (radius < 2) {
      this.context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    } else {
      this.context.moveTo(x + radius, y);
      this.context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    return this;
  }

  /** An arrowhead that points from `from` to `tip`. @param {Spot} from @param {Spot} tip */
  arrowhead(from, tip, pixels = 8) {
    const step = pixels / this.view.scale / (distance(from, tip) || 1);
    const [du, dv] = [(from.u - tip.u) * step, (from.v - tip.v) * step];
    const wing = (/** @type {number} */ side) =>
      ({u: tip.u + du - dv * side, v: tip.v + dv + du * side});
    return this.line([wing(0.5), tip, wing(-0.5)]);
  }

  /**
   * Draws the shape so far, and starts another.
   * @param {{fill?: string, stroke?: string, width?: number, dash?: number[]}} style
   */
  draw({fill, stroke, width = 1, dash = []}) {
    const {context} = this;
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (stroke) {
      context.strokeStyle = stroke;
      context.lineWidth = width;
      context.setLineDash(dash);
      context.stroke();
    }
    context.beginPath();
  }

  /** Draws a line round outlines, and none between them. @param {Spot[][]} outlines */
  border(outlines, /** @type {string} */ stroke, /** @type {number} */ width) {
    const {context, view} = this;
    context.save();
    context.rect(0, 0, view.width, view.height);
    outlines.forEach((outline) => this.outline(outline));
    context.clip('evenodd');
    context.beginPath();
    outlines.forEach((outline) => this.outline(outline));
    this.draw({stroke, width: 2 * width});
    context.restore();
  }

  /** @param {string} text @param {Spot} centre @param {string} colour */
  label(text, {u, v}, colour, {font = '11px', raise = 0, halo = false} = {}) {
    const {context, view} = this;
    context.font = `${font} system-ui, sans-serif`;
    context.textAlign = 'center';
    context.textBaseline = 'middle';
    if (halo) {
      context.strokeStyle = '#ffffffe0';
      context.lineWidth = 3;
      context.setLineDash([]);
      context.strokeText(text, view.x(u), view.y(v) - raise);
    }
    context.fillStyle = colour;
    context.fillText(text, view.x(u), view.y(v) - raise);
  }
}

// Drives the 3D view. Points are [x, y, z] in a graph with z up. They are projected here, and not
// by the page's own code, so that a mistake there shows.

import assert from 'node:assert/strict';
import {channels} from '../../server/web/inspector/drawing/colours.js';
import {eventually} from './inspector.js';

const radians = (degrees) => degrees * Math.PI / 180;
const HALF_FIELD_OF_VIEW = radians(20);

export const numbersIn = (text) => text.split(',').map(Number);

export function assertNear(actual, expected, slack) {
  assert.ok(actual.every((value, i) => Math.abs(value - expected[i]) <= slack),
      `${actual} is not within ${slack} of ${expected}`);
}

export class Scene {
  constructor(inspector) {
    this.inspector = inspector;
    this.mouse = inspector.page.mouse;
  }

  /** Where a point is on the page. The address must hold an orbit. */
  async pixel([x, y, z], pane = 0) {
    const {inspector} = this;
    await inspector.settle();
    const [u, v, height, distance, yaw, pitch] = numbersIn(inspector.view.orbit);
    const [east, north, above] = [x - u, y + v, z - height];
    const across = east * Math.cos(radians(yaw)) - north * Math.sin(radians(yaw));
    const ahead = east * Math.sin(radians(yaw)) + north * Math.cos(radians(yaw));
    const up = ahead * Math.sin(radians(pitch)) + above * Math.cos(radians(pitch));
    const depth = distance + ahead * Math.cos(radians(pitch)) - above * Math.sin(radians(pitch));
    const box = await inspector.page.locator('.pane canvas').nth(pane).boundingBox();
    const scale = box.height / 2 / Math.tan(HALF_FIELD_OF_VIEW) / depth;
    return {x: box.x + box.width / 2 + across * scale, y: box.y + box.height / 2 - up * scale};
  }

  /** Red, green and blue, which are all 0 where nothing is drawn. */
  async colour(point, pane = 0) {
    return channels(await this.inspector.colourAt(await this.pixel(point, pane), pane));
  }

  /** `expected` is a colour, or a test of red, green and blue. */
  expectColour(point, expected, pane = 0) {
    return eventually(async () => {
      const found = await this.colour(point, pane);
      if (typeof expected === 'string') assertNear(found, channels(expected), 3);
      else assert.ok(expected(...found), `${found} at ${point} is not ${expected.name}`);
    });
  }

  async drag(from, to = from, options = {}) {
    const [a, b] = [await this.pixel(from), await this.pixel(to)];
    await this.mouse.move(a.x, a.y);
    await this.mouse.down(options);
    if (from !== to) await this.mouse.move(b.x, b.y, {steps: 3});
    await this.mouse.up(options);
  }

  expectEnd(end, point) {
    return eventually(() => assertNear(numbersIn(this.inspector.view[end]), point, 0.08));
  }
}

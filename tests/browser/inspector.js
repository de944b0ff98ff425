// Drives the inspector as a person would, and watches for errors and requests to other hosts.

import assert from 'node:assert/strict';
import {setTimeout as sleep} from 'node:timers/promises';
import {launchBrowser} from './browsers.js';
import {Network} from './network.js';
import {startServer} from './server.js';

const PATIENCE_MILLIS = 30_000;

/** Repeats `check` until it passes, and returns what it does. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE_MILLIS; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Places on the map are [u, v]: column and row on a grid, and x and -y on other graphs. */
export class Inspector {
  errors = [];
  outsideRequests = [];

  constructor(page, server) {
    this.page = page;
    this.server = server;
    this.network = new Network(page);
    page.setDefaultTimeout(PATIENCE_MILLIS);
    page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()));
    page.on('pageerror', (error) => this.errors.push(error.stack || error.message));
    page.on('request', (request) => {
      if (!request.url().startsWith(`${server.origin}/`)) this.outsideRequests.push(request.url());
    });
  }

  open(view = {}) {
    return this.page.goto(`${this.server.origin}/#${new URLSearchParams(view)}`);
  }

  /** Uploads `content`, and opens it once the first answer is drawn. */
  async openGraph(content, view) {
    await this.server.upload('world', content);
    await this.open({graph: 'world', ...view});
    await this.expect('.outcome', /Found|Unreachable|Under way|blocked/);
  }

  /** The fields of the address. */
  get view() {
    return Object.fromEntries(new URLSearchParams(new URL(this.page.url()).hash.slice(1)));
  }

  /** Drops a file on the page, with any `others` by name. Content is text or an array of bytes. */
  async drop(name, content, others = {}) {
    const dataTransfer = await this.page.evaluateHandle((files) => {
      const transfer = new DataTransfer();
      for (const [fileName, data] of files) {
        const part = Array.isArray(data) ? Uint8Array.from(data) : data;
        transfer.items.add(new File([part], fileName));
      }
      return transfer;
    }, [[name, content], ...Object.entries(others)]);
    await this.page.dispatchEvent('body', 'drop', {dataTransfer});
  }

  press(name) {
    return this.page.getByRole('button', {name, exact: true}).click();
  }

  async type(selector, text) {
    await this.page.fill(selector, text);
    await this.page.press(selector, 'Enter');
  }

  text(selector, index = 0) {
    return this.page.locator(selector).nth(index).innerText();
  }

  expect(selector, expected, index = 0) {
    const check = expected instanceof RegExp ? assert.match : assert.equal;
    return eventually(async () => check(await this.text(selector, index), expected));
  }

  /** Waits until the first pane has drawn its answer. */
  async settle() {
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
    await this.page.waitForSelector('.pane[aria-busy="false"]');
  }

  /** Where a place is on the page. The address must hold a camera. */
  async pixel([u, v]) {
    await this.settle();
    const [middleU, middleV, scale] = this.view.camera.split(',').map(Number);
    const {x, y, width, height} = await this.page.locator('.pane canvas').first().boundingBox();
    return {x: x + width / 2 + (u - middleU) * scale, y: y + height / 2 + (v - middleV) * scale};
  }

  async drag(from, to = from, beforeLettingGo = () => {}) {
    const [a, b] = [await this.pixel(from), await this.pixel(to)];
    await this.page.mouse.move(a.x, a.y);
    await this.page.mouse.down();
    if (from !== to) await this.page.mouse.move(b.x, b.y, {steps: 6});
    await beforeLettingGo();
    await this.page.mouse.up();
  }

  /** The colour that a pane's map has at a pixel of the page, as "#rrggbb". */
  colourAt(pixel, pane = 0) {
    return this.page.locator('.pane canvas').nth(pane).evaluate((canvas, {x, y}) => {
      const {left, top} = canvas.getBoundingClientRect();
      const copy = new OffscreenCanvas(1, 1).getContext('2d');
      copy.drawImage(canvas, -Math.floor(x - left), -Math.floor(y - top));
      const [red, green, blue] = copy.getImageData(0, 0, 1, 1).data;
      return `#${(red << 16 | green << 8 | blue).toString(16).padStart(6, '0')}`;
    }, pixel);
  }

  async colour(place) {
    return this.colourAt(await this.pixel(place));
  }

  expectColour(place, expected) {
    return eventually(async () => assert.equal(await this.colour(place), expected));
  }
}

// Tests share a browser. It closes when none has followed the last, so that the process can end.
const IDLE_MILLIS = 1000;
let browser, idleTimer;

function closeBrowser() {
  browser.close();
  browser = undefined;
}

/**
 * Returns a function that makes a test's body, which gets its own server and page. Chromium logs
 * each refused request, so a test names its `refusals`.
 */
export function useBrowser() {
  return (body, {flags, refusals = /^$/, device} = {}) => async () => {
    clearTimeout(idleTimer);
    browser ??= await launchBrowser();
    let context, server, inspector;
    try {
      context = await browser.newContext({viewport: {width: 1366, height: 768}, ...device});
      server = await startServer(flags);
      inspector = new Inspector(await context.newPage(), server);
      await body(inspector);
      assert.deepEqual(inspector.errors.filter((error) => !refusals.test(error)), []);
      assert.deepEqual(inspector.outsideRequests, []);
    } finally {
      if (inspector) inspector.network.isClosing = true;
      try {
        await context?.close();
      } finally {
        await server?.stop();
        idleTimer = setTimeout(closeBrowser, IDLE_MILLIS);
      }
    }
  };
}

// A line chart of the last few minutes.

import {blankCanvas, element, show, swatch} from '../dom.js';

export const WINDOW_SECONDS = 120;
const MARGIN = {left: 62, right: 14, top: 10, bottom: 24};

/** A step of 1, 2 or 5 times a power of ten, of which four reach `most`. @param {number} most */
function tickStep(most) {
  const power = 10 ** Math.floor(Math.log10(most / 4));
  return power * ([1, 2, 2.5, 5].find((factor) => factor * power * 4 >= most) ?? 10);
}

export class Chart {
  /** @type {{time: number, values: number[]}[]} */
  #readings = [];
  #canvas = element('canvas', {role: 'img'});
  #key = element('ul', {className: 'key'});

  /**
   * @param {string} title
   * @param {string[][]} series The name and colour of each.
   * @param {(value: number) => string} format
   * @param {number} leastTop The axis reaches at least this high.
   */
  constructor(title, series, format, leastTop) {
    this.series = series;
    this.format = format;
    this.leastTop = leastTop;
    this.#canvas.ariaLabel = `${title}, over the last two minutes`;
    this.element = element('section', {className: 'chart', ariaLabel: title},
        element('h2', {}, title), this.#key, this.#canvas);
    new ResizeObserver(() => this.#draw()).observe(this.#canvas);
  }

  /** @param {number} time In seconds. @param {number[]} values NaN leaves a gap. */
  add(time, values) {
    this.#readings = this.#readings.filter((old) => old.time >= time - WINDOW_SECONDS);
    this.#readings.push({time, values});
    this.#draw();
  }

  clear() {
    this.#readings = [];
    this.#draw();
  }

  #draw() {
    const latest = this.#readings.at(-1);
    const texts = this.series.map((_, i) => latest?.values[i] ?? NaN)
        .map((value) => Number.isNaN(value) ? '–' : this.format(value));
    show(this.#key, texts, () => this.series.map(([name, colour], i) =>
      element('li', {}, swatch(colour, 'line'), name, element('b', {}, texts[i]))));

    const {clientWidth: width, clientHeight: height} = this.#canvas;
    if (width === 0) return;
    const context = blankCanvas(this.#canvas, {width, height});
    const all = this.#readings.flatMap(({values}) => values).filter(Number.isFinite);
    const step = tickStep(Math.max(this.leastTop, ...all));
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    const x = (/** @type {number} */ age) => right - age / WINDOW_SECONDS * (right - MARGIN.left);
    const y = (/** @type {number} */ value) => bottom - value / step / 4 * (bottom - MARGIN.top);

    context.font = '11px system-ui, sans-serif';
    context.textBaseline = 'middle';
    context.textAlign = 'right';
    for (let tick = 0; tick <= 4; tick++) {
      context.fillStyle = '#e2e7ee';
      context.fillRect(MARGIN.left, Math.round(y(tick * step)), right - MARGIN.left, 1);
      context.fillStyle = '#5b677a';
      context.fillText(this.format(tick * step), MARGIN.left - 8, y(tick * step));
    }
    context.textAlign = 'center';
    for (let age = 0; age <= WINDOW_SECONDS; age += 30) {
      context.fillText(age ? `−${age} s` : 'now', x(age), bottom + 14);
    }

    context.lineWidth = 2;
    context.lineJoin = context.lineCap = 'round';
    for (const [i, [, colour]] of [...this.series.entries()].reverse()) {
      context.beginPath();
      this.#readings.forEach(({time, values}, n) => {
        const [across, down] = [x((latest?.time ?? 0) - time), y(values[i])];
        if (!Number.isFinite(this.#readings[n - 1]?.values[i])) context.moveTo(across - 1, down);
        context.lineTo(across, down);
      });
      context.strokeStyle = colour;
      context.stroke();
    }
  }
}

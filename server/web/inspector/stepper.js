// The buttons that walk real-time agents.

import {button, byId} from './dom.js';

/** @import {Probe} from './probe.js' */

const STEP_MILLIS = 30;

export class Stepper {
  #isRunning = false;
  #isLooping = false;

  /** @param {Probe[]} probes @param {() => void} redraw */
  constructor(probes, redraw) {
    this.probes = probes;
    this.redraw = redraw;
    button('step').onclick = () => this.#step();
    button('run').onclick = () => this.#toggle();
    button('new-trip').onclick = () => this.#walking.forEach((probe) => probe.restart());
  }

  get #walking() {
    return this.probes.filter(({walker}) => walker);
  }

  get #canStep() {
    return this.probes.some(
        ({walker, result}) => walker && !walker.arrived && result?.reply?.points?.length);
  }

  #step() {
    return Promise.all(this.#walking.map((probe) => probe.step()));
  }

  async #toggle() {
    this.#isRunning = !this.#isRunning;
    this.redraw();
    if (this.#isLooping) return;
    this.#isLooping = true;
    while (this.#isRunning && this.#canStep) {
      await Promise.all([this.#step(), new Promise((wake) => setTimeout(wake, STEP_MILLIS))]);
    }
    this.#isRunning = this.#isLooping = false;
    this.redraw();
  }

  render() {
    byId('stepper').hidden = this.#walking.length === 0;
    button('step').disabled = button('run').disabled = !this.#canStep;
    const label = this.#isRunning ? 'Pause' : 'Run';
    if (button('run').textContent !== label) button('run').textContent = label;
  }
}

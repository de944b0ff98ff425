// Walks a crowd in real time. One loop makes every call, so no two steps are ever under way.

import {report} from '../notice.js';
import {clamp} from '../worlds/geometry.js';
import {Crowd} from './crowd.js';
import {placeCrowd} from './placement.js';
import {checkSetup} from './setup.js';

/** @import {Setup} from './setup.js' */

// Longer steps would make agents jostle, so behind a slow server the crowd falls behind the clock.
const [LEAST_STEP_SECONDS, MOST_STEP_SECONDS] = [1 / 30, 1 / 8];

const now = () => performance.now() / 1000;

export class CrowdPlayer {
  /** @type {Crowd | null} */
  crowd = null;
  /** @type {Setup | null} */
  setup = null;
  /** Whether a crowd is on the map, or about to be placed. */
  isWanted = false;
  isPlaying = false;
  #isLooping = false;
  /** Grows whenever the replies that are on their way stop being of use. */
  #generation = 0;
  #steppedAt = 0;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /** @param {Setup | null} setup */
  follow(setup) {
    const isSameLayout = JSON.stringify(setup?.layout) === JSON.stringify(this.setup?.layout);
    this.setup = setup;
    if (isSameLayout) return;
    if (setup) this.#change(null, this.isWanted, this.isPlaying);
    else this.clear();
  }

  /** A crowd that has arrived starts again. */
  play() {
    this.#change(this.#hasArrived ? null : this.crowd, true, true);
  }

  pause() {
    if (this.isPlaying) this.#change(this.crowd, this.isWanted, false);
  }

  /** Puts everyone back where they started, to wait for `play`. */
  reset() {
    this.#change(null, true, false);
  }

  clear() {
    this.#change(null, false, false);
  }

  get #hasArrived() {
    return Boolean(this.crowd?.members.every(({state}) => state === 'arrived'));
  }

  /** @param {Crowd | null} crowd @param {boolean} isWanted @param {boolean} isPlaying */
  #change(crowd, isWanted, isPlaying) {
    this.crowd = crowd;
    this.isWanted = isWanted;
    this.isPlaying = isPlaying;
    this.#generation++;
    this.#steppedAt = now();
    this.onChange();
    this.#loop();
  }

  async #loop() {
    if (this.#isLooping) return;
    this.#isLooping = true;
    while (this.setup && (this.crowd ? this.isPlaying : this.isWanted)) {
      const generation = this.#generation;
      const isCurrent = () => generation === this.#generation;
      await this.#advance(this.setup, isCurrent).catch((error) => {
        if (!isCurrent()) return;
        report(this.crowd ? 'The crowd has stopped.' : 'The crowd was not placed.')(error);
        this.#change(this.crowd, Boolean(this.crowd), false);
      });
    }
    this.#isLooping = false;
  }

  /** Does the next thing that is due. @param {Setup} setup @param {() => boolean} isCurrent */
  async #advance(setup, isCurrent) {
    const {crowd} = this;
    checkSetup(setup);
    if (!crowd) {
      const trips = await placeCrowd(setup);
      if (isCurrent()) this.#change(new Crowd(trips, setup.layout.radius), true, this.isPlaying);
      return;
    }
    if (await crowd.findPaths(setup) || !isCurrent()) return;
    const seconds = clamp(now() - this.#steppedAt, LEAST_STEP_SECONDS, MOST_STEP_SECONDS);
    this.#steppedAt = now();
    const rest = new Promise((wake) => setTimeout(wake, LEAST_STEP_SECONDS * 1000));
    const reply = await crowd.steer(setup, seconds);
    if (!isCurrent()) return;
    crowd.takeStep(reply, seconds);
    if (this.#hasArrived) this.pause();
    this.onChange();
    await rest;
  }
}

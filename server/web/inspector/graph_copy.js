// The page's copy of one graph, kept up to date.

import {findGraph} from './api.js';
import {loadWorld} from './worlds/load_world.js';
import {count, explain} from './words.js';

/** @import {GraphInfo} from './messages.js' */
/** @import {World} from './worlds/world.js' */

// A graph that others keep changing is downloaded for at most a fifth of the time.
const REST_PER_DOWNLOAD = 4;

export class GraphCopy {
  /** @type {GraphInfo | null} */
  info = null;
  /** @type {World | null} */
  world = null;
  #closed = new AbortController();
  #queue = Promise.resolve();
  #restUntil = 0;
  #isPolling = false;

  /** @param {string} name Empty for no graph. @param {() => unknown} onChange */
  constructor(name, onChange) {
    this.name = name;
    this.onChange = onChange;
    /** Why there is no world. */
    this.status = name && `Loading ${name}…`;
  }

  get isClosed() {
    return this.#closed.signal.aborted;
  }

  /** Stops looking for changes. Jobs that wait are still run. */
  close() {
    this.#closed.abort();
  }

  /** Runs jobs one at a time. @param {() => Promise<void>} job It must not fail. */
  enqueue(job) {
    return this.#queue = this.#queue.then(job).then(() => {
      this.onChange();
    });
  }

  /** Call every second or so, to see what others have changed. */
  poll() {
    if (this.#isPolling || !this.name) return;
    this.#isPolling = true;
    this.enqueue(async () => {
      await this.#refresh().catch((error) => {
        this.status = `${this.name} cannot be shown. ${explain(error)}`;
      });
      this.#isPolling = false;
    });
  }

  /** Downloads the graph if its version is not that of the copy. */
  async #refresh() {
    if (this.isClosed) return;
    const info = this.info = await findGraph(this.name);
    if (!info) {
      this.world = null;
      this.status = `There is no graph called ${this.name}. It may have been deleted or expired.`;
    } else if (info.version !== this.world?.version && performance.now() >= this.#restUntil) {
      await this.download(this.#closed.signal);
    }
  }

  /** Call from a job. @param {AbortSignal} [signal] */
  async download(signal) {
    const start = performance.now();
    const world = this.world = await loadWorld(this.name, (polygons) => {
      this.status = `Loading ${this.name}… ${count(polygons)} polygons`;
    }, signal);
    this.#restUntil = performance.now() + REST_PER_DOWNLOAD * (performance.now() - start);
    return world;
  }
}

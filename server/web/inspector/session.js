// Keeps the page's copy of the open graph up to date, and sends edits to it.

import {call, findGraph, hasCode} from './api.js';
import {loadWorld} from './worlds/load_world.js';
import {notify, report} from './notice.js';
import {setView} from './drawing/view.js';
import {explain} from './words.js';

/** @import {Edit, GraphInfo} from './messages.js' */
/** @import {World} from './worlds/world.js' */

const SCRATCH_IDLE_SECONDS = 3600;
const MAX_NAME_LENGTH = 128;
// A graph that others keep changing is downloaded for at most a fifth of the time.
const REST_PER_DOWNLOAD = 4;
// That of a copy which was out of date when its graph was forked.
const UNKNOWN_VERSION = '-1';

/** Whether it could undo what others did since the copy was made. @param {Edit} edit */
const overwrites = (edit) => 'remove_node' in edit || 'put_door' in edit;

/** @param {GraphInfo | null} info */
export const isScratch = (info) =>
  Boolean(info?.parent && /\.scratch-[0-9a-f]{6}$/.test(info.name));

export class Session {
  name = '';
  /** @type {GraphInfo | null} */
  info = null;
  /** @type {World | null} */
  world = null;
  /** Why there is no world. */
  status = '';
  editsInPlace = false;
  #opened = new AbortController();
  #queue = Promise.resolve();
  #restUntil = 0;
  #isPolling = false;

  /** @param {() => Promise<unknown>} onChange Resolves once routes have allowed for the change. */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /** @param {string} name */
  open(name) {
    this.#opened.abort();
    this.#opened = new AbortController();
    this.#queue = Promise.resolve();
    this.#restUntil = 0;
    this.name = name;
    this.info = this.world = null;
    this.status = name && `Loading ${name}…`;
    this.editsInPlace = false;
    this.#refresh();
  }

  /**
   * Runs jobs one at a time. Those for a graph that has since been closed come to nothing.
   * @param {(signal: AbortSignal) => Promise<void>} job
   * @param {(error: unknown) => void} onError
   */
  #enqueue(job, onError) {
    const {signal} = this.#opened;
    this.#queue = this.#queue.then(async () => {
      if (signal.aborted || !this.name) return;
      await job(signal).catch((error) => signal.aborted || onError(error));
      this.onChange();
    });
    return this.#queue;
  }

  /** Call every second or so, to see what others have changed. */
  poll() {
    if (this.#isPolling) return;
    this.#isPolling = true;
    this.#refresh().then(() => this.#isPolling = false);
  }

  /** Downloads the graph if its version is not that of the copy. */
  #refresh() {
    return this.#enqueue(async (signal) => {
      const info = await findGraph(this.name);
      signal.throwIfAborted();
      this.info = info;
      if (!info) {
        this.world = null;
        this.status = `There is no graph called ${this.name}. It may have been deleted or expired.`;
      } else if (info.version !== this.world?.version && performance.now() >= this.#restUntil) {
        await this.#download(signal);
      }
    }, (error) => {
      this.status = `${this.name} cannot be shown. ${explain(error)}`;
    });
  }

  /** @param {AbortSignal} signal */
  async #download(signal) {
    const start = performance.now();
    const world = await loadWorld(this.name, signal);
    signal.throwIfAborted();
    this.world = world;
    this.#restUntil = performance.now() + REST_PER_DOWNLOAD * (performance.now() - start);
    return world;
  }

  /**
   * Edits a scratch instance, which it makes first if need be, or with `editsInPlace` the graph.
   * @param {(world: World) => Edit[]} compose Called once earlier edits have been made. If its
   *     edits overwrite, it may be called again with a newer copy.
   */
  edit(compose) {
    return this.#enqueue(async (signal) => {
      let {world} = this;
      let edits = world ? compose(world) : [];
      if (!world || edits.length === 0) return;
      if (!this.editsInPlace && !isScratch(this.info)) await this.#fork(world, signal);
      if (world.version === UNKNOWN_VERSION && edits.some(overwrites)) {
        world = await this.#download(signal);
        edits = compose(world);
      }
      if (edits.length > 0) await this.#send(world, edits, signal);
    }, report('The edit was not made.'));
  }

  /**
   * Makes edits, and brings the copy up to date. If the download fails, `poll` tries again.
   * @param {World} world
   * @param {Edit[]} edits
   * @param {AbortSignal} signal
   */
  async #send(world, edits, signal) {
    const expected_version = edits.some(overwrites) ? world.version : undefined;
    const stored = await call('EditGraph', {name: this.name, edits, expected_version})
        .catch((error) => {
          if (!hasCode(error, 'ABORTED')) throw error;
        });
    signal.throwIfAborted();
    notify(stored ? '' : 'The edit was not made, as someone else changed the graph. Try again.');
    const missedNothing = stored && BigInt(stored.version) === BigInt(world.version) + 1n;
    if (missedNothing) return world.apply(edits, stored.version);
    await this.#download(signal).catch((error) => {
      if (stored && !signal.aborted) report('The edit was made, but cannot be shown yet.')(error);
    });
  }

  /** @param {World} world @param {AbortSignal} signal */
  async #fork(world, signal) {
    const suffix = `.scratch-${Math.random().toString(16).slice(2, 8).padEnd(6, '0')}`;
    /** @type {GraphInfo} */
    const info = await call('ForkGraph', {
      name: this.name,
      instance: this.name.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix,
      expire_after_idle_seconds: SCRATCH_IDLE_SECONDS,
    });
    signal.throwIfAborted();
    world.version = info.parent_version === world.version ? info.version : UNKNOWN_VERSION;
    this.info = info;
    this.name = info.name;
    setView({graph: info.name});
    // Plans move to the instance before the edit, so that they repair and do not start afresh.
    await this.onChange();
    signal.throwIfAborted();
  }

  /** Deletes the scratch instance, and goes back to its parent. */
  discard() {
    return this.#enqueue(async () => {
      if (!this.info || !isScratch(this.info)) return;
      const {name, parent} = this.info;
      setView({graph: parent});
      await this.onChange();
      await call('DeleteGraph', {name}).catch(report('The scratch instance was not deleted.'));
    }, () => {});
  }
}

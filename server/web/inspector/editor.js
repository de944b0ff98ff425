// Sends edits to one graph, in order. Each is made once, or the user is told that it was not. Those
// that wait when another graph is opened are still sent.

import {hasCode} from './api.js';
import {alertUser, report} from './notice.js';
import {UncertainWrite, deleteGraph, editGraph, forkGraph} from './writes.js';
import {isScratch, newScratchName} from './writes.js';

/** @import {GraphCopy} from './graph_copy.js' */
/** @import {Edit} from './messages.js' */
/** @import {World} from './worlds/world.js' */

// That of a copy which was out of date when its graph was forked.
const UNKNOWN_VERSION = '-1';

/** Whether it could undo what others did since the copy was made. @param {Edit} edit */
const overwrites = (edit) => 'remove_node' in edit || 'put_door' in edit;

let unfinishedEdits = 0;
addEventListener('beforeunload', (event) => {
  if (unfinishedEdits > 0) event.preventDefault();
});

export class Editor {
  #copy;
  #moveTo;
  #scratchName;

  /**
   * @param {GraphCopy} copy
   * @param {(graph: string) => Promise<unknown>} moveTo Shows a graph, and moves plans to it.
   */
  constructor(copy, moveTo) {
    this.#copy = copy;
    this.#moveTo = moveTo;
    // One name serves every try, so a fork whose reply was lost is found again.
    this.#scratchName = newScratchName(copy.name);
  }

  /**
   * Edits a scratch instance, which it makes first if need be, or with `inPlace` the graph.
   * @param {(world: World) => Edit[]} compose Called once earlier edits have been made. If its
   *     edits overwrite, it may be called again with a newer copy.
   * @param {boolean} inPlace
   */
  edit(compose, inPlace) {
    unfinishedEdits++;
    return this.#copy.enqueue(async () => {
      await this.#make(compose, inPlace).catch((error) => {
        const edit = this.#copy.isClosed ? `The edit to ${this.#copy.name}` : 'The edit';
        const fate = error instanceof UncertainWrite ? 'may or may not have been' : 'was not';
        report(`${edit} ${fate} made.`)(error);
      });
      unfinishedEdits--;
    });
  }

  /** @param {(world: World) => Edit[]} compose @param {boolean} inPlace */
  async #make(compose, inPlace) {
    const copy = this.#copy;
    let {world} = copy;
    if (!world) throw new Error(copy.status);
    let edits = compose(world);
    if (edits.length === 0) return;
    if (!inPlace && !isScratch(copy.info)) await this.#fork(world);
    if (world.version === UNKNOWN_VERSION && edits.some(overwrites)) {
      world = await copy.download();
      edits = compose(world);
    }
    if (edits.length > 0) await this.#send(world, edits);
  }

  /**
   * Makes edits, and brings the copy up to date. If the download fails, a poll tries again.
   * @param {World} world
   * @param {Edit[]} edits
   */
  async #send(world, edits) {
    const copy = this.#copy;
    const expectedVersion = edits.some(overwrites) ? world.version : undefined;
    const stored = await editGraph(copy.name, edits, expectedVersion).catch((error) => {
      if (!hasCode(error, 'ABORTED')) throw error;
      alertUser('The edit was not made, as someone else changed the graph. Try again.');
    });
    const missedNothing = stored && BigInt(stored.version) === BigInt(world.version) + 1n;
    if (missedNothing) return world.apply(edits, stored.version);
    await copy.download().catch((error) => {
      if (stored) report('The edit was made, but cannot be shown yet.')(error);
    });
  }

  /** @param {World} world */
  async #fork(world) {
    const copy = this.#copy;
    const info = await forkGraph(copy.name, this.#scratchName).catch((error) => {
      // Whatever became of the fork, the edit itself was never sent.
      throw error instanceof UncertainWrite ? new Error(error.message) : error;
    });
    world.version = info.parent_version === world.version ? info.version : UNKNOWN_VERSION;
    copy.info = info;
    copy.name = info.name;
    if (copy.isClosed) return alertUser(`The edits to ${info.parent} went to ${info.name}.`);
    // Plans move to the instance before the edit, so that they repair and do not start afresh.
    await this.#moveTo(info.name);
  }

  /** Deletes the scratch instance, and goes back to its parent. */
  discard() {
    const copy = this.#copy;
    return copy.enqueue(async () => {
      if (!copy.info || !isScratch(copy.info)) return;
      const {name, parent} = copy.info;
      if (!copy.isClosed) await this.#moveTo(parent);
      await deleteGraph(name).catch((error) => {
        const fate = error instanceof UncertainWrite ? 'may not have been' : 'was not';
        report(`${name} ${fate} deleted.`)(error);
      });
    });
  }
}

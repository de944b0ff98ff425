// The graph that is open, and where its edits go.

import {Editor} from './editor.js';
import {GraphCopy} from './graph_copy.js';
import {setView} from './drawing/view.js';

/** @import {Edit} from './messages.js' */
/** @import {World} from './worlds/world.js' */

export class Session {
  editsInPlace = false;
  #copy = new GraphCopy('', () => {});
  /** @type {Editor | null} */
  #editor = null;

  /**
   * @param {() => Promise<unknown>} onChange Resolves once routes have allowed for the change.
   * @param {() => void} onClose Called on leaving a graph, but not for the fork of a first edit.
   */
  constructor(onChange, onClose) {
    this.onChange = onChange;
    this.onClose = onClose;
  }

  get name() {
    return this.#copy.name;
  }

  get info() {
    return this.#copy.info;
  }

  get world() {
    return this.#copy.world;
  }

  /** Why there is no world. */
  get status() {
    return this.#copy.status;
  }

  /** @param {string} name */
  open(name) {
    this.#copy.close();
    this.onClose();
    this.#copy = new GraphCopy(name, this.onChange);
    this.#editor = new Editor(this.#copy, (graph) => {
      setView({graph});
      return this.onChange();
    });
    this.editsInPlace = false;
    this.poll();
  }

  /** Call every second or so, to see what others have changed. */
  poll() {
    this.#copy.poll();
  }

  /** @param {(world: World) => Edit[]} compose As for `Editor.edit`. */
  edit(compose) {
    this.#editor?.edit(compose, this.editsInPlace);
  }

  discard() {
    this.#editor?.discard();
  }
}

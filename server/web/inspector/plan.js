// One agent on a plan stream, which the server holds open between requests.

import {call, hasCode} from './api.js';
import {enumName} from './planners.js';

/** @import {PathPoint, Place, PlanUpdate} from './messages.js' */
/** @import {Question} from './question.js' */
/** @import {Shape} from './worlds/world.js' */

const ANSWER_MILLIS = 3000;
// An edit or a goal's move is answered only if it matters, so silence may be a slow repair.
const POSSIBLE_ANSWER_MILLIS = 150;
const LATE_ANSWER_MILLIS = 5000;

/** @param {unknown} a @param {unknown} b */
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** Its methods must not overlap. */
export class Plan {
  /** @type {PlanUpdate | null} */
  update = null;
  /** Where the agent has walked on this trip. @type {PathPoint[]} */
  trail = [];
  /** The moves of each finished trip. @type {number[]} */
  trips = [];
  arrived = false;
  #stream = '';
  #sequence = 0;
  /** The sequence of the latest `start`. Updates from before it are for another plan. */
  #startSequence = 0;
  #expectUntil = 0;
  #question;
  /** @type {Place} */
  #here;

  /** @param {Question} question */
  constructor(question) {
    this.#question = question;
    this.#here = question.start;
  }

  /** What `update` answers. */
  get question() {
    return this.#question;
  }

  /** Whether a recent change may yet be answered. */
  get expectsUpdate() {
    return performance.now() < this.#expectUntil;
  }

  /** Tells the server what has changed, if it has a plan already. @param {Question} question */
  async follow(question) {
    const old = this.#question;
    this.#question = question;
    const differs = (/** @type {keyof Question} */ key) => !same(old[key], question[key]);
    const otherTrip = differs('start') || differs('planner') || differs('settings');
    if (otherTrip || differs('goal')) this.trips = [];
    if (otherTrip || !this.update?.reply || (this.arrived && differs('goal'))) {
      await this.restart();
    } else if (differs('graph') || differs('maxTraced')) {
      await this.#register();
    } else {
      this.#expectUntil = performance.now() + LATE_ANSWER_MILLIS;
      await this.#send(differs('goal') ? {move_goal: question.goal} : null, POSSIBLE_ANSWER_MILLIS);
    }
  }

  /** Begins another trip from the start. */
  restart() {
    this.trail = [];
    this.arrived = false;
    this.#here = this.#question.start;
    return this.#register();
  }

  /** Walks the moves last given, and asks for more. @param {Shape} shape */
  async step(shape) {
    const {points = [], outcome} = this.update?.reply ?? {};
    if (this.arrived || points.length === 0) return;
    this.trail = this.trail.concat(points.slice(this.trail.length ? 1 : 0));
    this.#here = shape.placeOf(points[points.length - 1]);
    this.arrived = outcome === 'OUTCOME_FOUND';
    if (this.arrived) this.trips.push(this.trail.length - 1);
    else await this.#send({move: this.#here}, ANSWER_MILLIS);
  }

  /** Takes late updates, and keeps the stream alive. */
  poll() {
    return this.#send(null, 0);
  }

  async close() {
    if (this.#stream) await call(`plans?stream=${this.#stream}&close=1`, {}).catch(() => {});
  }

  #register() {
    const {graph, goal, planner, settings, maxTraced} = this.#question;
    const start = {
      graph, start: this.#here, goal, planner: enumName('PLANNER', planner), ...settings,
      max_traced_nodes: maxTraced,
    };
    this.update = null;
    this.#startSequence = this.#sequence + 1;
    return this.#send({start}, ANSWER_MILLIS);
  }

  /** @param {object | null} command @param {number} waitMillis @returns {Promise<void>} */
  async #send(command, waitMillis) {
    const commands = command ? [{agent_id: 1, sequence: ++this.#sequence, ...command}] : [];
    const query = new URLSearchParams({wait_millis: String(waitMillis)});
    if (this.#stream) query.set('stream', this.#stream);
    try {
      const {stream, updates = []} = await call(`plans?${query}`, {commands});
      this.#stream = encodeURIComponent(stream);
      for (const update of updates) {
        if (Number(update.sequence) >= this.#startSequence) this.update = update;
      }
    } catch (error) {
      if (!this.#stream || !hasCode(error, 'NOT_FOUND')) throw error;
      // The stream ran out while the tab slept, or the server restarted.
      this.#stream = '';
      return this.#register();
    }
    const isAnswered = Number(this.update?.sequence ?? 0) >= this.#sequence;
    if (waitMillis === ANSWER_MILLIS && !isAnswered) await this.#send(null, waitMillis);
  }
}

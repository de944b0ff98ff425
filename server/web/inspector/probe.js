// Keeps one planner's answer to the latest question. It has one request under way at most, and
// questions that are overtaken meanwhile are never sent.

import {call} from './api.js';
import {Plan} from './plan.js';
import {enumName, isPlan, isRealTime} from './planners.js';
import {componentTint, expandedTint, learnedTint} from './drawing/tints.js';
import {explain} from './words.js';

/** @import {PathReply, PathResult, PlanUpdate} from './messages.js' */
/** @import {Question} from './question.js' */
/** @import {Painter, Shape, Tint} from './worlds/world.js' */

/**
 * @typedef {object} Marks
 * @property {'expanded' | 'learned' | 'components'} kind
 * @property {Tint} tint
 * @property {Painter} painter
 * @property {number} count
 * @property {boolean} [truncated]
 * @property {boolean} [joined] The start and goal are in one component.
 * @property {boolean} [isOld] They are an earlier answer's, and stand in until the next are ready.
 */

const TIMEOUT_MICROS = 5_000_000;
// A trace up to this size is worth fetching in the middle of a drag.
const QUICK_TRACE_NODES = 20_000;
// Making a search's scratch memory takes too little time to matter to a longer search.
const MAX_REPEATED_NANOS = 1e9;
const PROMPT_POLL_MILLIS = 80;

/** @param {Question} question @param {number} maxTraced @returns {Promise<PathResult>} */
async function findPath({graph, start, goal, planner, settings}, maxTraced) {
  const query = {
    graph, start, goals: [goal], planner: enumName('PLANNER', planner), ...settings,
    no_cache: true, max_traced_nodes: maxTraced,
  };
  // Only a batch carries a time limit.
  return (await call('FindPaths', {queries: [query], timeout_micros: TIMEOUT_MICROS})).results[0];
}

/** @param {PathResult} result */
const nanosOf = ({reply}) => Number(reply?.stats?.search_nanos ?? Infinity);

export class Probe {
  /** @type {Question | null} */
  question = null;
  /** It has both a reply and an error if only the trace failed. @type {PlanUpdate | null} */
  result = null;
  /** What `result` answers, which lags behind `question`. @type {Question | null} */
  answered = null;
  /** @type {Marks | null} */
  marks = null;
  /** @type {Plan | null} */
  plan = null;
  /** @type {Shape | null} */
  #shape = null;
  #queue = Promise.resolve();
  #jobs = 0;
  #failed = false;
  #markedVersion = '';
  #pollTimer = 0;
  /** The graph and planner of the last search. */
  #warmedFor = '';

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
  }

  get busy() {
    return this.#jobs > 0;
  }

  /** The plan, if its agent is walked a step at a time. */
  get walker() {
    const planner = this.question?.planner ?? '';
    return isRealTime(planner) && this.plan?.question.planner === planner ? this.plan : null;
  }

  /** @param {Question | null} question @param {Shape | null} shape */
  ask(question, shape) {
    const isRepeat = JSON.stringify(question) === JSON.stringify(this.question);
    if (isRepeat && shape === this.#shape) return this.#queue;
    if (question?.planner !== this.question?.planner) this.result = this.marks = null;
    this.question = question;
    this.#shape = shape;
    return this.#enqueue(async () => {
      if (question === this.question) await this.#answer();
    });
  }

  step() {
    return this.#withPlan((plan, shape) => plan.step(shape));
  }

  restart() {
    return this.#withPlan((plan) => plan.restart());
  }

  /** Call every second or so. Hears of a plan's late updates, and repeats a failed request. */
  poll() {
    if (this.busy) return;
    if (this.#failed) this.#enqueue(() => this.#answer());
    else if (this.plan) this.#withPlan((plan) => plan.poll());
  }

  /**
   * Whether an answer may be shown. It may lag behind a drag, but never be another planner's.
   * @param {Question | null} question
   * @param {Shape | null} shape
   */
  #mayShow(question, shape) {
    return shape === this.#shape && question?.planner === this.question?.planner;
  }

  /** Runs jobs one at a time, as a plan's stream requires. @param {() => Promise<void>} job */
  #enqueue(job) {
    this.#jobs++;
    this.#queue = this.#queue.then(async () => {
      const {question} = this;
      const shape = this.#shape;
      this.#failed = false;
      await job().catch((error) => {
        this.#failed = true;
        if (!this.#mayShow(question, shape)) return;
        this.result = {error: {message: explain(error)}};
        this.marks = null;
      });
      this.#jobs--;
      clearTimeout(this.#pollTimer);
      if (this.plan?.expectsUpdate && !this.#failed) {
        this.#pollTimer = window.setTimeout(() => this.poll(), PROMPT_POLL_MILLIS);
      }
      this.onChange();
    });
    return this.#queue;
  }

  /** @param {(plan: Plan, shape: Shape) => Promise<void>} action */
  #withPlan(action) {
    return this.#enqueue(() => this.#usePlan(action));
  }

  /** @param {(plan: Plan, shape: Shape) => Promise<void>} action */
  async #usePlan(action) {
    const {plan} = this;
    const shape = this.#shape;
    if (!plan || !shape) return;
    await action(plan, shape);
    const {question, update} = plan;
    if (!this.#mayShow(question, shape)) return;
    // An edit may change the components and yet bring no update.
    if (update === this.result && question.version === this.#markedVersion) return;
    this.#showResult(question, update);
    await this.#mark(question, shape, update?.reply);
  }

  /** @param {Question} question @param {PlanUpdate | null} result */
  #showResult(question, result) {
    this.answered = question;
    this.result = result;
    const isUnreachable = result?.reply?.outcome === 'OUTCOME_UNREACHABLE';
    // Keeping marks of the same kind spares a drag from flickering.
    const isAlike = (this.marks?.kind === 'components') === isUnreachable;
    this.marks = this.marks && isAlike ? {...this.marks, isOld: true} : null;
  }

  /** A first search also makes scratch memory, so it runs twice. @param {Question} question */
  async #timeSearch(question) {
    const first = await findPath(question, 0);
    const key = `${question.graph} ${question.planner}`;
    if (key === this.#warmedFor || nanosOf(first) > MAX_REPEATED_NANOS) return first;
    this.#warmedFor = key;
    const second = await findPath(question, 0);
    return nanosOf(second) < nanosOf(first) ? second : first;
  }

  async #answer() {
    const {question} = this;
    const shape = this.#shape;
    if (question && isPlan(question.planner)) {
      this.plan ??= new Plan(question);
      return this.#usePlan((plan) => plan.follow(question));
    }
    await this.plan?.close();
    this.plan = null;
    if (!question || !shape) return;

    // Tracing takes time, so the search is timed without it and then run again.
    const result = await this.#timeSearch(question);
    if (!this.#mayShow(question, shape)) return;
    this.#showResult(question, result);
    this.onChange();
    let {reply} = result;
    const isQuick = Number(reply?.stats?.expanded) <= QUICK_TRACE_NODES;
    const isWanted = question.maxTraced > 0 && (isQuick || question === this.question);
    if (reply && reply.outcome !== 'OUTCOME_UNREACHABLE' && isWanted) {
      const traced = await findPath(question, question.maxTraced);
      if (!this.#mayShow(question, shape)) return;
      this.result = {reply, error: traced.error};
      reply = traced.reply;
    }
    await this.#mark(question, shape, reply);
  }

  /** @param {Question} question @param {Shape} shape @param {PathReply} [reply] */
  async #mark(question, shape, reply) {
    const {lessons = [], expanded_nodes: nodes = [], truncated} = reply?.trace ?? {};
    /** @type {Marks | null} */
    let marks = null;
    if (reply?.outcome === 'OUTCOME_UNREACHABLE') {
      const {tint, count, joined} = await componentTint(question, reply);
      marks = {kind: 'components', tint, painter: shape.tinted(tint), count, joined};
    } else if (lessons.length > 0) {
      const tint = learnedTint(lessons);
      marks = {kind: 'learned', tint, painter: shape.tinted(tint), count: lessons.length};
    } else if (nodes.length > 0) {
      const tint = expandedTint(nodes);
      marks = {kind: 'expanded', tint, painter: shape.tinted(tint), count: nodes.length, truncated};
    }
    if (!this.#mayShow(question, shape)) return;
    this.marks = marks;
    this.#markedVersion = question.version;
  }
}

// Agents that walk to their goals and avoid each other, by the server's paths and steps.

import {call} from '../api.js';
import {Member} from './member.js';

/** @import {PathResult, SteerReply} from '../messages.js' */
/** @import {State} from './member.js' */
/** @import {Trip} from './placement.js' */
/** @import {Setup} from './setup.js' */

const BATCH_SIZE = 64;
const TIMEOUT_MICROS = 5_000_000;

/** How far one is moved to reach ground, as when a door shuts on it. @param {Setup} setup */
const snapDistance = ({unit, agent, layout}) => 2 * unit + Math.max(agent.radius, layout.radius);

export class Crowd {
  /** The graph and agent that the paths are for. */
  #routedFor = '';

  /** @param {Trip[]} trips @param {number} radius */
  constructor(trips, radius) {
    this.members = trips.map((trip) => new Member(trip, radius));
    this.radius = radius;
  }

  /** @param {State} state */
  count(state) {
    return this.members.filter((member) => member.state === state).length;
  }

  /** Finds a batch of the paths that are due. Returns whether any were. @param {Setup} setup */
  async findPaths(setup) {
    const {graph, agent, layout} = setup;
    const key = JSON.stringify([graph, agent]);
    if (key !== this.#routedFor) for (const member of this.members) member.needsPath = true;
    this.#routedFor = key;
    const due = this.members.filter(({needsPath}) => needsPath).slice(0, BATCH_SIZE);
    if (due.length === 0) return false;
    const queries = due.map(({position, goal}) => ({
      graph, agent, start: {position}, goals: [{position: goal}], partial: true,
      snap_distance: snapDistance(setup), ...(layout.isOnGrid && {shape: 'PATH_SHAPE_SMOOTHED'}),
    }));
    /** @type {{results: PathResult[]}} */
    const {results} = await call('FindPaths', {queries, timeout_micros: TIMEOUT_MICROS});
    due.forEach((member, i) => member.takePath(results[i], setup));
    return true;
  }

  /**
   * Asks for the next step. Nobody moves until `takeStep` is given the reply.
   * @param {Setup} setup
   * @param {number} seconds
   * @returns {Promise<SteerReply>}
   */
  steer(setup, seconds) {
    return call('Steer', {
      graph: setup.graph, agent: setup.agent, time_step: seconds,
      snap_distance: snapDistance(setup),
      agents: this.members.map((member) => member.describe(setup)),
    });
  }

  /** @param {SteerReply} reply @param {number} seconds */
  takeStep({agents, graph_version}, seconds) {
    const {members, radius} = this;
    members.forEach((member, i) => member.takeStep(agents[i], graph_version, seconds,
        (place) => members.some((other) => other !== member && other.isWithin(place, 2 * radius))));
  }
}

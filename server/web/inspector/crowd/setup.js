// Turns the view into the settings of a crowd.

import {parsePlace, view} from '../drawing/view.js';
import {chosenAgent} from '../question.js';
import {Grid} from '../worlds/grid.js';

/** @import {Agent, Place} from '../messages.js' */
/** @import {Shape} from '../worlds/world.js' */

/**
 * @typedef {object} Layout A crowd is placed afresh when any of this changes.
 * @property {boolean} isOnGrid
 * @property {Place} start
 * @property {Place} goal
 * @property {number} size
 * @property {number} radius
 * @property {boolean} fromBothEnds
 *
 * @typedef {object} Setup
 * @property {Layout} layout
 * @property {string} graph It changes under a crowd when the first edit forks an instance.
 * @property {Agent} agent
 * @property {number} speed
 * @property {number} unit The side of a cell, or 1 on a navmesh.
 */

// One question to the server gives no more places than this.
const MAX_SIZE = 256;
const [LEAST_VALUE, MOST_VALUE] = [1e-6, 1e6];

/** The length of a unit of the plane, in the graph's own units. @param {Shape} shape */
export const unitOf = (shape) => shape instanceof Grid ? shape.cellSize : 1;

/** What an empty field stands for. @param {Shape} shape */
export const defaultsFor = (shape) => ({
  crowd_size: 20,
  crowd_radius: chosenAgent().radius || Number((0.4 * unitOf(shape)).toPrecision(6)),
  crowd_speed: 4 * unitOf(shape),
});

/** Null where there can be no crowd. @param {string} graph @param {Shape} shape */
export function composeSetup(graph, shape) {
  const [start, goal] = [view.start, view.goal].map(parsePlace);
  if (!start || !goal || shape.kind === 'waypoints') return null;
  const defaults = defaultsFor(shape);
  const [size, radius, speed] = /** @type {const} */ (['crowd_size', 'crowd_radius', 'crowd_speed'])
      .map((field) => Number(view[field] || defaults[field]));
  const isOnGrid = shape.kind === 'grid';
  const agent = chosenAgent();
  // A navmesh is baked with a margin at its walls, but a grid has none.
  if (isOnGrid) agent.radius ||= radius;
  const layout = {isOnGrid, start, goal, size, radius, fromBothEnds: Boolean(view.both_ends)};
  return {layout, graph, agent, speed, unit: unitOf(shape)};
}

/** Throws if a field is out of its range. @param {Setup} setup */
export function checkSetup({layout: {size, radius}, speed}) {
  if (!Number.isInteger(size) || size < 1 || size > MAX_SIZE) {
    throw new Error(`“Agents” must be a whole number from 1 to ${MAX_SIZE}.`);
  }
  for (const [name, value] of Object.entries({radius, speed})) {
    if (value >= LEAST_VALUE && value <= MOST_VALUE) continue;
    throw new Error(`Its ${name} must be from 0.000001 to 1,000,000.`);
  }
}

// Turns the view into what is asked of the server.

import {call} from './api.js';
import {distance} from './worlds/geometry.js';
import {seededRandom} from './layout.js';
import {enumName, isRealTime, takes} from './planners.js';
import {areaFactors, formatPlace, parsePlace, view} from './drawing/view.js';

/** @import {Agent, PathResult, Place, ServerInfo} from './messages.js' */
/** @import {World} from './worlds/world.js' */

/**
 * @typedef {object} Question
 * @property {string} graph
 * @property {string} version
 * @property {string} planner
 * @property {Place} start
 * @property {Place} goal
 * @property {{agent: Agent}} settings The other fields of a PathQuery or PlanSpec.
 * @property {number} maxTraced
 */

const MAX_TRACED_NODES = 300_000;
const SAMPLE_TRIPS = 24;

/** Whether the heuristic and weight apply. @param {string} planner */
export const isTunable = (planner) => planner === 'astar';

/** @returns {Agent} */
export const chosenAgent = () => ({
  abilities: Number(view.abilities) >>> 0,
  radius: Number(view.radius) || 0,
  ignores_doors: Boolean(view.doors),
  area_costs: [...areaFactors()].map(
      ([area, factor]) => factor ? {area, factor} : {area, forbidden: true}),
});

/**
 * @param {string} graph
 * @param {World} world
 * @param {string} planner
 * @param {ServerInfo['limits']} limits
 * @returns {Question | null}
 */
export function compose(graph, {version, shape: {kind, floors}}, planner, limits) {
  const [start, goal] = [view.start, view.goal].map(parsePlace);
  if (!start || !goal) return null;
  // A straight stretch may pass through several floors, which only its polygons tell.
  const points = floors.length > 1 ? 'every-node' : view.shape;
  const settings = {agent: chosenAgent(), shape: enumName('PATH_SHAPE', points)};
  if (isTunable(planner)) {
    Object.assign(
        settings, {heuristic: enumName('HEURISTIC', view.heuristic), weight: +view.weight || 0});
  }
  if (isRealTime(planner)) {
    const escape_region = takes(planner, 'real_time.escape_region') ? Number(view.escape) >>> 0 : 0;
    // A point for each move. On a navmesh, every node would add each side that is crossed.
    const shape = enumName('PATH_SHAPE', kind === 'navmesh' ? 'turning-points' : 'every-node');
    Object.assign(settings, {shape, real_time: {escape_region}});
  }
  const isTraced = view.expanded || isRealTime(planner);
  const maxTraced = isTraced ? Math.min(MAX_TRACED_NODES, Number(limits.max_tree_nodes)) : 0;
  return {graph, version, planner, start, goal, settings, maxTraced};
}

/**
 * Finds two places that are far apart, and joined if it can.
 * @param {string} graph
 * @param {World} world
 */
export async function suggestEnds(graph, {shape}) {
  const random = seededRandom();
  const trips = Array.from({length: SAMPLE_TRIPS}, () => {
    const [start, goal] = [shape.somewhere(random), shape.somewhere(random)];
    const [a, b] = [shape.locate(start), shape.locate(goal)];
    return {start, goal, length: a && b ? distance(a, b) : 0};
  }).sort((a, b) => b.length - a.length);
  const queries = trips.map(({start, goal}) =>
    ({graph, start, goals: [goal], shape: 'PATH_SHAPE_COST_ONLY', no_cache: true}));
  /** @type {{results: PathResult[]}} */
  const {results} =
      await call('FindPaths', {queries, timeout_micros: 500_000}).catch(() => ({results: []}));
  const trip = trips.find((_, i) => results[i]?.reply?.outcome === 'OUTCOME_FOUND') ?? trips[0];
  return {start: formatPlace(trip.start), goal: formatPlace(trip.goal)};
}

// Finds where each agent of a crowd starts and where it is to stand in the end.

import {call} from '../api.js';

/** @import {Point, SpatialReply} from '../messages.js' */
/** @import {Setup} from './setup.js' */

/** @typedef {{from: Point, to: Point, isReturning: boolean}} Trip */

// In radii. Those who come late need room to push between those who stand.
const SPACING = 3;

/** @param {Point} a @param {Point} b */
export const separation = ({x = 0, y = 0, z = 0}, b) =>
  Math.hypot(x - (b.x ?? 0), y - (b.y ?? 0), z - (b.z ?? 0));

/** @param {Setup} setup @param {'start' | 'goal'} end */
async function groundNear({graph, agent, layout}, end) {
  /** @type {SpatialReply} */
  const {origin} = await call('QuerySpace', {graph, agent, origin: layout[end], nearest: {}});
  if (!origin) throw new Error(`This agent has no ground to stand on near the ${end}.`);
  return origin.position;
}

/**
 * Up to `count` places round one end, from the nearest to the other end to the farthest.
 * @param {Setup} setup
 * @param {Point} position
 * @param {Point} other
 * @param {number} count
 */
async function placesRound({graph, agent, layout}, position, other, count) {
  const surround = {pursuers: Array(count).fill(other), spacing: SPACING * layout.radius};
  /** @type {SpatialReply} */
  const {places, blocked} = await call('QuerySpace', {graph, agent, origin: {position}, surround});
  // A pursuer for whom there is no room is left where it was.
  return places.map((place) => place.position)
      .filter((place) => !blocked || separation(place, other) > 0)
      .sort((a, b) => separation(a, other) - separation(b, other));
}

/**
 * There are fewer trips than were asked for if an end lacks room.
 * @param {Setup} setup
 * @returns {Promise<Trip[]>}
 */
export async function placeCrowd(setup) {
  const {size, fromBothEnds, radius} = setup.layout;
  const [start, goal] = await Promise.all([groundNear(setup, 'start'), groundNear(setup, 'goal')]);
  const wanted = fromBothEnds ? Math.ceil(size / 2) : size;
  const [starts, goals] = await Promise.all(
      [placesRound(setup, start, goal, wanted), placesRound(setup, goal, start, wanted)]);
  const count = Math.min(starts.length, goals.length);
  if (count === 0) throw new Error('There is no room for it round the start or the goal.');
  const origins = starts.slice(0, count);
  // The first to come goes farthest, so that it is not in the way of the rest.
  const targets = goals.slice(0, count).reverse();
  const trips = origins.map((from, i) => ({from, to: targets[i], isReturning: false}));
  if (!fromBothEnds) return trips;
  // The rings of two ends that are close overlap.
  const isFree = (/** @type {Point} */ place) =>
    trips.every(({from}) => separation(from, place) >= 2 * radius);
  const returns = trips.map(({from, to}) => ({from: to, to: from, isReturning: true}));
  return [...trips, ...returns.filter(({from}) => isFree(from))].slice(0, size);
}

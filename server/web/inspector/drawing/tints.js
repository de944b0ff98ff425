// Colours nodes by what a search did, or by what is joined to what.

import {stream} from '../api.js';
import {COMPONENTS, EXPANDED, LEARNED} from './colours.js';

/** @import {ComponentRun, Lesson, PathReply} from '../messages.js' */
/** @import {Question} from '../question.js' */
/** @import {Tint} from '../worlds/world.js' */

/** @param {string[]} nodes In the order of expansion. @returns {Tint} */
export const expandedTint = (nodes) => ({
  palette: EXPANDED,
  runs: nodes.map(
      (first, i) => ({first, count: 1, shade: Math.floor(i / nodes.length * EXPANDED.length)})),
});

/** @param {Lesson[]} lessons @returns {Tint} */
export function learnedTint(lessons) {
  const costs = Float64Array.from(lessons, ({cost = 0}) => cost).filter(Number.isFinite).sort();
  const range = costs[costs.length - 1] - costs[0] || 1;
  const runs = lessons.map(({node = '0', cost = 0}) => {
    const share = Number.isFinite(cost) ? (cost - costs[0]) / range : 1;
    return {first: node, count: 1, shade: Math.round(share * (LEARNED.length - 1))};
  });
  return {palette: LEARNED, runs};
}

/** The latest download, which serves while only the ends move. */
let cached = {key: '', count: 0, runs: /** @type {ComponentRun[]} */ ([])};

/** @param {Question} question */
async function components({graph, version, settings: {agent}}) {
  const key = JSON.stringify([graph, version, agent]);
  if (cached.key === key) return cached;
  const parts = [];
  for await (const part of stream('GetComponents', {graph, agent})) parts.push(part);
  const runs = parts.flatMap((part) => part.runs ?? []);
  return cached = {key, count: parts[0]?.component_count ?? 0, runs};
}

/** @param {Question} question @param {PathReply} reply */
export async function componentTint(question, reply) {
  const {count, runs} = await components(question);
  const [start, goal] = [reply.start, reply.goal].map((end) => {
    const node = BigInt(end?.node ?? 0);
    const run = end && runs.find(({first_node = '0', node_count = '0'}) =>
      node >= BigInt(first_node) && node - BigInt(first_node) < BigInt(node_count));
    return run && (run.component ?? 0);
  });
  /** @type {Tint} */
  const tint = {
    palette: COMPONENTS,
    runs: runs.map(({first_node = '0', node_count = '0', component = 0}) => {
      const other = 2 + component % (COMPONENTS.length - 2);
      const shade = component === start ? 0 : component === goal ? 1 : other;
      return {first: first_node, count: Number(node_count), shade};
    }),
  };
  return {tint, count, joined: start === goal};
}

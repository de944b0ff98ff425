// The line over a map that gives a planner's answer.

import {explainBlockage} from './blockage.js';
import {element, show} from './dom.js';
import {plannerLabel} from './planners.js';
import {cost, count, decimal, duration, explain} from './words.js';

/** @import {PathReply} from './messages.js' */
/** @import {Probe} from './probe.js' */
/** @import {World} from './worlds/world.js' */

/** A label, a tone and an explanation. @type {Record<string, string[]>} */
const OUTCOMES = {
  OUTCOME_FOUND: ['Found', 'good', ''],
  OUTCOME_PARTIAL: ['Under way', 'fair', ''],
  OUTCOME_UNREACHABLE: ['Unreachable', 'bad', 'No path exists for this agent.'],
  OUTCOME_BUDGET_EXHAUSTED: ['Gave up', 'fair', 'The search met its limit. A path may exist.'],
  OUTCOME_START_OFF_GRAPH: ['Start is blocked', 'bad', 'This agent cannot stand at the start.'],
  OUTCOME_GOAL_OFF_GRAPH: ['Goal is blocked', 'bad', 'This agent cannot stand at the goal.'],
};

/** @type {Record<string, string>} */
const REASONS = {
  PLAN_REASON_BROKEN: 'Repaired after an edit broke the route.',
  PLAN_REASON_BETTERED: 'An edit opened a cheaper route.',
  PLAN_REASON_GOAL_MOVED: 'Updated after the goal moved.',
};

/** @param {Probe} probe @param {PathReply} reply @returns {string[][]} */
function figures({walker}, reply) {
  const work = [
    ['Time', duration(Number(reply.stats?.search_nanos ?? 0) / 1e9)],
    ['Expanded', count(reply.stats?.expanded ?? 0)],
  ];
  if (!reply.points?.length) return work;
  if (!walker) return [['Cost', cost(reply.cost ?? 0)], ...work];
  const remaining = walker.arrived ? 0 : (reply.cost ?? 0) + Number(reply.remaining_cost ?? 0);
  return [
    ['Moves', count(Math.max(0, walker.trail.length - 1))],
    ['Estimate', cost(remaining)],
    ['Learned', count(reply.trace?.lessons?.length ?? 0)],
  ];
}

/** @param {Probe} probe @param {PathReply} reply */
function remarks({marks: drawn, result, walker}, reply) {
  const marks = drawn?.isOld ? null : drawn;
  if (marks?.kind === 'components') {
    return [marks.joined ?
      'The ends are in one component, but one-way moves lead only away from the goal.' :
      `The ends are in different components; there are ${count(marks.count)}.`];
  }
  if (walker) {
    const trips = walker.trips.slice(-8).map(count).join(', ');
    return [trips ? `Moves on each trip: ${trips}.` : 'Step or run the agent.'];
  }
  const bound = reply.bound ? `Within ${decimal(reply.bound)} × the cheapest.` : '';
  return [
    result?.error && `The expanded nodes cannot be shown. ${explain(result.error.message)}`,
    reply.optimal ? 'Optimal.' : bound,
    REASONS[result?.reason ?? ''],
    reply.index_missing && 'The index was not ready.',
    marks?.truncated && `The first ${count(marks.count)} nodes are shown.`,
  ];
}

/** @param {Probe} probe @param {PathReply} reply @param {World} world */
function blockage({answered}, {outcome}, world) {
  const end = /^OUTCOME_(START|GOAL)_OFF_GRAPH$/.exec(outcome)?.[1];
  if (!end || answered?.version !== world.version) return '';
  const place = end === 'START' ? answered.start : answered.goal;
  return explainBlockage(world, place, answered.settings.agent);
}

/**
 * On a navmesh a blocked end is not refused, but moved to the nearest usable ground.
 * @param {Probe} probe
 * @param {PathReply} reply
 * @param {World} world
 */
function movedEnds({answered}, reply, world) {
  if (world.shape.kind !== 'navmesh' || answered?.version !== world.version) return [];
  return /** @type {const} */ (['start', 'goal']).map((end) => {
    const {distance = 0} = reply[end] ?? {};
    const cause = distance > world.shape.spacing / 100 &&
        explainBlockage(world, answered[end], {...answered.settings.agent, radius: 0});
    return cause && `The ${end} was moved by ${decimal(distance)}. ${cause}`;
  });
}

/** @param {Probe} probe @param {World} world */
function summarize(probe, world) {
  const asked = plannerLabel(probe.question?.planner ?? '');
  const {reply, error} = probe.result ?? {};
  if (!reply) {
    const [label, tone] = error ? ['No answer', 'bad'] : [asked ? 'Searching' : 'No route', ''];
    const note = error ? explain(error.message) : asked ? '' : 'Place the start and the goal.';
    return {label, tone, planner: asked, figures: [], note};
  }
  const [label, tone, explanation] = probe.walker?.arrived ?
    ['Arrived', 'good', ''] :
    OUTCOMES[reply.outcome] ?? [reply.outcome, '', ''];
  const ran = plannerLabel(reply.planner ?? 'auto');
  const planner = ran === asked || reply.planner === 'PLANNER_AUTO' ? asked : `${asked} → ${ran}`;
  const note = [
    blockage(probe, reply, world) || explanation,
    ...movedEnds(probe, reply, world),
    ...remarks(probe, reply),
  ].filter(Boolean).join(' ');
  return {label, tone, planner, figures: figures(probe, reply), note};
}

/** @param {HTMLElement} parent @param {Probe} probe @param {World} world */
export function showResult(parent, probe, world) {
  const summary = summarize(probe, world);
  show(parent, summary, () => [
    element('div', {className: 'verdict'},
        element('span', {className: `outcome badge ${summary.tone}`}, summary.label),
        element('b', {className: 'planner'}, summary.planner)),
    element('dl', {}, ...summary.figures.map(([name, value]) => element('div', {},
        element('dt', {}, name), element('dd', {className: name.toLowerCase()}, value)))),
    element('p', {className: 'note', title: summary.note}, summary.note),
  ]);
}

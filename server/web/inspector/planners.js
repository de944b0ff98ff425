// The server's table of planners, by the names that the `waypost` command has for them.

/** @import {PlannerInfo} from './messages.js' */

/** @type {Map<string, PlannerInfo>} */
let table = new Map();

/** @param {PlannerInfo[]} planners */
export function setPlanners(planners) {
  table = new Map(planners.map((planner) => [planner.name, planner]));
}

/** @param {string} planner @param {string} option As in PlannerInfo. */
export const takes = (planner, option) => Boolean(table.get(planner)?.options?.includes(option));

/** @param {string} planner */
export const isRealTime = (planner) => takes(planner, 'real_time');

/** @param {string} planner */
export const isPlan = (planner) => table.has(planner) && !table.get(planner)?.serves_queries;

/** Such as PLANNER_DSTAR_LITE. @param {string} prefix @param {string} name */
export const enumName = (prefix, name) => `${prefix}_${name.toUpperCase().replaceAll('-', '_')}`;

/**
 * The page asks no timed queries, so it leaves out the planners that serve nothing else.
 * @param {string} planner
 * @param {string} kind
 */
export function serves(planner, kind) {
  const row = table.get(planner);
  return Boolean(row?.serves_plans && row.graph_kinds.includes(enumName('GRAPH_KIND', kind)));
}

/** The planners for a kind of graph, under their headings. @param {string} kind */
export function plannerGroups(kind) {
  /** @param {(name: string) => boolean} belongs */
  const group = (belongs) =>
    [...table.values()].filter(({name}) => serves(name, kind) && belongs(name));
  return Object.entries({
    'One search': group((name) => !isPlan(name)),
    'Plans that repair': group((name) => isPlan(name) && !isRealTime(name)),
    'Real-time agents': group(isRealTime),
  });
}

/** @param {string} planner The page's name or the API's. */
export const plannerLabel = (planner) =>
  table.get(planner.replace('PLANNER_', '').toLowerCase().replaceAll('_', '-'))?.title ?? planner;

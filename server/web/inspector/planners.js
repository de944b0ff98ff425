// The planners that the page offers, by the names that the `waypost` command has for them.

const FOR_QUERIES = {
  'auto': 'Automatic',
  'hierarchical': 'Hierarchy',
  'jps': 'Jump point search',
  'any-angle': 'Any-angle',
  'astar': 'A*',
  'dijkstra': 'Dijkstra',
  'hpa': 'HPA*',
  'bfs': 'Breadth-first',
  'dfs': 'Depth-first',
  'ida': 'IDA*',
  'sma': 'SMA*',
};
const REPAIRING =
    {'dstar-lite': 'D* Lite', 'lpa': 'LPA*', 'chase': 'Chase', 'flow-field': 'Flow field'};
const REAL_TIME = {lrta: 'LRTA*', rta: 'RTA*', mts: 'Moving-target search'};

/** @type {Map<string, string>} */
const LABELS = new Map(Object.entries({...FOR_QUERIES, ...REPAIRING, ...REAL_TIME}));
const ONLY_FOR = new Map([['jps', 'grid'], ['any-angle', 'navmesh']]);

export const PLANNER_GROUPS = /** @type {const} */ ([
  ['One search', FOR_QUERIES],
  ['Plans that repair', REPAIRING],
  ['Real-time agents', REAL_TIME],
]);

/** @param {string} planner */
export const isRealTime = (planner) => Object.hasOwn(REAL_TIME, planner);

/** @param {string} planner */
export const isPlan = (planner) => Object.hasOwn(REPAIRING, planner) || isRealTime(planner);

/** @param {string} planner @param {string} kind */
export const serves = (planner, kind) =>
  LABELS.has(planner) && (ONLY_FOR.get(planner) ?? kind) === kind;

/** Such as PLANNER_DSTAR_LITE. @param {string} prefix @param {string} name */
export const enumName = (prefix, name) => `${prefix}_${name.toUpperCase().replaceAll('-', '_')}`;

/** @param {string} planner The page's name or the API's. */
export const plannerLabel = (planner) =>
  LABELS.get(planner.replace('PLANNER_', '').toLowerCase().replaceAll('_', '-')) ?? planner;

// The colours of the map. Each is "#rrggbb".

export const GROUND = '#fbfaf6';
export const WALL = '#3b4658';
export const EDGE = '#8592a6';
export const ROUTE = '#1d4ed8';
export const TRAIL = '#0f766e';
export const START = '#15803d';
export const GOAL = '#dc2626';
export const LINK = '#a21caf';
export const DOOR = '#b45309';
export const OBSTACLE = '#7f1d1d';
export const INK = '#1b2433';
export const LOW_GROUND = '#c9d6e4';
export const CROWD = {outward: '#0891b2', returning: '#7c3aed', stuck: '#57534e'};

/** How strongly a search's colours cover the ground's. */
export const TINT_OPACITY = 0.62;

const AREAS = ['#b5cf8e', '#8ec5ee', '#e3c391', '#cdb4e8', '#8fd6c8', '#eeb0b8', '#ded77f'];
const AREAS_BY_NAME = /** @type {const} */ ([
  [/water|moat|river|sea\b/i, '#8ec5ee'],
  [/lava|magma/i, '#f39a7b'],
  [/road|mud|sand/i, '#e3c391'],
]);

/** @param {string} colour */
export const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** @param {string} from @param {string} to @param {number} share From 0 to 1. */
export function mix(from, to, share) {
  const target = channels(to);
  const mixed = channels(from).map((value, i) => Math.round(value + (target[i] - value) * share));
  return `#${mixed.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

/** @param {number} area @param {string} [name] */
export function areaColour(area, name = '') {
  if (area === 0) return GROUND;
  return AREAS_BY_NAME.find(([words]) => words.test(name))?.[1] ?? AREAS[(area - 1) % AREAS.length];
}

/** Tints ground that has a cost of its own. @param {string} colour @param {number} cost */
export function withCost(colour, cost) {
  if (cost === 1) return colour;
  return cost > 1 ? mix(colour, '#8a5a2b', 0.38) : mix(colour, '#2dd4bf', 0.25);
}

/** @param {string} first @param {string} middle @param {string} last */
const ramp = (first, middle, last) => Array.from({length: 17}, (_, i) =>
  i < 8 ? mix(first, middle, i / 8) : mix(middle, last, (i - 8) / 8));

export const EXPANDED = ramp('#fcd34d', '#fb923c', '#e8508a');
export const LEARNED = ramp('#ddd6fe', '#b69cfb', '#e879f9');
/** The start's component, the goal's, and then the others in turn. */
export const COMPONENTS =
    ['#4ade80', '#f87171', '#60a5fa', '#facc15', '#c084fc', '#22d3ee', '#fb923c', '#94a3b8'];

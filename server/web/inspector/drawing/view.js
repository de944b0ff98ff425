// What is being looked at. It is kept in the address, after the "#", so that it can be shared.

/** @import {Camera} from '../worlds/geometry.js' */
/** @import {Orbit} from '../scene/orbit.js' */
/** @import {Place} from '../messages.js' */

const DEFAULTS = {
  tab: 'map',
  graph: '',
  start: '',
  goal: '',
  planner: 'auto',
  versus: '',
  heuristic: 'auto',
  weight: '',
  escape: '',
  shape: 'turning-points',
  expanded: 'yes',
  abilities: '0',
  radius: '',
  doors: '',
  areas: '',
  crowd_size: '',
  crowd_radius: '',
  crowd_speed: '',
  both_ends: '',
  floor: '',
  mode: '2d',
  camera: '',
  orbit: '',
};

/** @typedef {typeof DEFAULTS} View */

/** The fields that make both cameras show the whole graph. */
export const FITTED = {camera: '', orbit: ''};

/** The fields that mean nothing on another graph. */
export const PER_GRAPH = {
  start: '', goal: '', radius: '', areas: '', crowd_radius: '', crowd_speed: '', floor: '',
  ...FITTED,
};

export const view = {...DEFAULTS};

// Browsers limit how often a page may change its address.
const WRITE_MILLIS = 350;
let timer = 0;
let listener = () => {};

/** @param {string} url */
function read(url) {
  const fields = new URLSearchParams(new URL(url).hash.slice(1));
  for (const key of /** @type {(keyof View)[]} */ (Object.keys(view))) {
    view[key] = fields.get(key) ?? DEFAULTS[key];
  }
}

export function address() {
  const changed = Object.entries(view).filter(
      ([key, value]) => value !== DEFAULTS[/** @type {keyof View} */ (key)]);
  const fields = String(new URLSearchParams(changed)).replace(/%2C|%3A|%2F/g, decodeURIComponent);
  return `${location.origin}${location.pathname}#${fields}`;
}

function writeAddress() {
  clearTimeout(timer);
  timer = 0;
  history.replaceState(null, '', address());
}

/** @param {Partial<View>} changes */
export function setView(changes) {
  Object.assign(view, changes);
  // The first edit moves to a scratch instance, which a reload must not lose.
  if ('graph' in changes) writeAddress();
  else timer ||= window.setTimeout(writeAddress, WRITE_MILLIS);
  listener();
}

/** Like `setView`, as a step that the browser's Back undoes. @param {Partial<View>} changes */
export function goTo(changes) {
  const before = address();
  writeAddress();
  Object.assign(view, changes);
  if (address() !== before) history.pushState(null, '', address());
  listener();
}

/** Reads the address, now and whenever the user changes it. @param {() => void} onChange */
export function watchView(onChange) {
  listener = onChange;
  read(location.href);
  addEventListener('hashchange', ({newURL}) => {
    read(newURL);
    setView({});
  });
}

/** @param {string} text */
function numbers(text) {
  const values = text.split(',').map((part) => part.trim() ? Number(part) : NaN);
  return values.every((value) => Math.abs(value) <= 1e15) ? values : [];
}

/**
 * Reads "X,Y", "X,Y,Z", "node:ID" or "node:NAME".
 * @param {string} text
 * @returns {Place | null}
 */
export function parsePlace(text) {
  const node = /^\s*node:\s*0*(\d+)\s*$/.exec(text)?.[1];
  if (node) return {node};
  const name = /^\s*node:(.*)$/.exec(text)?.[1].trim();
  if (name) return {node_name: name};
  const [x, y, z, ...more] = numbers(text);
  return y === undefined || more.length > 0 ? null : {position: {x, y, z}};
}

/** @param {Place} place */
export function formatPlace({node_name, node = node_name, position: {x = 0, y = 0, z} = {}}) {
  if (node) return `node:${node}`;
  return (z === undefined ? [x, y] : [x, y, z]).map((at) => Number(at.toPrecision(12))).join();
}

/** @returns {Camera | null} */
export function camera() {
  const [u, v, scale] = numbers(view.camera);
  return scale > 0 ? {u, v, scale} : null;
}

/** @param {Camera} camera */
export function setCamera({u, v, scale}) {
  const decimals = Math.min(20, Math.max(0, Math.ceil(Math.log10(scale)) + 2));
  setView({camera: [+u.toFixed(decimals), +v.toFixed(decimals), +scale.toPrecision(6)].join()});
}

/** @returns {Orbit | null} */
export function orbit() {
  const [u, v, height, distance, yaw, pitch] = numbers(view.orbit);
  return distance > 1e-9 && pitch !== undefined ? {u, v, height, distance, yaw, pitch} : null;
}

/** @param {Orbit} orbit */
export function setOrbit({u, v, height, distance, yaw, pitch}) {
  const decimals = Math.min(20, Math.max(0, 5 - Math.floor(Math.log10(distance))));
  const lengths = [u, v, height, distance].map((length) => +length.toFixed(decimals));
  setView({orbit: [...lengths, +yaw.toFixed(2), +pitch.toFixed(2)].join()});
}

/** The agent's factor for each area that it rates; 0 means forbidden. */
export const areaFactors = () => new Map(
    [...view.areas.matchAll(/(\d+):([^,]+)/g)].map(([, area, factor]) => [+area, +factor]));

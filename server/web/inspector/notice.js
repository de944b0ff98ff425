// The one banner that tells of what went wrong.

import {byId, element} from './dom.js';
import {explain} from './words.js';

const MAX_ALERTS = 4;

/** @type {string[]} */
let alerts = [];
let remark = '';

function render() {
  const lines = [...alerts, remark].filter(Boolean);
  byId('notice-text').replaceChildren(...lines.map((line) => element('p', {}, line)));
  byId('notice').hidden = lines.length === 0;
}

/** Shows a remark in place of the last one. An empty one clears it. @param {string} text */
export function notify(text) {
  if (text === remark) return;
  remark = text;
  render();
}

/** Tells of the fate of a change. It stays until the user dismisses it. @param {string} text */
export function alertUser(text) {
  alerts = [...alerts.filter((old) => old !== text), text].slice(-MAX_ALERTS);
  render();
}

/**
 * Returns a handler for a promise's failure.
 * @param {string} consequence Such as "The edit was not made."
 */
export const report = (consequence) => (/** @type {unknown} */ error) =>
  alertUser(`${consequence} ${explain(error)}`);

byId('notice-close').onclick = () => {
  alerts = [];
  remark = '';
  render();
};

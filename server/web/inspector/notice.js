// The one banner that tells of what went wrong.

import {byId} from './dom.js';
import {explain} from './words.js';

/** @param {string} text */
export function notify(text) {
  byId('notice-text').textContent = text;
  byId('notice').hidden = !text;
}

/**
 * Returns a handler for a promise's failure.
 * @param {string} consequence Such as "The edit was not made."
 */
export const report = (consequence) => (/** @type {unknown} */ error) =>
  notify(`${consequence} ${explain(error)}`);

byId('notice-close').onclick = () => notify('');

// The strip that says when the server cannot be heard from.

import {byId, show} from './dom.js';

const SILENCE_SECONDS = 4;

/** @param {string} problem Empty if there is none. */
export const showOffline = (problem) => show(byId('offline'), problem, () => [problem]);

/**
 * Waits for a call that a healthy server answers at once, and says so if it does not.
 * @template T
 * @param {Promise<T>} answer
 */
export function expectPromptly(answer) {
  const timer = setTimeout(() => showOffline(
      `The server has not answered for over ${SILENCE_SECONDS} seconds, so what is shown may be ` +
      'out of date. It may be overloaded or stuck.'), SILENCE_SECONDS * 1000);
  return answer.finally(() => clearTimeout(timer));
}

// Sends changes to the server in ways that are safe to repeat, and repeats them if a reply is lost.

import {ApiError, call, findGraph, hasCode, isUnanswered} from './api.js';

/** @import {Edit, GraphInfo} from './messages.js' */

const PAUSES_MILLIS = [100, 400, 1500];
const SCRATCH_IDLE_SECONDS = 3600;
const MAX_NAME_LENGTH = 128;

/** The failure of a write that the server may have made all the same. */
export class UncertainWrite extends Error {}

/** @param {number} bytes */
const randomHex = (bytes) => Array.from(crypto.getRandomValues(new Uint8Array(bytes)),
    (byte) => byte.toString(16).padStart(2, '0')).join('');

/** @param {string} parent */
export function newScratchName(parent) {
  const suffix = `.scratch-${randomHex(3)}`;
  return parent.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
}

/** @param {GraphInfo | null} info */
export const isScratch = (info) =>
  Boolean(info?.parent && /\.scratch-[0-9a-f]{6}$/.test(info.name));

/** @template T @param {() => Promise<T>} write @returns {Promise<T>} */
async function withRetries(write) {
  let mayBeMade = false;
  for (let tries = 0; ; tries++) {
    try {
      return await write();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      mayBeMade ||= isUnanswered(error);
      const mayPass = isUnanswered(error) || hasCode(error, 'RESOURCE_EXHAUSTED');
      if (!mayPass || tries === PAUSES_MILLIS.length) {
        // A call that is turned away unread says nothing of the tries before it.
        const wasUnread = mayPass || hasCode(error, 'UNAUTHENTICATED');
        throw mayBeMade && wasUnread ? new UncertainWrite(error.message) : error;
      }
    }
    await new Promise((wake) => setTimeout(wake, PAUSES_MILLIS[tries]));
  }
}

/**
 * @param {string} name
 * @param {Edit[]} edits
 * @param {string | undefined} expectedVersion
 * @returns {Promise<{version: string}>}
 */
export function editGraph(name, edits, expectedVersion) {
  const request = {name, edits, expected_version: expectedVersion, idempotency_key: randomHex(16)};
  return withRetries(() => call('EditGraph', request));
}

/**
 * Makes a scratch instance, or finds the one that an earlier try made.
 * @param {string} name
 * @param {string} instance
 * @returns {Promise<GraphInfo>}
 */
export function forkGraph(name, instance) {
  const request = {name, instance, expire_after_idle_seconds: SCRATCH_IDLE_SECONDS};
  return withRetries(() => call('ForkGraph', request).catch(async (error) => {
    const made = hasCode(error, 'ALREADY_EXISTS') ? await findGraph(instance) : null;
    if (made?.parent !== name) throw error;
    return made;
  }));
}

/** Succeeds if the graph is gone already. @param {string} name */
export const deleteGraph = (name) => withRetries(() => call('DeleteGraph', {name}).catch(
    (error) => {
      if (!hasCode(error, 'NOT_FOUND')) throw error;
    }));

// Asks for a token, if the server wants one.

import {call, hasCode, token} from './api.js';
import {button, byId, dialog, input} from './dom.js';
import {expectPromptly, showOffline} from './offline.js';
import {setPlanners} from './planners.js';

/** @import {ServerInfo} from './messages.js' */

/** @param {string} problem @returns {Promise<string>} */
function askForToken(problem) {
  byId('token-error').textContent = problem;
  dialog('sign-in').oncancel = (event) => event.preventDefault();
  if (!dialog('sign-in').open) dialog('sign-in').showModal();
  return new Promise((resolve) => {
    byId('token-form').onsubmit = (event) => {
      event.preventDefault();
      resolve(input('token').value.trim());
      input('token').value = '';
    };
    // A browser may close a dialog that refuses to be cancelled.
    dialog('sign-in').onclose = () => resolve('');
  });
}

/** Resolves once the server accepts the caller. @returns {Promise<ServerInfo>} */
export async function signIn() {
  for (;;) {
    try {
      /** @type {ServerInfo} */
      const server = await expectPromptly(call('DescribeServer', {}));
      setPlanners(server.planners);
      dialog('sign-in').close();
      byId('server').textContent =
          [server.access?.client, `v${server.version}`].filter(Boolean).join(' · ');
      byId('sign-out').hidden = !token.get();
      return server;
    } catch (error) {
      if (!hasCode(error, 'UNAUTHENTICATED')) throw error;
    }
    showOffline('');
    const problem = token.get() ? 'The server does not know that token.' : '';
    token.forget();
    // A header cannot hold other characters, and no token has them.
    token.set((await askForToken(problem)).replace(/[^!-~]/g, '?'));
  }
}

/** A token's rights change when the server reads its tokens again. @param {ServerInfo} server */
export async function hasSameRights(server) {
  if (!token.get()) return true;
  const {access} = await expectPromptly(call('DescribeServer', {brief: true}));
  return JSON.stringify(access) === JSON.stringify(server.access);
}

button('sign-out').onclick = () => {
  token.forget();
  location.reload();
};

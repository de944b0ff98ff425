// A waypost-server of a test's own, on free loopback ports.

import assert from 'node:assert/strict';
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import {fileURLToPath} from 'node:url';

const PROGRAM = process.env.WAYPOST_SERVER_PROGRAM ??
    fileURLToPath(new URL('../../build/bin/waypost-server', import.meta.url));

export async function startServer(flags = []) {
  const child = spawn(
      PROGRAM, ['--listen', '127.0.0.1:0', '--http', '127.0.0.1:0', '--in-memory', ...flags]);
  const exited = once(child, 'exit');
  let log = '';
  await new Promise((resolve, reject) => {
    for (const output of [child.stdout, child.stderr]) {
      output.on('data', (text) => {
        log += text;
        if (log.includes('listening on') && log.includes('serving HTTP on')) resolve();
      });
    }
    exited.then(() => reject(new Error(`The server did not start:\n${log}`)), reject);
  });
  const origin = `http://${/serving HTTP on (\S+)/.exec(log)[1]}`;

  const post = async (path, type, body, token) => {
    const headers = {'Content-Type': type, ...(token && {Authorization: `Bearer ${token}`})};
    const response = await fetch(`${origin}/api/v1/${path}`, {method: 'POST', headers, body});
    const reply = await response.json();
    assert.ok(response.ok, JSON.stringify(reply));
    return reply;
  };
  return {
    origin,
    call: (method, request) => post(method, 'application/json', JSON.stringify(request)),
    upload: (name, body, token) =>
      post(`upload?name=${name}`, 'application/octet-stream', body, token),
    graphs: async () => (await post('ListGraphs', 'application/json', '{}')).graphs,
    signal: (name) => child.kill(name),
    async stop() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}

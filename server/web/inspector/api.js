// Calls the server's JSON API, with the token that the user gave in this tab.

const TOKEN_KEY = 'waypost-token';
// A connection can die without a word, and a call on it would hold up all that wait behind it.
const CALL_MILLIS = 30_000;

/** A refusal by the server, or the failure to reach it. */
export class ApiError extends Error {
  /**
   * @param {string} code A gRPC status, such as NOT_FOUND.
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** @param {unknown} error @param {string} code */
export const hasCode = (error, code) => error instanceof ApiError && error.code === code;

/** Whether the server may have acted on a call that failed. @param {unknown} error */
export const isUnanswered = (error) =>
  ['UNAVAILABLE', 'DEADLINE_EXCEEDED', 'UNKNOWN'].some((code) => hasCode(error, code));

export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  /** @param {string} value */
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  forget: () => sessionStorage.removeItem(TOKEN_KEY),
};

const unreachable = () =>
  new ApiError('UNAVAILABLE', 'The server does not answer. Check that it is still running.');

/** @param {Response} response */
async function refusal(response) {
  const body = await response.json().catch(() => null);
  if (body?.error?.message) return new ApiError(body.error.code, body.error.message);
  if (response.status === 401) return new ApiError('UNAUTHENTICATED', 'The server needs a token.');
  return new ApiError('UNKNOWN', `The server refused, with HTTP status ${response.status}.`);
}

/** @param {Response} response @returns {Promise<any>} */
const readJson = (response) => response.json().catch(() => {
  throw unreachable();
});

/** @param {string} path @param {RequestInit} init */
async function send(path, init) {
  const headers = new Headers(init.headers);
  if (token.get()) headers.set('Authorization', `Bearer ${token.get()}`);
  const response = await fetch(path, {...init, headers}).catch(() => {
    throw unreachable();
  });
  if (!response.ok) throw await refusal(response);
  return response;
}

/** @param {string} method @param {object} request @param {AbortSignal} [signal] */
const post = (method, request, signal) => send(`/api/v1/${method}`, {
  method: 'POST',
  headers: {'Content-Type': 'application/json'},
  body: JSON.stringify(request),
  signal,
});

/**
 * @param {string} method
 * @param {object} request
 * @returns {Promise<any>}
 */
export const call = async (method, request) =>
  readJson(await post(method, request, AbortSignal.timeout(CALL_MILLIS)));

/**
 * Yields the messages of a streaming method as they arrive.
 * @param {string} method
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {AsyncGenerator<any>}
 */
export async function* stream(method, request, signal) {
  const {body} = await post(method, request, signal);
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let ended = false; !ended;) {
    const {done, value = '\n'} = await reader.read().catch(() => {
      throw unreachable();
    });
    ended = done;
    const lines = value.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines.filter(Boolean)) {
      const message = JSON.parse(line);
      if (message.error) throw new ApiError(message.error.code, message.error.message);
      yield message;
    }
  }
}

/**
 * @param {string} name
 * @param {File[]} files
 * @param {string} expectedVersion
 * @param {object} fileOptions
 * @param {AbortSignal} signal
 * @returns {Promise<import('./messages.js').GraphInfo>}
 */
export async function upload(name, files, expectedVersion, fileOptions, signal) {
  const query = new URLSearchParams(
      {name, expected_version: expectedVersion, file_options: JSON.stringify(fileOptions)});
  const body = new FormData();
  for (const file of files) body.append('file', file);
  return readJson(await send(`/api/v1/upload?${query}`, {method: 'POST', body, signal}));
}

/**
 * Describes a graph without loading it, or counting as a use that keeps an instance alive.
 * @param {string} name
 * @returns {Promise<import('./messages.js').GraphInfo | null>}
 */
export async function findGraph(name) {
  const {graphs} = await call('ListGraphs', {prefix: name, page_size: 1});
  return graphs[0]?.name === name ? graphs[0] : null;
}

export const metricsText = async () =>
  (await send('/metrics', {signal: AbortSignal.timeout(CALL_MILLIS)})).text();

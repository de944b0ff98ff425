#!/usr/bin/env node
// A shard in miniature: uploads the harbor, asks for a batch, and walks a guard past a gate.
//
//   node client/examples/node/shard.js client/examples/harbor.map [HOST:PORT]

import {randomUUID} from 'node:crypto';
import {readFile} from 'node:fs/promises';
import {basename} from 'node:path';
import {fileURLToPath} from 'node:url';

import grpc from '@grpc/grpc-js';
import protoLoader from '@grpc/proto-loader';

/**
 * The fields of the API's messages that this program reads.
 * @typedef {{x: number, y: number}} Spot
 * @typedef {{outcome: string, cost: number, points: Spot[]}} PathReply
 * @typedef {{result: 'reply', reply: PathReply} | {result: 'error', error: Error}} PathResult
 * @typedef {PathResult & {reason: string}} PlanUpdate
 * @typedef {InstanceType<grpc.ServiceClientConstructor>} Service
 */

const GRAPH = 'example/node';
const BARRACKS = {x: 3, y: 2};
const WAREHOUSE = {x: 68, y: 20}; // Behind the gate.
const ISLAND = {x: 38, y: 18};
const GATE = {name: 'gate', cells: [{x: 66, y: 11, width: 2}]};
const ABILITY_SWIM = 1; // `abilities` is a mask, so it takes numbers and not the enum's names.
const CHUNK_BYTES = 1 << 20;
const TIMEOUT_MILLIS = 30_000;

/**
 * Reads the .proto files, and makes a client of each service. They share one connection.
 * @param {string} address
 * @returns {Service[]}
 */
function connect(address) {
  const files = ['graph', 'path', 'plan'].map((name) => `waypost/v1/${name}_service.proto`);
  const definition = protoLoader.loadSync(files, {
    includeDirs: [fileURLToPath(new URL('../../../proto', import.meta.url))],
    defaults: true, // Or else a point in column 0 has no x.
    enums: String,
    longs: String, // Ids and versions have 64 bits, which is more than a number holds.
    oneofs: true,
  });
  return ['GraphService', 'PathService', 'PlanService'].map((name) => {
    const service = /** @type {grpc.ServiceDefinition} */ (definition[`waypost.v1.${name}`]);
    const Client = grpc.makeClientConstructor(service, name);
    return new Client(address, grpc.credentials.createInsecure());
  });
}

const withDeadline = () => ({deadline: Date.now() + TIMEOUT_MILLIS});

/**
 * Makes a call that has one reply. A list of requests is sent as a stream.
 * @template Reply
 * @param {Service} service
 * @param {string} method
 * @param {object | object[]} request
 * @returns {Promise<Reply>}
 */
function call(service, method, request) {
  return new Promise((resolve, reject) => {
    /** @type {(error: Error | null, reply: Reply) => void} */
    const settle = (error, reply) => (error ? reject(error) : resolve(reply));
    if (Array.isArray(request)) {
      const stream = service[method](withDeadline(), settle);
      for (const message of request) stream.write(message);
      stream.end();
    } else {
      service[method](request, withDeadline(), settle);
    }
  });
}

/** @param {Spot} spot */
function at({x, y}) {
  return {position: {x, y}};
}

/** @param {PathResult} result One query of a batch, or one command, can fail alone. */
function replyOf(result) {
  if (result.result === 'error') throw new Error(result.error.message);
  return result.reply;
}

/** @param {PathReply} reply Having no path is an outcome, not an error. */
function describe(reply) {
  return reply.outcome === 'OUTCOME_FOUND' ? `cost ${reply.cost.toFixed(2)}` : reply.outcome;
}

/**
 * @param {Service} graphs
 * @param {string} file
 */
async function upload(graphs, file) {
  const data = await readFile(file);
  /** @type {object[]} */
  const requests = [{header: {name: GRAPH}}, {chunk: {fileName: basename(file)}}];
  for (let start = 0; start < data.length; start += CHUNK_BYTES) {
    requests.push({chunk: {data: data.subarray(start, start + CHUNK_BYTES)}});
  }
  /** @type {{name: string, nodeCount: string}} */
  const info = await call(graphs, 'UploadGraph', requests);
  console.log(`Uploaded ${info.name}: ${info.nodeCount} open cells`);
}

/**
 * @param {Service} graphs
 * @param {object} change
 */
async function edit(graphs, change) {
  // With a key, the same request could be sent again after a lost reply.
  await call(graphs, 'EditGraph', {name: GRAPH, edits: [change], idempotencyKey: randomUUID()});
}

/** @param {Service} paths */
async function askBatch(paths) {
  const trips = [
    {name: 'Walking to the warehouse', goal: WAREHOUSE, abilities: 0},
    {name: 'Swimming to the warehouse', goal: WAREHOUSE, abilities: ABILITY_SWIM},
    {name: 'Walking to the island', goal: ISLAND, abilities: 0},
  ];
  const queries = trips.map(({goal, abilities}) => ({
    graph: GRAPH,
    start: at(BARRACKS),
    goals: [at(goal)],
    agent: {abilities},
  }));
  /** @type {{results: PathResult[]}} */
  const {results} = await call(paths, 'FindPaths', {queries});
  results.forEach((result, i) => console.log(`${trips[i]?.name}: ${describe(replyOf(result))}`));
}

/**
 * @param {AsyncIterable<{updates: PlanUpdate[]}>} replies
 * @returns {AsyncGenerator<PlanUpdate, void>}
 */
async function* updatesOf(replies) {
  for await (const reply of replies) yield* reply.updates;
}

/** One agent on a plan stream. A real shard puts many on one, each with its own `agentId`. */
class Guard {
  /** @type {Spot[]} */
  route = [];
  spot = BARRACKS;
  steps = 0;
  #stream;
  #updates;

  /** @param {Service} plans */
  constructor(plans) {
    // A stream that lasts as long as the game would have no deadline.
    this.#stream = plans.StreamPlans(withDeadline());
    this.#updates = updatesOf(this.#stream);
    const shape = 'PATH_SHAPE_EVERY_NODE';
    this.#send({start: {graph: GRAPH, start: at(this.spot), goal: at(WAREHOUSE), shape}});
  }

  async awaitRoute() {
    const {value: update} = await this.#updates.next();
    if (update) this.#follow(update);
  }

  /** Reports each step. The server answers a move only if it leaves the route. */
  walk() {
    for (const spot of this.route.splice(0)) {
      this.spot = spot;
      this.steps += 1;
      this.#send({move: at(spot)});
    }
  }

  /** Closes the stream, and takes any updates that were still due. */
  async finish() {
    this.#stream.end();
    for await (const update of this.#updates) this.#follow(update);
  }

  /** @param {object} command */
  #send(command) {
    this.#stream.write({commands: [{agentId: 1, ...command}]});
  }

  /** @param {PlanUpdate} update */
  #follow(update) {
    const reply = replyOf(update);
    console.log(`${update.reason}: ${describe(reply)}`);
    this.route = reply.points.slice(1); // The first point is where the guard last said it was.
  }
}

/**
 * @param {string} mapFile
 * @param {string} address
 */
async function run(mapFile, address) {
  const [graphs, paths, plans] = connect(address);
  await upload(graphs, mapFile);
  await askBatch(paths);

  await edit(graphs, {putDoor: GATE});
  const guard = new Guard(plans);
  await guard.awaitRoute();
  await edit(graphs, {shutDoor: GATE.name});
  await guard.awaitRoute();
  await edit(graphs, {openDoor: GATE.name});
  await guard.awaitRoute();
  guard.walk();
  await guard.finish();
  console.log(`The guard reached ${guard.spot.x},${guard.spot.y} in ${guard.steps} steps`);
  await call(graphs, 'DeleteGraph', {name: GRAPH});
}

const [mapFile, address = '127.0.0.1:7420', ...extra] = process.argv.slice(2);
if (mapFile === undefined || extra.length > 0) {
  console.error('usage: shard.js client/examples/harbor.map [HOST:PORT]');
  process.exit(2);
}
run(mapFile, address).catch((/** @type {grpc.ServiceError} */ error) => {
  const noServer = `No server answers at ${address}; start waypost-server there`;
  console.error(error.code === grpc.status.UNAVAILABLE ? noServer : error.message);
  process.exit(1);
});

// Positions for a graph that has none. Pairs of nodes are nudged toward their distance in hops, in
// ever smaller steps: stress by stochastic gradient descent (Zheng, Pawar and Goodman), over the
// edges and the pairs that hold one of a few pivots.

import {clamp} from './worlds/geometry.js';

/** @import {Spot} from './worlds/geometry.js' */

const ROUNDS = 24;
const PAIRS_A_ROUND = 400_000;

/** Gives the same numbers from 0 to 1 each time, so that a shared view looks the same. */
export function seededRandom() {
  let state = 20_240_229;
  return () => (state = state * 48_271 % 2_147_483_647) / 2_147_483_647;
}

/** @param {number[][]} neighbours @param {number} source */
function hopsFrom(neighbours, source) {
  const hops = new Int32Array(neighbours.length).fill(-1);
  hops[source] = 0;
  const queue = [source];
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[node] + 1;
      queue.push(next);
    }
  }
  const beyond = hops[queue[queue.length - 1]] + 2;
  return hops.map((count) => count < 0 ? beyond : count);
}

/**
 * Moves `spots` so that edges are about 1 long.
 * @param {Spot[]} spots
 * @param {number[][]} neighbours
 */
export function layOut(spots, neighbours) {
  const random = seededRandom();
  const pivotCount = clamp(Math.floor(PAIRS_A_ROUND / spots.length), 4, spots.length);
  const pivots = Array.from({length: pivotCount}, (_, i) => {
    const node = Math.floor(i * spots.length / pivotCount);
    return {node, hops: hopsFrom(neighbours, node)};
  });
  const diameter = pivots[0].hops.reduce((a, b) => Math.max(a, b), 1);
  for (const spot of spots) Object.assign(spot, {u: random(), v: random()});

  for (let round = 0; round < ROUNDS; round++) {
    const rate = diameter ** 2 * (0.05 / diameter ** 2) ** (round / (ROUNDS - 1));
    /** @param {Spot} a @param {Spot} b @param {number} hops */
    const nudge = (a, b, hops) => {
      const [du, dv] = [a.u - b.u, a.v - b.v];
      const length = Math.sqrt(du * du + dv * dv) || 1;
      const share = Math.min(1, rate / (hops * hops)) * (length - hops) / length / 2;
      a.u -= du * share;
      a.v -= dv * share;
      b.u += du * share;
      b.v += dv * share;
    };
    for (const {node, hops} of pivots) {
      spots.forEach((spot, i) => i !== node && nudge(spot, spots[node], hops[i]));
    }
    spots.forEach((spot, i) => neighbours[i].forEach((next) => nudge(spot, spots[next], 1)));
  }
}

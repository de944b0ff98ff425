// Reads Prometheus's text format.

/** @typedef {{name: string, labels: Record<string, string>, value: number}} Sample */

/** @param {string} text */
const number = (text) => text === '+Inf' ? Infinity : Number(text);

/** @param {string} text @returns {Sample[]} */
export function parseMetrics(text) {
  return [...text.matchAll(/^(\w+)(?:\{(.*)\})? (\S+)/gm)].map(([, name, labels = '', value]) => ({
    name,
    labels: Object.fromEntries(
        [...labels.matchAll(/(\w+)="([^"]*)"/g)].map((pair) => pair.slice(1))),
    value: number(value),
  }));
}

/**
 * @param {Sample[]} samples
 * @param {string} name
 * @param {(labels: Record<string, string>) => boolean} [isWanted]
 */
export const total = (samples, name, isWanted = () => true) => samples.reduce(
    (sum, sample) => sample.name === name && isWanted(sample.labels) ? sum + sample.value : sum, 0);

/**
 * Estimates a quantile of what a histogram took in between two readings; NaN if it took nothing.
 * @param {Sample[]} before
 * @param {Sample[]} after
 * @param {string} histogram
 * @param {number} share From 0 to 1.
 */
export function quantile(before, after, histogram, share) {
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const [samples, sign] of /** @type {const} */ ([[after, 1], [before, -1]])) {
    for (const {name, labels, value} of samples) {
      if (name !== `${histogram}_bucket`) continue;
      counts.set(number(labels.le), (counts.get(number(labels.le)) ?? 0) + sign * value);
    }
  }
  const rank = share * (counts.get(Infinity) ?? 0);
  if (rank <= 0) return NaN;
  let [low, below] = [0, 0];
  for (const [high, count] of [...counts].sort(([a], [b]) => a - b)) {
    if (high === Infinity) break;
    if (count >= rank) return low + (high - low) * (rank - below) / (count - below);
    [low, below] = [high, count];
  }
  return low;
}

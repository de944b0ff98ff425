// Live charts of the server's metrics.

import {metricsText} from '../api.js';
import {Chart} from './chart.js';
import {byId, element, show} from '../dom.js';
import {parseMetrics, quantile, total} from './prometheus.js';
import {bytes, count, decimal, duration, explain} from '../words.js';

/** @import {Sample} from './prometheus.js' */

const QUERIES = 'waypost_query_duration_seconds';
const LOOKUPS = 'waypost_cache_lookups_total';
// Readings further apart than this, as after the tab was hidden, say nothing of any one moment.
const MAX_GAP_SECONDS = 5;
const [BLUE, ORANGE, GREEN, RED] = ['#1d4ed8', '#d97706', '#15803d', '#dc2626'];
const OUTCOMES = /found$|partial|unreachable|budget_exhausted|off_graph/i;

/** A failed query has a status code for its outcome. @param {Record<string, string>} labels */
const hasFailed = ({outcome}) => /not_found/i.test(outcome) || !OUTCOMES.test(outcome);

/** @type {[string, string, (value: number) => string][]} */
const GAUGES = [
  ['Graphs', 'waypost_graphs', count],
  ['Searches queued', 'waypost_queue_depth', count],
  ['Plan agents', 'waypost_plan_agents', count],
  ['Memory', 'process_resident_memory_bytes', bytes],
  ['Indexes', 'waypost_index_bytes', bytes],
  ['Cache', 'waypost_cache_bytes', bytes],
];

export class Dashboard {
  #rate = new Chart('Queries a second', [['queries', BLUE], ['failed', RED]], decimal, 4);
  #latency = new Chart('Latency', [['median', BLUE], ['99th percentile', ORANGE]], duration, 1e-4);
  #cache = new Chart('Cache hits', [['of lookups', GREEN]], (share) => `${decimal(share)}%`, 100);
  #cpu = new Chart('Processor', [['cores in use', BLUE]], (cores) => cores.toFixed(2), 1);
  #agents = new Chart('Plans', [['agents', GREEN]], decimal, 4);
  #updates = new Chart('Plan updates a second', [['updates', BLUE]], decimal, 4);
  #charts = [this.#rate, this.#latency, this.#cache, this.#cpu, this.#agents, this.#updates];
  /** @type {{time: number, samples: Sample[]} | null} */
  #last = null;

  constructor() {
    byId('charts').append(...this.#charts.map((chart) => chart.element));
  }

  clear() {
    this.#last = null;
    this.#charts.forEach((chart) => chart.clear());
    show(byId('gauges'), [], () => []);
  }

  /** @param {string} prefix The graphs that the caller is limited to. */
  async refresh(prefix) {
    let problem = prefix && 'Metrics cover all graphs, and this token reaches only some.';
    try {
      if (!prefix) this.#add(parseMetrics(await metricsText()), performance.now() / 1000);
    } catch (error) {
      problem = `The metrics cannot be read. ${explain(error)}`;
    }
    show(byId('metrics-error'), problem, () => [problem]);
  }

  /** @param {Sample[]} samples @param {number} time */
  #add(samples, time) {
    const gauges = GAUGES.map(([label, name, format]) => [label, format(total(samples, name))]);
    show(byId('gauges'), gauges, () => gauges.map(([label, value]) =>
      element('div', {}, element('dt', {}, label), element('dd', {}, value))));

    const last = this.#last;
    this.#last = {time, samples};
    if (!last || time - last.time > MAX_GAP_SECONDS) {
      return this.#charts.forEach((chart) => chart.add(time, chart.series.map(() => NaN)));
    }
    this.#agents.add(time, [total(samples, 'waypost_plan_agents')]);
    /** @param {string} name @param {(labels: Record<string, string>) => boolean} [isWanted] */
    const rate = (name, isWanted) => {
      const rise = total(samples, name, isWanted) - total(last.samples, name, isWanted);
      // A counter falls only when the server restarts.
      return rise < 0 ? NaN : rise / (time - last.time);
    };
    this.#rate.add(time, [rate(`${QUERIES}_count`), rate(`${QUERIES}_count`, hasFailed)]);
    this.#latency.add(time, [0.5, 0.99].map((at) => quantile(last.samples, samples, QUERIES, at)));
    this.#cache.add(time, [100 * (rate(LOOKUPS, ({result}) => result !== 'miss') / rate(LOOKUPS))]);
    this.#updates.add(time, [rate('waypost_plan_updates_total')]);
    this.#cpu.add(time, [rate('process_cpu_seconds_total')]);
  }
}

// The list of graphs, each followed by its instances.

import {call} from './api.js';
import {byId, element, input, show} from './dom.js';
import {bytes, count} from './words.js';

/** @import {GraphInfo} from './messages.js' */

const PAGE_SIZE = 200;

/** A label and a tone. @type {Record<string, string[]>} */
const INDEX_STATES = {
  INDEX_STATE_READY: ['indexed', 'good'],
  INDEX_STATE_BUILDING: ['indexing', 'fair'],
  INDEX_STATE_STALE: ['index stale', 'fair'],
  INDEX_STATE_OVER_BUDGET: ['no index', ''],
};

/** @param {GraphInfo} info */
function size({kind, grid, node_count, unloaded}) {
  if (unloaded) return 'Stored';
  if (grid) return `Grid, ${grid.width} × ${grid.height}`;
  return kind === 'GRAPH_KIND_NAVMESH' ?
    `Navmesh, ${count(node_count)} polygons` :
    `Waypoints, ${count(node_count)} nodes`;
}

/** @param {GraphInfo} info */
function state({damage, unloaded, index}) {
  if (damage) return ['damaged', 'bad'];
  return unloaded ? ['not loaded', ''] : INDEX_STATES[index?.state ?? ''] ?? ['no index', ''];
}

/** @param {GraphInfo[]} graphs */
function inFamilies(graphs) {
  const roots = new Set(graphs.filter(({parent}) => !parent).map(({name}) => name));
  return graphs.filter(({parent}) => !roots.has(parent)).flatMap(
      (root) => [root, ...graphs.filter(({parent}) => parent === root.name && roots.has(parent))]);
}

export class GraphList {
  /** @type {GraphInfo[]} */
  graphs = [];
  #hasMore = false;

  /** @param {(name: string) => void} onChoose */
  constructor(onChoose) {
    this.onChoose = onChoose;
  }

  async refresh() {
    const prefix = input('filter').value.trim();
    const page = await call('ListGraphs', {prefix, page_size: PAGE_SIZE});
    if (prefix !== input('filter').value.trim()) return;
    this.graphs = inFamilies(page.graphs);
    this.#hasMore = Boolean(page.next_page_token);
  }

  /** @param {string} open The name of the open graph. */
  render(open) {
    const note = this.#hasMore ? 'There are more. Type the start of a name.' :
      this.graphs.length > 0 ? '' :
      input('filter').value ? 'No name starts with that.' : 'There are no graphs yet.';
    show(byId('graph-list'), [this.graphs, open, note], () => [
      ...this.graphs.map((info) => this.#item(info, info.name === open)),
      note && element('li', {className: 'hint'}, note),
    ]);
  }

  /** @param {GraphInfo} info @param {boolean} isOpen */
  #item(info, isOpen) {
    const [label, tone] = state(info);
    const title = info.damage || info.index?.detail || '';
    const memory = info.unloaded ? '' : ` · ${bytes(Number(info.graph_bytes))}`;
    return element('li', {className: info.parent ? 'instance' : ''},
        element('button', {ariaCurrent: String(isOpen), onclick: () => this.onChoose(info.name)},
            element('b', {}, info.name),
            info.parent && element('span', {}, `Instance of ${info.parent}`),
            element('span', {}, size(info)),
            element('span', {className: 'facts'}, `v${info.version}${memory}`,
                element('span', {className: `badge ${tone}`, title}, label))));
  }
}

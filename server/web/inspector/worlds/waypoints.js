// A waypoint graph.

import {Y_DOWN, Y_UP, Z_UP} from './axes.js';
import {boundsOf, distance, mayCross, segmentsMeet} from './geometry.js';
import {layOut} from '../layout.js';
import {tintPainter, waypointPainter} from '../drawing/waypoint_painter.js';

/** @import {Spot} from './geometry.js' */
/** @import {Cover, Edit, GraphEdge, GraphNode, GraphPart, NodePair} from '../messages.js' */
/** @import {Paint, PathPoint, Place, Point} from '../messages.js' */
/** @import {Pen} from '../drawing/pen.js' */
/** @import {DrawnLink, Painter, Shape, Stroke, Terrain, Tint} from './world.js' */

/**
 * @typedef {Spot & {id: string, name?: string, position?: Point, edges: Arc[]}} Waypoint With
 *     edges in and out.
 * @typedef {{source: Waypoint, target: Waypoint, cost: number, area: number, needs: number,
 *     oneWay: boolean, hidden: boolean}} Arc An edge; hidden if the one back is drawn for both.
 */

/** @param {Point} a @param {Point} b */
const length = (a, b) => {
  const [source, target] = [a, b].map(Z_UP.project);
  return Math.hypot(distance(source, target), source.height - target.height);
};

/** Without positions, every edge is 1 long. @param {Waypoint} a @param {Waypoint} b */
const span = (a, b) => a.position && b.position ? length(a.position, b.position) : 1;

/** The median cost per unit of length, if any edge has a length. @param {Arc[]} arcs */
function usualRate(arcs) {
  const rates = Float64Array.from(arcs, ({source, target, cost}) => cost / span(source, target))
      .filter(Number.isFinite).sort();
  return rates.at(rates.length >> 1);
}

/** The edges between two nodes, either way. @param {Waypoint} a @param {Waypoint} b */
const joining = (a, b) => (a.edges.length < b.edges.length ? a : b).edges.filter(
    ({source, target}) => (source === a && target === b) || (source === b && target === a));

/** By name, unless typing that would mean another node. @param {Waypoint} node @returns {Place} */
const placeOfNode = ({id, name = ''}) =>
  /\D/.test(name) && name === name.trim() ? {node_name: name} : {node: id};

/** @implements {Shape} */
export class Waypoints {
  kind = /** @type {const} */ ('waypoints');
  spacing = 1;
  bounds = boundsOf([]);
  /** @type {number[][]} */
  floors = [];
  /** @type {DrawnLink[]} */
  links = [];
  /** @type {Map<string, Waypoint>} */
  nodes = new Map();
  /** @type {Set<Arc>} */
  arcs = new Set();
  /** @type {Map<string, string>} */
  #idsByName = new Map();
  #axes = Z_UP;
  /** @type {Painter | null} */
  #painter = null;

  /** @param {Terrain} terrain */
  constructor(terrain) {
    this.terrain = terrain;
  }

  /** A download has all nodes before any edge. @param {GraphPart} part */
  add({waypoints}) {
    if (waypoints?.y_down) this.#axes = Y_DOWN;
    for (const node of waypoints?.nodes ?? []) this.#addNode(node);
    for (const edge of waypoints?.edges ?? []) this.#addEdge(edge);
  }

  finish() {
    const nodes = [...this.nodes.values()];
    if (!nodes[0].position) {
      this.terrain.features.add('no positions');
      const index = new Map(nodes.map((node, i) => [node, i]));
      layOut(nodes, nodes.map((node) =>
        node.edges.map(({source, target}) => index.get(source === node ? target : source) ?? 0)));
    } else {
      // The graph does not say which axis is height, so take the flatter of y and z.
      const {left, right, top, bottom} =
          boundsOf(nodes.map(({position}) => ({u: position?.y ?? 0, v: position?.z ?? 0})));
      if (this.#axes === Y_DOWN) this.terrain.features.add('y down');
      else if (right - left < bottom - top) this.#axes = Y_UP;
      for (const node of nodes) node.v = this.#axes.project(node.position).v;
    }
    const lengths = Float64Array.from(this.arcs, (arc) => distance(arc.source, arc.target)).sort();
    this.spacing = lengths[lengths.length >> 1] || 1;
    this.bounds = boundsOf(nodes, this.spacing / 4);
    for (const arc of this.arcs) this.#pair(arc);
  }

  /** @param {GraphNode} node */
  #addNode({id = '0', name, position}) {
    const {u, v} = this.#axes.project(position);
    this.nodes.set(id, {u, v, id, name, position, edges: []});
    if (name) this.#idsByName.set(name, id);
  }

  /** @param {NodePair} pair */
  #ends({source = '0', target = '0'}) {
    const [a, b] = [this.nodes.get(source), this.nodes.get(target)];
    return a && b ? [a, b] : [];
  }

  /** @param {NodePair} pair */
  #between(pair) {
    const [a, b] = this.#ends(pair);
    return a ? joining(a, b) : [];
  }

  /** @param {GraphEdge} edge */
  #addEdge(edge) {
    const [source, target] = this.#ends(edge);
    const {cost = 0, area = 0, needs = 0} = edge;
    const arc = {source, target, cost, area, needs, oneWay: false, hidden: false};
    this.arcs.add(arc);
    source.edges.push(arc);
    if (target !== source) target.edges.push(arc);
    this.terrain.used.add(area);
    if (needs) this.terrain.features.add('needs');
  }

  /** @param {Arc} arc */
  #pair(arc) {
    const back = joining(arc.source, arc.target).find((other) => other.source === arc.target);
    arc.oneWay = !back;
    arc.hidden = back?.area === arc.area && back.needs === arc.needs &&
        arc.source.id > arc.target.id;
    if (arc.oneWay) this.terrain.features.add('one-way');
  }

  /** @param {Arc} arc */
  #removeEdge(arc) {
    this.arcs.delete(arc);
    for (const end of [arc.source, arc.target]) {
      end.edges = end.edges.filter((other) => other !== arc);
    }
  }

  /** @param {Pen} pen */
  paint(pen) {
    return (this.#painter ??= waypointPainter(this))(pen, null);
  }

  /** @param {Tint} tint */
  tinted(tint) {
    return tintPainter(this, tint);
  }

  /** @param {Spot} spot */
  nearest(spot) {
    let [best] = this.nodes.values();
    let least = Infinity;
    for (const node of this.nodes.values()) {
      const away = distance(node, spot);
      if (away < least) [best, least] = [node, away];
    }
    return best;
  }

  /** @param {Spot} spot */
  placeAt(spot) {
    return placeOfNode(this.nearest(spot));
  }

  /** @param {Place} place */
  locate({node, node_name = '', position}) {
    if (position) return this.#axes.project(position);
    return this.nodes.get(node ?? this.#idsByName.get(node_name) ?? '') ?? null;
  }

  groundAt() {
    return null;
  }

  /** @param {PathPoint} point */
  placeOf({node = '0'}) {
    return {node};
  }

  /** @param {() => number} random */
  somewhere(random) {
    return placeOfNode([...this.nodes.values()][Math.floor(random() * this.nodes.size)]);
  }

  /** @param {Spot} spot */
  describe(spot) {
    const node = this.nearest(spot);
    const out = node.edges.filter(({source}) => source === node).length;
    return `Node ${node.name || node.id}: ${out} out, ${node.edges.length - out} in`;
  }

  /** @param {Stroke} stroke */
  under({spots, reach}) {
    const box = boundsOf(spots, reach);
    /** @type {Map<string, NodePair>} */
    const pairs = new Map();
    for (const {source, target} of this.arcs) {
      if (!mayCross(box, source, target)) continue;
      const ends = [source, target];
      if (spots.some((spot, i) => segmentsMeet([...ends, spots[i - 1] ?? spot, spot], reach))) {
        pairs.set([source.id, target.id].sort().join(), {source: source.id, target: target.id});
      }
    }
    return {edges: [...pairs.values()]};
  }

  /** @param {Cover} cover */
  outlines({edges = []}) {
    return edges.map((pair) => this.#ends(pair)).filter((ends) => ends.length > 0);
  }

  /** A wall removes edges. @param {Cover} cover @param {Paint} paint @returns {Edit[]} */
  paintEdits({edges = []}, {open, area}) {
    return edges.map((pair) => {
      const choice = {...pair, two_way: this.#between(pair).some(({oneWay}) => !oneWay)};
      return open === false ? {remove_edge: choice} : {change_edge: {edges: choice, area}};
    });
  }

  /**
   * Adds the edges that two nodes lack, as dear for their length as those that the nodes have.
   * @param {string} a
   * @param {string} b
   * @returns {Edit[]}
   */
  joinEdits(a, b) {
    const [first, second] = this.#ends({source: a, target: b});
    if (first === second) return [];
    const rate = usualRate([...first.edges, ...second.edges]) ?? usualRate([...this.arcs]) ?? 1;
    const cost = rate * span(first, second);
    return [{source: a, target: b}, {source: b, target: a}]
        .filter((pair) => !this.#between(pair).some(({source}) => source.id === pair.source))
        .map((pair) => ({add_edge: {...pair, cost}}));
  }

  /**
   * Replaces a node with one at `spot`. Each of its edges keeps its cost per unit of length.
   * @param {string} id
   * @param {Spot} spot
   * @returns {Edit[]}
   */
  moveEdits(id, spot) {
    const node = this.nodes.get(id);
    if (!node?.position) return [];
    const old = node.position;
    const position = this.#axes.point(spot, this.#axes.project(old).height);
    const edges = node.edges.map(({source, target, cost, area, needs}) => {
      const other = (source === node ? target : source).position ?? old;
      const stretch = length(old, other) ? length(position, other) / length(old, other) : 1;
      return {add_edge: {source: source.id, target: target.id, cost: cost * stretch, area, needs}};
    });
    return [{remove_node: id}, {add_node: {id, name: node.name, position}}, ...edges];
  }

  /** @param {Edit} edit */
  apply({add_node, remove_node, add_edge, remove_edge, change_edge}) {
    this.#painter = null;
    if (add_node) this.#addNode(add_node);
    if (remove_node) {
      this.nodes.get(remove_node)?.edges.forEach((arc) => this.#removeEdge(arc));
      this.nodes.delete(remove_node);
    }
    if (add_edge) {
      this.#addEdge(add_edge);
      const hadOneWay = this.terrain.features.has('one-way');
      this.#between(add_edge).forEach((arc) => this.#pair(arc));
      // The edge back may be the next edit.
      if (!hadOneWay) this.terrain.features.delete('one-way');
    }
    if (remove_edge) this.#between(remove_edge).forEach((arc) => this.#removeEdge(arc));
    if (change_edge) {
      for (const arc of this.#between(change_edge.edges)) arc.area = change_edge.area ?? arc.area;
      this.terrain.note(change_edge);
    }
  }
}

// What the page needs of a graph, whatever its kind.

import {areaColour} from '../drawing/colours.js';

/** @import {Bounds, Spot} from './geometry.js' */
/** @import {Face} from './navmesh.js' */
/** @import {Pen} from '../drawing/pen.js' */
/** @import {AreaType, Cover, Door, Edit, Paint, PathPoint, Place} from '../messages.js' */

/**
 * @typedef {(pen: Pen, floor: number | null) => Iterable<void>} Painter Draws a layer, and yields
 *     whenever it has done a frame's worth of work. A null floor means all floors.
 * @typedef {{first: string, count: number, shade: number}} Run Nodes with consecutive ids.
 * @typedef {{runs: Run[], palette: string[]}} Tint Colours for nodes.
 * @typedef {Spot & {floor?: number, height?: number, face?: Face}} FloorSpot It has a face if it
 *     was picked in the 3D view.
 * @typedef {{end: Spot, floor?: number, isCovered: boolean}} Leg A part of a route's segment. It is
 *     covered if another floor lies over it.
 * @typedef {{spots: FloorSpot[], size: number, reach: number, floor: number | null}} Stroke A
 *     brush's way, with its size in cells for a grid and its radius in the plane for other graphs.
 * @typedef {{source: FloorSpot, target: FloorSpot, twoWay: boolean, name?: string}} DrawnLink
 * @typedef {Required<Paint> & {needs?: number, obstacle?: string}} Ground
 * @typedef {'dear' | 'cheap' | 'blocked' | 'one-way' | 'needs' | 'no positions' | 'y down'} Feature
 */

/**
 * @typedef {object} Shape The part that differs between grids, waypoint graphs and navmeshes.
 * @property {'grid' | 'waypoints' | 'navmesh'} kind
 * @property {Bounds} bounds
 * @property {number} spacing The typical distance between neighbouring nodes.
 * @property {number[][]} floors The lowest and highest point of each.
 * @property {DrawnLink[]} links
 * @property {(FloorSpot & {name: string})[]} [obstacles] Where to write the name of each.
 * @property {Painter} paint
 * @property {(tint: Tint) => Painter} tinted
 * @property {(spot: FloorSpot, floor: number | null, from?: FloorSpot) => Place} placeAt A marker
 *     that is dragged `from` somewhere keeps to that floor where it can.
 * @property {(from: PathPoint, to: PathPoint) => Leg[]} [legs] Only for a graph with floors.
 * @property {(spot: FloorSpot) => boolean} [isCovered] Whether another floor lies over it.
 * @property {(place: Place) => FloorSpot | null} locate
 * @property {(place: Place) => Ground | null} groundAt Null off the graph, and for a waypoint.
 * @property {(point: PathPoint) => Place} placeOf
 * @property {(random: () => number) => Place} somewhere
 * @property {(spot: FloorSpot, floor: number | null) => string} describe
 * @property {(stroke: Stroke) => Cover} under
 * @property {(door: Door) => FloorSpot[][]} outlines Polygons, or the two ends of edges and links.
 * @property {(cover: Cover, paint: Paint) => Edit[]} paintEdits
 * @property {(edit: Edit) => void} apply Takes the edits that the page makes, but for doors.
 */

/** The area types of a graph, and what else its legend must explain. */
export class Terrain {
  /** @param {AreaType[]} types */
  constructor(types) {
    this.types = new Map(types.map((type) => [type.id ?? 0, type]));
    this.used = new Set([0]);
    /** @type {Set<Feature>} */
    this.features = new Set();
  }

  /** Records that some node or edge is like this. @param {Paint} paint */
  note({area = 0, cost = 1, open = true}) {
    this.used.add(area);
    if (cost !== 1) this.features.add(cost > 1 ? 'dear' : 'cheap');
    if (!open) this.features.add('blocked');
  }

  /** Those that are described or used, in order. */
  areas() {
    return [...new Set([0, ...this.used, ...this.types.keys()])].sort((a, b) => a - b);
  }

  /** @param {number} area */
  name(area) {
    return this.types.get(area)?.name || (area ? `area ${area}` : 'ground');
  }

  /** @param {number} area */
  colour(area) {
    return areaColour(area, this.types.get(area)?.name);
  }

  /** @param {Ground} ground */
  describe({area, cost, open, obstacle}) {
    if (obstacle) return `obstacle ${obstacle}`;
    if (!open) return 'blocked';
    return this.name(area) + (cost === 1 ? '' : `, cost ×${Number(cost.toPrecision(4))}`);
  }
}

/** The page's copy of one version of a graph. */
export class World {
  /** @param {Shape} shape @param {Terrain} terrain @param {Door[]} doors @param {string} version */
  constructor(shape, terrain, doors, version) {
    this.shape = shape;
    this.terrain = terrain;
    this.version = version;
    /** @type {Map<string, Door>} */
    this.doors = new Map(doors.map((door) => [door.name, door]));
    /** A new function after each edit, so that layers know to draw again. @type {Painter} */
    this.painter = shape.paint.bind(shape);
    /** @type {WeakMap<Door, FloorSpot[][]>} */
    this.doorOutlines = new WeakMap();
  }

  /** @param {Door} door */
  outlinesOf(door) {
    const outlines = this.doorOutlines.get(door) ?? this.shape.outlines(door);
    this.doorOutlines.set(door, outlines);
    return outlines;
  }

  /** Repeats edits that the server has made. @param {Edit[]} edits @param {string} version */
  apply(edits, version) {
    for (const edit of edits) {
      const door = this.doors.get(edit.open_door ?? edit.shut_door ?? '');
      if (door) {
        door.shut = 'shut_door' in edit;
      } else if (edit.put_door) {
        this.doors.set(edit.put_door.name, edit.put_door);
      } else if (edit.remove_door) {
        this.doors.delete(edit.remove_door);
      } else {
        this.shape.apply(edit);
        this.painter = this.shape.paint.bind(this.shape);
        if (edit.add_node) this.doorOutlines = new WeakMap();
      }
    }
    this.version = version;
  }
}

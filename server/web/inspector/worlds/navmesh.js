// A navmesh, seen from above.

import {Y_UP, Z_UP} from './axes.js';
import {FaceIndex, divideIntoFloors} from './floors.js';
import {boundsOf, contains, distance, segmentsMeet, turn} from './geometry.js';
import {paintNavmesh, tintNavmesh} from '../drawing/navmesh_painter.js';

/** @import {Bounds, Spot} from './geometry.js' */
/** @import {Box, Cover, Edit, GraphPart, Link, Paint, PathPoint, Place} from '../messages.js' */
/** @import {Pen} from '../drawing/pen.js' */
/** @import {DrawnLink, Shape, Stroke, Terrain, Tint} from './world.js' */

/**
 * @typedef {Spot & {height: number}} Corner
 * @typedef {Corner & Required<Paint> & {id: number, corners: Corner[], joined: boolean[],
 *     bounds: Bounds, low: number, high: number, floor: number}} Face A polygon, at its centre.
 */

/** @param {number} value */
const rounded = (value) => Number(value.toFixed(3));

/** The height of a polygon at a spot in it. @param {Face} face @param {Spot} spot */
function heightAt({corners, height}, spot) {
  for (let i = 2; i < corners.length; i++) {
    const [a, b, c] = [corners[0], corners[i - 1], corners[i]];
    if (!contains([a, b, c], spot)) continue;
    const weighted =
        turn(b, c, spot) * a.height + turn(c, a, spot) * b.height + turn(a, b, spot) * c.height;
    return weighted / turn(a, b, c);
  }
  return height;
}

/**
 * Whether a side of `outline` has all of `other` beyond it.
 * @param {Spot[]} outline
 * @param {Spot[]} other
 */
const separates = (outline, other) => outline.some((a, i) => {
  const b = outline[(i + 1) % outline.length];
  const inward = Math.sign(outline.reduce((sum, corner) => sum + turn(a, b, corner), 0));
  return inward !== 0 && other.every((corner) => turn(a, b, corner) * inward <= 0);
});

/** @implements {Shape} */
export class Navmesh {
  kind = /** @type {const} */ ('navmesh');
  spacing = 1;
  bounds = boundsOf([]);
  /** @type {number[][]} */
  floors = [];
  /** @type {DrawnLink[]} */
  links = [];
  /** By id. @type {Face[]} */
  faces = [];
  /** By height. @type {Face[]} */
  rising = [];
  /** @type {Link[][]} */
  #links = [];
  #index = new FaceIndex([], this.bounds);

  /** @param {string | undefined} upAxis @param {Terrain} terrain */
  constructor(upAxis, terrain) {
    this.axes = upAxis === 'UP_AXIS_Y' ? Y_UP : Z_UP;
    this.terrain = terrain;
  }

  /** A download has all polygons before any join. @param {GraphPart} part */
  add({navmesh}) {
    for (const {corners: points, area = 0, cost = 1, blocked} of navmesh?.polygons ?? []) {
      const corners = points.map(this.axes.project);
      const heights = corners.map(({height}) => height);
      const [u, v, height] = /** @type {const} */ (['u', 'v', 'height']).map(
          (axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
      const face = {
        id: this.faces.length, u, v, height, corners, area, cost, open: !blocked, floor: 0,
        joined: corners.map(() => false), bounds: boundsOf(corners),
        low: Math.min(...heights), high: Math.max(...heights),
      };
      this.faces.push(face);
      this.terrain.note(face);
    }
    for (const {polygon = 0, side = 0, other_polygon = 0, other_side = 0} of navmesh?.joins ?? []) {
      this.faces[polygon].joined[side] = this.faces[other_polygon].joined[other_side] = true;
    }
    this.#links.push(navmesh?.links ?? []);
  }

  finish() {
    const {faces} = this;
    this.bounds = boundsOf(faces.flatMap(({corners}) => corners));
    const sizes = Float64Array.from(faces, (face) => 2 * distance(face, face.corners[0])).sort();
    this.spacing = sizes[sizes.length >> 1] || 1;
    this.rising = [...faces].sort((a, b) => a.height - b.height);
    this.#index = new FaceIndex(faces, this.bounds);
    this.floors = divideIntoFloors(this.rising, this.#index);
    this.links = this.#links.flat().map(({source, target, two_way = false}) =>
      ({source: this.#onFloor(source), target: this.#onFloor(target), twoWay: two_way}));
  }

  /** @param {Pen} pen @param {number | null} floor */
  paint(pen, floor) {
    return paintNavmesh(this, pen, floor);
  }

  /** @param {Tint} tint */
  tinted(tint) {
    return (/** @type {Pen} */ pen, /** @type {number | null} */ floor) =>
      tintNavmesh(this, tint, pen, floor);
  }

  /** The polygon that shows at a spot. @param {Spot} spot @param {number | null} floor */
  #topAt(spot, floor) {
    return this.#index.at(spot)
        .filter((face) => face.floor <= (floor ?? Infinity))
        .sort((a, b) => b.height - a.height)
        .at(0);
  }

  /** @param {Place['position']} position */
  #onFloor(position) {
    const spot = this.axes.project(position);
    const away = (/** @type {Face} */ face) => Math.abs(heightAt(face, spot) - spot.height);
    const touching = this.#touching([spot], this.spacing / 100);
    return {...spot, floor: touching.sort((a, b) => away(a) - away(b)).at(0)?.floor};
  }

  /** @param {Spot[]} spots @param {number} reach */
  #touching(spots, reach) {
    return this.#index.near(boundsOf(spots, reach)).filter(({corners}) => spots.some((spot, i) =>
      contains(corners, spot) || corners.some((corner, side) => segmentsMeet(
          [corner, corners[(side + 1) % corners.length], spots[i - 1] ?? spot, spot], reach))));
  }

  /** @param {Spot} spot @param {number | null} floor */
  placeAt(spot, floor) {
    const top = this.#topAt(spot, floor);
    const height = top ? heightAt(top, spot) : this.faces
        .filter((face) => face.floor === (floor ?? face.floor))
        .reduce((a, b) => distance(a, spot) <= distance(b, spot) ? a : b).height;
    return {position: this.axes.point({u: rounded(spot.u), v: rounded(spot.v)}, rounded(height))};
  }

  /** @param {Place} place */
  locate({node, position}) {
    return node ? this.faces.at(+node) ?? null : this.#onFloor(position);
  }

  /** Only a node can be blocked, as a position is moved to open ground. @param {Place} place */
  groundAt({node}) {
    return node ? this.faces.at(+node) ?? null : null;
  }

  /** @param {PathPoint} point */
  placeOf({x, y, z}) {
    return {position: {x, y, z}};
  }

  /** @param {() => number} random */
  somewhere(random) {
    const face = this.faces[Math.floor(random() * this.faces.length)];
    return this.placeAt(face, face.floor);
  }

  /** @param {Spot} spot @param {number | null} floor */
  describe(spot, floor) {
    const face = this.#topAt(spot, floor);
    if (!face) return '';
    const height = heightAt(face, spot).toFixed(1);
    return `Polygon ${face.id}, height ${height}: ${this.terrain.describe(face)}`;
  }

  /** A small box through the centre of each polygon that shows. @param {Stroke} stroke */
  under({spots, reach, floor}) {
    const shown = this.#touching(spots, reach).filter((face) => floor === null ?
      [face, ...spots].some((spot) => this.#topAt(spot, null) === face) :
      face.floor === floor);
    const size = this.spacing / 1e4;
    const volumes = shown.map(({u, v, low, high}) => {
      const a = this.axes.point({u: u - size, v: v - size}, low - size);
      const b = this.axes.point({u: u + size, v: v + size}, high + size);
      const [min, max] = [Math.min, Math.max].map((pick) => ({
        x: pick(a.x ?? 0, b.x ?? 0), y: pick(a.y ?? 0, b.y ?? 0), z: pick(a.z ?? 0, b.z ?? 0),
      }));
      return {min, max};
    });
    return {volumes};
  }

  /** @param {Box} volume */
  #reachingInto({min, max}) {
    const [a, b] = [min, max].map(this.axes.project);
    const box = [a, {u: a.u, v: b.v}, b, {u: b.u, v: a.v}];
    return this.#index.near(boundsOf(box)).filter(({corners, low, high}) =>
      low <= b.height && high >= a.height && !separates(corners, box) && !separates(box, corners));
  }

  /** @param {Cover} cover */
  outlines({volumes = []}) {
    return [...new Set(volumes.flatMap((volume) => this.#reachingInto(volume)))].map(
        ({corners, floor}) => corners.map((corner) => ({...corner, floor})));
  }

  /** @param {Cover} cover @param {Paint} paint */
  paintEdits({volumes = []}, paint) {
    return volumes.map((volume) => ({paint_polygons: {volume, ...paint}}));
  }

  /** @param {Edit} edit */
  apply({paint_polygons}) {
    if (!paint_polygons) return;
    const {volume, ...paint} = paint_polygons;
    for (const face of this.#reachingInto(volume)) Object.assign(face, paint);
    this.terrain.note(paint);
  }
}

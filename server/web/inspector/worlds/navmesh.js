// A navmesh.

import {Y_UP, Z_UP} from './axes.js';
import {groundOf, paintWhole} from './cuts.js';
import {FaceIndex, divideIntoFloors} from './floors.js';
import {between, boundsOf, clamp, contains, distance, segmentsMeet} from './geometry.js';
import {paintNavmesh, tintNavmesh} from '../drawing/navmesh_painter.js';
import {groundInside, reachesIntoBox, solidOf} from './solids.js';
import {along, centreOf, heightAt, nearestOnSides, packDetail} from './surface.js';

/** @import {Bounds, Spot} from './geometry.js' */
/** @import {Cover, Door, Edit, GraphPart, Link, Paint} from '../messages.js' */
/** @import {PathPoint, Place, Volume} from '../messages.js' */
/** @import {Cut} from './cuts.js' */
/** @import {Pen} from '../drawing/pen.js' */
/** @import {Corner, Surface} from './surface.js' */
/** @import {DrawnLink, FloorSpot, Leg, Shape, Stroke, Terrain, Tint} from './world.js' */

/**
 * @typedef {Corner & Surface & Required<Paint> & {id: number, needs: number, joined: boolean[],
 *     bounds: Bounds, floor: number, cuts?: Cut[]}} Face A polygon, at its centre.
 * @typedef {Corner & {face: Face, floor: number}} Picked A point on a polygon's surface.
 * @typedef {{face: Face, outlines: Spot[][]}} Part What a shape holds of one polygon.
 */

const MAX_SAMPLES_A_SEGMENT = 32;

/** @param {number} value */
const rounded = (value) => Number(value.toFixed(3));

/** @template T @param {T[]} items @param {(item: T) => number} score */
const least = (items, score) => items.length === 0 ?
  undefined :
  items.reduce((a, b) => score(a) <= score(b) ? a : b);

/** @param {Face[]} faces @param {Spot} spot @param {number} height */
const nearestInHeight = (faces, spot, height) =>
  least(faces, (face) => Math.abs(heightAt(face, spot) - height));

/** How many parts of about `step` a segment has. @param {Spot} a @param {Spot} b */
const partsOf = (a, b, /** @type {number} */ step) =>
  clamp(Math.ceil(distance(a, b) / step), 1, MAX_SAMPLES_A_SEGMENT);

/** @implements {Shape} */
export class Navmesh {
  kind = /** @type {const} */ ('navmesh');
  spacing = 1;
  bounds = boundsOf([]);
  /** @type {number[][]} */
  floors = [];
  /** @type {(DrawnLink & {source: Corner, target: Corner})[]} */
  links = [];
  /** By id. @type {Face[]} */
  faces = [];
  /** By height. @type {Face[]} */
  rising = [];
  /** @type {(FloorSpot & {name: string, volume: Volume, parts: Part[]})[]} */
  obstacles = [];
  /** Those that have cuts. @type {Set<Face>} */
  cutFaces = new Set();
  /** Those that the page's edits have changed, in order. @type {Face[]} */
  repainted = [];
  /** @type {(Link & {name?: string})[][]} */
  #links = [];
  /** What is laid over the polygons once all have come. @type {GraphPart[]} */
  #overlays = [];
  #index = new FaceIndex([], this.bounds);

  /** @param {string | undefined} upAxis @param {Terrain} terrain */
  constructor(upAxis, terrain) {
    this.axes = upAxis === 'UP_AXIS_Y' ? Y_UP : Z_UP;
    this.terrain = terrain;
    // MMO tiles have no polygon of area 0.
    terrain.used.clear();
  }

  /** A download has all polygons before any join. @param {GraphPart} part */
  add({navmesh, obstacles, painted_areas, named_links = []}) {
    for (const polygon of navmesh?.polygons ?? []) {
      const {area = 0, cost = 1, needs = 0, blocked} = polygon;
      const corners = polygon.corners.map(this.axes.project);
      const detail = packDetail((polygon.detail ?? []).map(this.axes.project));
      const {u, v} = centreOf(corners);
      const face = {
        id: this.faces.length, u, v, height: heightAt({corners, detail}, {u, v}), corners, detail,
        area, cost, needs, open: !blocked, floor: 0, joined: corners.map(() => false),
        bounds: boundsOf(corners),
      };
      this.faces.push(face);
      this.terrain.note(face);
    }
    for (const {polygon = 0, side = 0, other_polygon = 0, other_side = 0} of navmesh?.joins ?? []) {
      this.faces[polygon].joined[side] = this.faces[other_polygon].joined[other_side] = true;
    }
    // A link that has lost its ground leads nowhere.
    const attached = named_links.filter(({may_be_detached}) => !may_be_detached);
    this.#links.push(navmesh?.links ?? [], attached.map(({name, link}) => ({...link, name})));
    this.#overlays.push({obstacles, painted_areas});
  }

  finish() {
    const {faces} = this;
    this.bounds = boundsOf(faces.flatMap(({corners}) => corners));
    const sizes = Float64Array.from(faces, (face) => 2 * distance(face, face.corners[0])).sort();
    this.spacing = sizes[sizes.length >> 1] || 1;
    this.rising = [...faces].sort((a, b) => a.height - b.height);
    this.#index = new FaceIndex(faces, this.bounds);
    this.floors = divideIntoFloors(this.rising, this.#index);
    this.links = this.#links.flat().map(({source, target, two_way = false, name}) =>
      ({source: this.#onFloor(source), target: this.#onFloor(target), twoWay: two_way, name}));
    const overlays = this.#overlays.splice(0);
    for (const {shape, cut, ...change} of overlays.flatMap((part) => part.painted_areas ?? [])) {
      if (cut) this.#cut(shape, change);
      else this.#reachingInto(shape).forEach((face) => paintWhole(face, change));
      this.terrain.note(change);
    }
    for (const {name, shape} of overlays.flatMap((part) => part.obstacles ?? [])) {
      const parts = this.#cut(shape, {obstacle: name});
      const top = least(parts.flatMap(({outlines}) => outlines.flat()), ({v}) => v);
      if (!top) continue;
      const {floor} = parts[0].face;
      this.obstacles.push({name, u: top.u, v: top.v, floor, volume: shape, parts});
    }
  }

  /** @param {Volume} volume @param {Cut['change']} change */
  #cut(volume, change) {
    const parts = this.#partsInside(volume);
    for (const {face, outlines} of parts) {
      (face.cuts ??= []).push({outlines, change});
      this.cutFaces.add(face);
    }
    return parts;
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
    const shown = this.#index.at(spot).filter((face) => face.floor <= (floor ?? Infinity));
    return least(shown, (face) => -heightAt(face, spot));
  }

  /** What counts as the same place, or the same height. */
  get #slack() {
    return this.spacing / 100;
  }

  /** The polygon at a point that is nearest in height. @param {Corner} point */
  faceAt(point) {
    return nearestInHeight(this.#touching([point], this.#slack), point, point.height);
  }

  /** @param {Place['position']} position */
  #onFloor(position) {
    const point = this.axes.project(position);
    return {...point, floor: this.faceAt(point)?.floor};
  }

  /** @param {Spot[]} spots @param {number} reach */
  #touching(spots, reach) {
    return this.#index.near(boundsOf(spots, reach)).filter(({corners}) => spots.some((spot, i) =>
      contains(corners, spot) || corners.some((corner, side) => segmentsMeet(
          [corner, corners[(side + 1) % corners.length], spots[i - 1] ?? spot, spot], reach))));
  }

  /** @param {FloorSpot} spot @param {number | null} floor @param {FloorSpot} [from] */
  placeAt(spot, floor, from) {
    const here = this.#index.at(spot);
    const kept = here.filter((face) => face.floor === from?.floor);
    const ground = from?.height === undefined ?
      this.#topAt(spot, floor) :
      nearestInHeight(kept.length > 0 ? kept : here, spot, from.height);
    const wanted = from?.floor ?? floor;
    const face = spot.face ?? ground ?? least(
        this.faces.filter((other) => other.floor === (wanted ?? other.floor)),
        (other) => distance(other, spot));
    const height = face ? heightAt(face, spot) : 0;
    return {position: this.axes.point({u: rounded(spot.u), v: rounded(spot.v)}, rounded(height))};
  }

  /** @param {Place} place */
  locate({node, position}) {
    if (node) return this.faces.at(+node) ?? null;
    return position ? this.#onFloor(position) : null;
  }

  /** @param {Place} place */
  groundAt({node, position}) {
    const point = node ? this.faces.at(+node) : this.axes.project(position);
    const face = point && this.faceAt(point);
    return face ? groundOf(face, point) : null;
  }

  /** @param {PathPoint} point */
  placeOf({x, y, z}) {
    return {position: {x, y, z}};
  }

  /** @param {PathPoint} from @param {PathPoint} to @returns {Leg[]} */
  legs(from, to) {
    const [a, b] = [from, to].map(this.axes.project);
    // A point names the polygon that the way to it ends in.
    const last = this.faces[Number(to.node ?? 0)];
    const parts = partsOf(a, b, this.spacing / 16);
    return Array.from({length: parts}, (_, i) => {
      const middle = along(a, b, (i + 0.5) / parts);
      const isInLast = last && (contains(last.corners, middle) ||
          distance(nearestOnSides([last.corners], middle), middle) <= this.#slack);
      const face = isInLast ? last : this.faceAt(middle);
      const isCovered = Boolean(
          face && this.isCovered({...middle, floor: face.floor, height: heightAt(face, middle)}));
      return {end: between(a, b, (i + 1) / parts), floor: face?.floor, isCovered};
    });
  }

  /** @param {FloorSpot} spot */
  isCovered(spot) {
    const top = this.#topAt(spot, null);
    return Boolean(top && top.floor !== spot.floor &&
        heightAt(top, spot) > (spot.height ?? 0) + this.#slack);
  }

  /** @param {() => number} random */
  somewhere(random) {
    const face = this.faces[Math.floor(random() * this.faces.length)];
    return this.placeAt(face, face.floor);
  }

  /** @param {FloorSpot} spot @param {number | null} floor */
  describe(spot, floor) {
    const face = spot.face ?? this.#topAt(spot, floor);
    if (!face) return '';
    const height = heightAt(face, spot).toFixed(1);
    return `Polygon ${face.id}, height ${height}: ${this.terrain.describe(groundOf(face, spot))}`;
  }

  /** Whether no floor hides a polygon where a brush meets it. @param {Face} face */
  #showsAlong(face, /** @type {Spot[]} */ way) {
    if (this.floors.length < 2) return true;
    const shows = (/** @type {Spot} */ spot) => this.#topAt(spot, null)?.floor === face.floor;
    const inside = way.filter((spot) => contains(face.corners, spot));
    if (inside.length > 0) return inside.some(shows);
    const brushed = way.map((spot) => ({spot, side: nearestOnSides([face.corners], spot)}));
    const nearest = least(brushed, ({spot, side}) => distance(spot, side));
    return nearest && shows(between(nearest.side, face, 0.01));
  }

  /** The polygons that show under a brush on the flat map. @param {Stroke} stroke */
  #brushedFromAbove({spots, reach, floor}) {
    const way = spots.flatMap((to, i) => {
      const from = spots[i - 1] ?? to;
      const parts = partsOf(from, to, reach);
      return Array.from({length: parts}, (_, part) => between(from, to, (part + 1) / parts));
    });
    return this.#touching(spots, reach).filter(
        (face) => floor === null ? this.#showsAlong(face, way) : face.floor === floor);
  }

  /** The polygons within a brush's reach of points picked in 3D. @param {Stroke} stroke */
  #brushedIn3d({spots, reach}) {
    return [...new Set(spots.flatMap((spot) => this.#touching([spot], reach).filter(
        (face) => Math.abs(heightAt(face, spot) - (spot.height ?? 0)) <= reach + this.#slack)))];
  }

  /** A small box round the centre of each polygon that shows. @param {Stroke} stroke */
  under(stroke) {
    const shown = stroke.spots[0].face ? this.#brushedIn3d(stroke) : this.#brushedFromAbove(stroke);
    const size = this.spacing / 1e4;
    const volumes = shown.map(({u, v, height}) => {
      const a = this.axes.point({u: u - size, v: v - size}, height - this.#slack);
      const b = this.axes.point({u: u + size, v: v + size}, height + this.#slack);
      const [min, max] = [Math.min, Math.max].map((pick) => ({
        x: pick(a.x ?? 0, b.x ?? 0), y: pick(a.y ?? 0, b.y ?? 0), z: pick(a.z ?? 0, b.z ?? 0),
      }));
      return {min, max};
    });
    return {volumes};
  }

  /** @param {Volume} volume */
  #partsInside(volume) {
    const solid = solidOf(volume, this.axes, this.bounds);
    return this.#index.near(boundsOf(solid.outline))
        .map((face) => ({face, outlines: groundInside(face, solid)}))
        .filter(({outlines}) => outlines.length > 0);
  }

  /** @param {Volume} volume */
  #reachingInto(volume) {
    if (!volume.box) return this.#partsInside(volume).map(({face}) => face);
    const solid = solidOf(volume, this.axes, this.bounds);
    return this.#index.near(boundsOf(solid.outline)).filter((face) => reachesIntoBox(face, solid));
  }

  /** @param {Door} door @returns {Part[]} */
  partsOfDoor({volumes = [], shapes = [], cut}) {
    const all = [...volumes.map((box) => ({box})), ...shapes];
    return cut ?
      all.flatMap((volume) => this.#partsInside(volume)) :
      [...new Set(all.flatMap((volume) => this.#reachingInto(volume)))].map(
          (face) => ({face, outlines: [face.corners]}));
  }

  /** @param {Door} door */
  outlines(door) {
    const covered = new Set(door.links);
    return [
      ...this.partsOfDoor(door).flatMap(({face: {floor}, outlines}) =>
        outlines.map((outline) => outline.map((corner) => ({...corner, floor})))),
      ...this.links.filter(({name}) => name && covered.has(name)).map(
          ({source, target}) => [source, target]),
    ];
  }

  /** @param {Cover} cover @param {Paint} paint */
  paintEdits({volumes = []}, paint) {
    return volumes.map((volume) => ({paint_polygons: {volume, ...paint}}));
  }

  /** @param {Edit} edit */
  apply({paint_polygons}) {
    if (!paint_polygons) return;
    const {volume, ...paint} = paint_polygons;
    for (const face of this.#reachingInto({box: volume})) {
      paintWhole(face, paint);
      this.repainted.push(face);
    }
    this.terrain.note(paint);
  }
}

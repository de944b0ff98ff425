// What is drawn over the map in every frame: doors, links, names, the route and its ends.

import {DOOR, GOAL, INK, LINK, OBSTACLE, ROUTE, START, TRAIL} from './colours.js';
import {between, boundsOf, mayCross, overlap} from '../worlds/geometry.js';
import {decimal} from '../words.js';

/** @import {Lesson, PathPoint} from '../messages.js' */
/** @import {Pen} from './pen.js' */
/** @import {Probe} from '../probe.js' */
/** @import {FloorSpot, Leg, Shape, World} from '../worlds/world.js' */

export const MARKER_RADIUS = 10;
const WHITE = '#ffffff';

/** @param {FloorSpot} spot @param {number | null} floor */
export const isOnFloor = (spot, floor) => floor === null || (spot.floor ?? floor) === floor;

/** @param {Pen} pen @param {Shape} shape @param {number} count */
const hasRoomForNames = (pen, shape, count) => count <= 12 || shape.spacing * pen.view.scale > 24;

/** @param {Pen} pen @param {Shape} shape @param {number | null} floor */
export function nameObstacles(pen, shape, floor) {
  const {obstacles = []} = shape;
  if (!hasRoomForNames(pen, shape, obstacles.length)) return;
  for (const obstacle of obstacles) {
    if (!isOnFloor(obstacle, floor) || !mayCross(pen.view, obstacle, obstacle)) continue;
    pen.label(obstacle.name, obstacle, OBSTACLE, {raise: 9, halo: true});
  }
}

/** @param {Pen} pen @param {World} world @param {number | null} floor */
export function drawDoors(pen, world, floor) {
  for (const door of world.doors.values()) {
    const outlines = world.outlinesOf(door).filter(
        (outline) => isOnFloor(outline[0], floor) && overlap(pen.view, boundsOf(outline)));
    if (outlines.length === 0) continue;
    const areas = outlines.filter(({length}) => length > 2);
    if (areas.length > 0) {
      areas.forEach((outline) => pen.outline(outline));
      pen.draw(door.shut ? {fill: DOOR, stroke: DOOR, width: 1.5} : {fill: `${DOOR}22`});
      if (!door.shut) pen.border(areas, DOOR, 1.5);
    }
    for (const [a, b, more] of outlines) if (!more) pen.disc(between(a, b, 0.5), 6);
    pen.draw({fill: door.shut ? DOOR : WHITE, stroke: DOOR, width: 2});
    if (hasRoomForNames(pen, world.shape, world.doors.size)) {
      const {left, right, top, bottom} = boundsOf(outlines.flat());
      const v = areas.length > 0 ? top : (top + bottom) / 2;
      pen.label(door.name, {u: (left + right) / 2, v}, DOOR, {raise: 14, halo: true});
    }
  }
}

/** @param {Pen} pen @param {Shape} shape @param {number | null} floor */
export function drawLinks(pen, shape, floor) {
  for (const {source, target, twoWay, name} of shape.links) {
    const isHere = isOnFloor(source, floor) || isOnFloor(target, floor);
    if (!isHere || !mayCross(pen.view, source, target)) continue;
    pen.line([source, target]).draw({stroke: LINK, width: 1.5, dash: [4, 3]});
    if (twoWay) pen.arrowhead(target, source);
    pen.arrowhead(source, target).draw({stroke: LINK, width: 1.5});
    if (name && hasRoomForNames(pen, shape, shape.links.length)) {
      pen.label(name, between(source, target, 0.5), LINK, {raise: -14, halo: true});
    }
  }
}

/** @type {WeakMap<PathPoint, FloorSpot | null>} */
const located = new WeakMap();

/** @param {Shape} shape @param {PathPoint} point */
function locate(shape, point) {
  if (!located.has(point)) located.set(point, shape.locate(shape.placeOf(point)));
  return located.get(point);
}

/** By the point that they lead to. @type {WeakMap<PathPoint, Leg[]>} */
const knownLegs = new WeakMap();

/** @param {Shape} shape @param {PathPoint} from @param {PathPoint} to */
function legsOf(shape, from, to) {
  if (!shape.legs || shape.floors.length < 2 || to.link) return null;
  const legs = knownLegs.get(to) ?? shape.legs(from, to);
  knownLegs.set(to, legs);
  return legs;
}

/**
 * Links are dashed, and what is on or under other floors is thin and dotted.
 * @param {Pen} pen
 * @param {Shape} shape
 * @param {number | null} floor
 * @param {PathPoint[]} points
 * @param {string} stroke
 */
function drawWay(pen, shape, floor, points, stroke) {
  /** @type {Record<'walk' | 'link' | 'elsewhere', FloorSpot[][]>} */
  const lines = {walk: [], link: [], elsewhere: []};
  /** @param {keyof lines} kind @param {FloorSpot} a @param {FloorSpot} b */
  const add = (kind, a, b) => {
    const last = lines[kind].at(-1);
    if (last?.at(-1) === a) last.push(b);
    else lines[kind].push([a, b]);
  };
  for (let i = 1; i < points.length; i++) {
    const [a, b] = [locate(shape, points[i - 1]), locate(shape, points[i])];
    if (!a || !b || !mayCross(pen.view, a, b)) continue;
    const legs = legsOf(shape, points[i - 1], points[i]);
    if (!legs) {
      const isHere = isOnFloor(a, floor) || isOnFloor(b, floor);
      add(!isHere ? 'elsewhere' : points[i].link ? 'link' : 'walk', a, b);
    }
    legs?.forEach((leg, n) => {
      const isHere = floor === null ? !leg.isCovered : (leg.floor ?? floor) === floor;
      add(isHere ? 'walk' : 'elsewhere', legs[n - 1]?.end ?? a, legs[n + 1] ? leg.end : b);
    });
  }
  for (const [group, style] of /** @type {const} */ ([
    [lines.elsewhere, {stroke, width: 1.5, dash: [2, 4]}],
    [[...lines.walk, ...lines.link], {stroke: WHITE, width: 5.5, dash: []}],
    [lines.walk, {stroke, width: 3, dash: []}],
    [lines.link, {stroke, width: 3, dash: [6, 4]}],
  ])) {
    group.forEach((line) => pen.line(line));
    pen.draw({...style, dash: [...style.dash]});
  }
}

/** @param {Pen} pen @param {Shape} shape @param {number | null} floor @param {Lesson[]} lessons */
function drawLessons(pen, shape, floor, lessons) {
  const gap = shape.spacing * pen.view.scale;
  if (gap < 24) return;
  // Clear of the trail, and of a waypoint's id.
  const raise = shape.kind === 'waypoints' ? -16 : Math.min(gap * 0.3, 16);
  const style = {font: gap < 40 ? '9px' : '11px', halo: true, raise};
  for (const {node = '0', cost = 0} of lessons) {
    const spot = shape.locate({node});
    if (!spot || !mayCross(pen.view, spot, spot) || !isOnFloor(spot, floor)) continue;
    pen.label(Number.isFinite(cost) ? decimal(cost) : '∞', spot, INK, style);
  }
}

/** @param {Pen} pen @param {Shape} shape @param {number | null} floor @param {Probe} probe */
export function drawRoute(pen, shape, floor, {result, walker}) {
  const {points = [], trace} = result?.reply ?? {};
  if (walker) drawWay(pen, shape, floor, walker.trail, TRAIL);
  if (!walker?.arrived) drawWay(pen, shape, floor, points, ROUTE);
  drawLessons(pen, shape, floor, trace?.lessons ?? []);
  const last = walker?.trail.at(-1);
  const here = last && locate(shape, last);
  if (here) pen.disc(here, 7).draw({fill: TRAIL, stroke: WHITE, width: 2});
}

/**
 * @param {Pen} pen
 * @param {'start' | 'goal'} end
 * @param {FloorSpot} spot
 * @param {boolean} isInSight One that is not is hollow.
 */
export function drawEnd(pen, end, spot, isInSight) {
  const [colour, letter] = end === 'start' ? [START, 'S'] : [GOAL, 'G'];
  const [fill, stroke] = isInSight ? [colour, WHITE] : [WHITE, colour];
  pen.disc(spot, MARKER_RADIUS).draw({fill, stroke, width: 2});
  pen.label(letter, spot, stroke, {font: 'bold 12px', raise: -1});
}

// What a drag on the map does, for each tool.

import {DOOR, INK, WALL} from './drawing/colours.js';
import {distance, distanceToSegment, encloses} from './worlds/geometry.js';
import {MARKER_RADIUS, isOnFloor} from './drawing/overlay.js';
import {formatPlace, parsePlace, setView, view} from './drawing/view.js';
import {notify} from './notice.js';
import {Waypoints} from './worlds/waypoints.js';

/** @import {Spot} from './worlds/geometry.js' */
/** @import {Edit, Paint} from './messages.js' */
/** @import {Pen} from './drawing/pen.js' */
/** @import {Session} from './session.js' */
/** @import {FloorSpot, Shape, World} from './worlds/world.js' */

/**
 * @typedef {object} Aim What is under the pointer.
 * @property {FloorSpot | null} spot Null where the 3D view shows no ground.
 * @property {number | null} floor
 * @property {number} pixel The size of a pixel in the plane.
 * @property {(spot: FloorSpot) => number} pixelsTo How far away something is on the screen.
 *
 * @typedef {object} Press
 * @property {Session} session
 * @property {World} world
 * @property {FloorSpot} spot
 * @property {number | null} floor
 * @property {number} pixel
 * @property {boolean} isFinger
 * @property {{size: number, area: number, cost: number}} brush
 *
 * @typedef {object} Action
 * @property {(spot: FloorSpot) => void} move
 * @property {FloorSpot} [held] Where the marker that it drags was.
 * @property {boolean} [isStroke] It acts on all the ground that it passes.
 * @property {() => void} [end]
 * @property {(pen: Pen) => void} [preview]
 *
 * @typedef {object} Tool
 * @property {string} name
 * @property {string} hint
 * @property {{name: string, hint: string}} [in3d]
 * @property {(press: Press) => Action | null} [press] Without it, a drag moves an end or the
 *     camera.
 * @property {(world: World) => boolean} [suits]
 * @property {boolean} [edits]
 */

const BRUSH_PIXELS = 4;
const NODE_REACH_PIXELS = 24;

/** @param {Shape} shape */
export const ends = (shape) => /** @type {const} */ (['start', 'goal']).flatMap((end) => {
  const place = parsePlace(view[end]);
  const spot = place && shape.locate(place);
  return spot ? [{end, spot}] : [];
});

/** The marker that a press takes hold of. @param {World} world @param {Aim} aim */
export const endAt = (world, {pixelsTo}, /** @type {boolean} */ isFinger) => ends(world.shape)
    .filter(({spot}) => pixelsTo(spot) <= MARKER_RADIUS + (isFinger ? 14 : 4))
    .sort((a, b) => pixelsTo(a.spot) - pixelsTo(b.spot))
    .at(0);

/**
 * @param {'start' | 'goal'} end
 * @param {{world: World, floor: number | null}} press
 * @param {FloorSpot} [from] Where the marker was taken hold of.
 * @returns {Action}
 */
const moveEnd = (end, {world: {shape}, floor}, from) => ({
  held: from,
  move(spot) {
    const place = shape.placeAt(spot, floor, from);
    // In 3D the user sees which floor is under the pointer.
    const meant = spot.floor ?? from?.floor ?? floor;
    const reached = shape.locate(place)?.floor ?? meant;
    notify(meant === null || reached === null || reached === meant ? '' :
      `The ${end} is now on floor ${reached + 1}, as floor ${meant + 1} has no ground there.`);
    setView({[end]: formatPlace(place)});
  },
});

/** @param {World} world @param {Aim} aim @param {boolean} isFinger */
export function grabEnd(world, aim, isFinger) {
  const marker = endAt(world, aim, isFinger);
  return marker ? moveEnd(marker.end, {world, floor: aim.floor}, marker.spot) : null;
}

/** @param {'start' | 'goal'} end @param {Press} press @returns {Action} */
function placeEnd(end, press) {
  const {move} = moveEnd(end, press);
  let last = press.spot;
  return {move: (spot) => move(last = spot), end: () => move(last)};
}

/** @param {Press} press @param {Spot[]} spots */
const under = ({world, brush, pixel, floor}, spots) =>
  world.shape.under({spots, size: brush.size, reach: brush.size * BRUSH_PIXELS * pixel, floor});

/** Sends the stroke as it grows. @param {Press} press @param {Paint} paint */
function paint(press, paint) {
  let unsent = [press.spot];
  let isQueued = false;
  let hasMoved = false;
  const send = () => {
    if (isQueued) return;
    isQueued = true;
    press.session.edit((world) => {
      const cover = under({...press, world}, unsent);
      unsent = unsent.slice(-1);
      isQueued = false;
      return world.shape.paintEdits(cover, paint);
    });
  };
  // Nothing is sent at the press itself, which may be the first finger of a pinch.
  return {
    isStroke: true,
    move(/** @type {Spot} */ spot) {
      unsent.push(spot);
      hasMoved = true;
      send();
    },
    end: () => hasMoved || send(),
  };
}

/** @param {Press} press */
function doorAt({world, spot, pixel, floor, isFinger}) {
  const reach = pixel * (isFinger ? 14 : 6);
  const isHit = (/** @type {Spot[]} */ outline) =>
    encloses(outline, spot) ||
    outline.some((a, i) => distanceToSegment(spot, a, outline[(i + 1) % outline.length]) < reach);
  return [...world.doors.values()].find((door) =>
    world.outlinesOf(door).some((outline) => isOnFloor(outline[0], floor) && isHit(outline)));
}

/** @param {string} name @returns {(world: World) => Edit[]} */
export const toggleDoor = (name) => ({doors}) =>
  [doors.get(name)?.shut ? {open_door: name} : {shut_door: name}];

/** @param {Press} press @returns {Action} */
function useDoor(press) {
  const door = doorAt(press);
  if (door) return {move() {}, end: () => press.session.edit(toggleDoor(door.name))};
  const spots = [press.spot];
  return {
    isStroke: true,
    move: (spot) => spots.push(spot),
    preview: (pen) => pen.line(spots).draw({stroke: DOOR, width: 4}),
    end: () => press.session.edit((world) => {
      // The first click of a double click has put a door here meanwhile.
      if (spots.length === 1 && doorAt({...press, world})) return [];
      const cover = under({...press, world}, spots);
      let number = 1;
      while (world.doors.has(`door-${number}`)) number++;
      const isEmpty = Object.values(cover).flat().length === 0;
      return isEmpty ? [] : [{put_door: {name: `door-${number}`, shut: true, ...cover}}];
    }),
  };
}

/**
 * Takes hold of the node under a press, and edits when it is let go elsewhere.
 * @param {Press} press
 * @param {(graph: Waypoints, id: string, spot: Spot) => Edit[]} compose
 * @param {(node: import('./worlds/waypoints.js').Waypoint) => Spot[]} anchors Previews start here.
 * @returns {Action | null}
 */
function dragNode({session, world: {shape}, spot, pixel}, compose, anchors) {
  const node = shape instanceof Waypoints && shape.nearest(spot);
  if (!node || distance(node, spot) > NODE_REACH_PIXELS * pixel) return null;
  let last = spot;
  return {
    move: (to) => last = to,
    preview(pen) {
      for (const anchor of anchors(node)) pen.line([anchor, last]);
      pen.draw({stroke: INK, width: 1.5, dash: [4, 3]});
      pen.disc(last, 5).draw({fill: WALL});
    },
    end: () => session.edit((world) =>
      world.shape instanceof Waypoints && last !== spot ? compose(world.shape, node.id, last) : []),
  };
}

/** @param {World} world */
const isWaypoints = ({shape}) => shape.kind === 'waypoints';

/** @type {Tool[]} */
export const TOOLS = [{
  name: 'Pan',
  hint: 'Drag S or G to move it, and anywhere else to pan. Scroll or pinch to zoom.',
  in3d: {name: 'Orbit', hint: 'Drag S or G to move it, and elsewhere to orbit. Shift-drag pans.'},
}, {
  name: 'Start',
  hint: 'Click where the agent starts.',
  press: (press) => placeEnd('start', press),
}, {
  name: 'Goal',
  hint: 'Click where the agent is to go.',
  press: (press) => placeEnd('goal', press),
}, {
  name: 'Wall',
  hint: 'Drag to block what the brush crosses. Pan with Shift or two fingers.',
  edits: true,
  press: (press) => paint(press, {open: false}),
}, {
  name: 'Erase',
  hint: 'Drag over walls to open them. Pan with Shift or two fingers.',
  edits: true,
  suits: (world) => !isWaypoints(world),
  press: (press) => paint(press, {open: true}),
}, {
  name: 'Join',
  hint: 'Drag from one node to another to join them both ways. Let go elsewhere to cancel.',
  edits: true,
  suits: isWaypoints,
  press: (press) => dragNode(press, (graph, id, spot) => {
    const other = graph.nearest(spot);
    return distance(other, spot) > NODE_REACH_PIXELS * press.pixel ?
      [] :
      graph.joinEdits(id, other.id);
  }, (node) => [node]),
}, {
  name: 'Terrain',
  hint: 'Drag to paint the chosen terrain. Pan with Shift or two fingers.',
  edits: true,
  press: (press) => paint(press, {area: press.brush.area, cost: press.brush.cost}),
}, {
  name: 'Door',
  hint: 'Click a door to open or shut it, or drag across a passage to add one.',
  edits: true,
  press: useDoor,
}, {
  name: 'Move',
  hint: 'Drag a node. The costs of its edges change with their lengths.',
  edits: true,
  suits: (world) => isWaypoints(world) && !world.terrain.features.has('no positions'),
  press: (press) => dragNode(
      press, (graph, id, spot) => graph.moveEdits(id, spot),
      (node) => node.edges.map(({source, target}) => source === node ? target : source)),
}];

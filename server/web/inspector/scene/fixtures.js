// Sketches what stands or lies on a navmesh: cut paint, obstacles, doors and links.

import {DOOR, LINK, OBSTACLE, WALL, withCost} from '../drawing/colours.js';
import {isOnFloor} from '../drawing/overlay.js';
import {inDrawingOrder} from '../worlds/cuts.js';
import {boundsOf} from '../worlds/geometry.js';
import {solidOf} from '../worlds/solids.js';
import {centreOf} from '../worlds/surface.js';
import {arc, closed, convexParts, drapeBorder, drapeOutline, sidesOf} from './draping.js';

/** @import {Volume} from '../messages.js' */
/** @import {Spot} from '../worlds/geometry.js' */
/** @import {Navmesh, Part} from '../worlds/navmesh.js' */
/** @import {Corner} from '../worlds/surface.js' */
/** @import {World} from '../worlds/world.js' */
/** @import {Sketch} from './sketch.js' */

/**
 * @typedef {Corner & {text: string, colour: string, isShut?: boolean}} Label One with `isShut` also
 *     marks a door on a link.
 */

const BALL_RINGS = 12;
const MAX_UPRIGHT_EDGES = 12;

/** @param {Part[]} parts @param {number | null} floor */
const shownParts = (parts, floor) => parts.filter(({face}) => face.floor <= (floor ?? Infinity));

/** @param {Part[]} parts */
const groundOf = (parts) =>
  parts.flatMap(({face, outlines}) => outlines.flatMap((outline) => drapeOutline(face, outline)));

/** @param {Corner[][]} ground */
function heightsOf(ground) {
  const {left, right} = boundsOf(ground.flat().map(({height}) => ({u: height, v: 0})));
  return [left, right];
}

/** @param {Spot[]} outline @param {number} height */
const atHeight = (outline, height) => outline.map(({u, v}) => ({u, v, height}));

/**
 * The faces and edges of a shape that holds some ground, and the middle of its top.
 * @param {Navmesh} mesh
 * @param {Volume} volume
 * @param {Corner[][]} ground
 */
function bodyOf(mesh, volume, ground) {
  const solid = solidOf(volume, mesh.axes, mesh.bounds);
  const {outline, ball} = solid;
  const [lowest, highest] = heightsOf(ground);
  // A shape may reach to any height, and would then hide the level.
  const low = Math.max(solid.low, lowest);
  const high = solid.high - highest > 4 * mesh.spacing ? highest + mesh.spacing : solid.high;
  const rings = !ball ?
    [atHeight(outline, low), atHeight(outline, high)] :
    Array.from({length: BALL_RINGS + 1}, (_, i) => {
      const angle = Math.PI * i / BALL_RINGS;
      return outline.map(({u, v}) => ({
        u: ball.u + (u - ball.u) * Math.sin(angle),
        v: ball.v + (v - ball.v) * Math.sin(angle),
        height: ball.height - ball.radius * Math.cos(angle),
      }));
    });
  const walls = rings.slice(1).flatMap((ring, i) => {
    const under = sidesOf(rings[i]);
    return sidesOf(ring).map(([a, b], side) => [...under[side], b, a]);
  });
  const top = {...centreOf(outline), height: ball ? solid.high : high};
  if (ball) return {faces: walls, edges: [closed(rings[BALL_RINGS / 2])], top};
  const uprights = outline.length > MAX_UPRIGHT_EDGES ? [] : rings[0];
  return {
    faces: [...walls, ...convexParts(outline).map((part) => atHeight(part, high))],
    edges: [...rings.map(closed), ...uprights.map((corner, i) => [corner, rings[1][i]])],
    top,
  };
}

/** @param {Sketch} sketch @param {Navmesh} mesh @param {number | null} floor */
export function sketchCutPaint(sketch, mesh, floor) {
  for (const face of mesh.cutFaces) {
    if (face.floor > (floor ?? Infinity)) continue;
    inDrawingOrder(face).forEach(({outlines, change}, layer) => {
      if (change.obstacle) return;
      const {open, area, cost} = {...face, ...change};
      const colour = open ? withCost(mesh.terrain.colour(area), cost) : WALL;
      // Batches are drawn in any order, so later paint is kept on top by being nearer.
      sketch.fill(groundOf([{face, outlines}]), {colour, pull: layer * mesh.spacing / 500});
    });
  }
  return [];
}

/** @param {Sketch} sketch @param {Navmesh} mesh @param {number | null} floor */
export function sketchObstacles(sketch, mesh, floor) {
  return mesh.obstacles.flatMap(({name, volume, parts}) => {
    const ground = groundOf(shownParts(parts, floor));
    if (ground.length === 0) return [];
    const {faces, edges, top} = bodyOf(mesh, volume, ground);
    sketch.fill(ground, {colour: OBSTACLE, pull: mesh.spacing / 50});
    sketch.fill(faces, {colour: '#b4433c', opacity: 0.55});
    sketch.stroke(edges, {colour: OBSTACLE, width: 1.2});
    return [{...top, text: name, colour: OBSTACLE}];
  });
}

/** @param {Sketch} sketch @param {Navmesh} mesh @param {number | null} floor */
export function sketchLinks(sketch, mesh, floor) {
  return mesh.links.flatMap(({source, target, twoWay, name}) => {
    if (!isOnFloor(source, floor) && !isOnFloor(target, floor)) return [];
    const leap = arc(source, target);
    sketch.stroke([leap], {colour: LINK, width: 2, dash: [6, 4]});
    sketch.stroke([leap], {colour: LINK, width: 1, opacity: 0.4, whereHidden: true});
    // The last stretch before each end that it leads to is thick, as an arrowhead.
    for (const tip of [leap.slice(-3), ...twoWay ? [leap.slice(0, 3).reverse()] : []]) {
      sketch.stroke([tip.slice(0, 2)], {colour: LINK, width: 7});
      sketch.stroke([tip.slice(1)], {colour: LINK, width: 3.5});
    }
    return name ? [{...leap[leap.length >> 1], text: name, colour: LINK}] : [];
  });
}

/** @param {Sketch} sketch @param {World} world @param {Navmesh} mesh @returns {Label[]} */
export function sketchDoors(sketch, world, mesh, /** @type {number | null} */ floor) {
  const pull = mesh.spacing / 60;
  return [...world.doors.values()].flatMap((door) => {
    const {name, shut = false, cut, volumes = [], shapes = [], links = []} = door;
    const label = {text: `${name} (${shut ? 'shut' : 'open'})`, colour: DOOR};
    /** @type {Label[]} */
    const labels = mesh.links.filter((link) => link.name && links.includes(link.name))
        .map(({source, target}) => ({...arc(source, target)[4], ...label, isShut: shut}));
    const parts = shownParts(mesh.partsOfDoor(door), floor);
    const ground = groundOf(parts);
    if (ground.length === 0) return labels;
    sketch.fill(ground, {colour: DOOR, opacity: shut ? 1 : 0.18, pull});
    let [, height] = heightsOf(ground);
    // A door that is not cut takes whole polygons, so its shapes say little of where it is.
    for (const volume of cut ? [...volumes.map((box) => ({box})), ...shapes] : []) {
      const {faces, edges, top} = bodyOf(mesh, volume, ground);
      if (shut) sketch.fill(faces, {colour: '#e08a2e', opacity: 0.55});
      sketch.stroke(edges, {colour: DOOR, width: 1.5, dash: shut ? undefined : [5, 4]});
      height = Math.max(height, top.height);
    }
    const borders = cut ? [] : parts.map(({face}) => drapeBorder(face, face.corners));
    sketch.stroke(borders, {colour: DOOR, width: 1.5});
    return [...labels, {...centreOf(ground.flat()), height, ...label}];
  });
}

// Draws a crowd's agents as discs of their true radius.

import {CROWD} from '../drawing/colours.js';
import {isOnFloor} from '../drawing/overlay.js';
import {unitOf} from './setup.js';

/** @import {Pen} from '../drawing/pen.js' */
/** @import {ScreenPen} from '../scene/scene_overlay.js' */
/** @import {Navmesh} from '../worlds/navmesh.js' */
/** @import {FloorSpot, Shape} from '../worlds/world.js' */
/** @import {Crowd} from './crowd.js' */
/** @import {Member} from './member.js' */

// Far out, a true disc would be too small to find.
const LEAST_PIXELS = 2;
const RIM = Array.from({length: 24}, (_, i) => i * Math.PI / 12)
    .map((angle) => ({u: Math.cos(angle), v: Math.sin(angle)}));

/** One that is out of sight is hollow. @param {Member} member @param {boolean} isInSight */
function styleOf({state, isReturning}, isInSight) {
  const isStuck = state === 'unreachable' || state === 'failed';
  const colour = CROWD[isStuck ? 'stuck' : isReturning ? 'returning' : 'outward'];
  return isInSight ? {fill: colour, stroke: '#ffffff'} : {stroke: colour, width: 1.5};
}

/** @param {Shape} shape @param {Crowd} crowd */
const locateAll = (shape, {members}) => members.flatMap((member) => {
  const spot = shape.locate({position: member.position});
  return spot ? [{member, spot: {height: 0, ...spot}}] : [];
});

/** @param {Pen} pen @param {Shape} shape @param {number | null} floor @param {Crowd} crowd */
export function drawCrowd(pen, shape, floor, crowd) {
  const pixels = Math.max(crowd.radius / unitOf(shape) * pen.view.scale, LEAST_PIXELS);
  for (const {member, spot} of locateAll(shape, crowd)) {
    const isInSight = floor === null ? !shape.isCovered?.(spot) : isOnFloor(spot, floor);
    pen.disc(spot, pixels).draw(styleOf(member, isInSight));
  }
}

/**
 * The discs are drawn over the picture, so that WebGL need not draw the mesh again for each step.
 * @param {ScreenPen} pen
 * @param {Navmesh} mesh
 * @param {Crowd} crowd
 * @param {(spot: FloorSpot) => boolean} isHidden
 */
export function drawCrowdIn3d(pen, mesh, crowd, isHidden) {
  const {camera} = pen;
  const seen = locateAll(mesh, crowd).filter(({spot}) => camera.maySee(spot, crowd.radius));
  seen.sort((a, b) => camera.depthOf(b.spot) - camera.depthOf(a.spot));
  for (const {member, spot} of seen) {
    const radius = Math.max(crowd.radius, LEAST_PIXELS * camera.depthOf(spot) / camera.focalLength);
    const rim = RIM.flatMap(({u, v}) =>
      camera.project({...spot, u: spot.u + u * radius, v: spot.v + v * radius}) ?? []);
    if (rim.length < RIM.length) continue;
    pen.outline(rim.map(({x, y}) => ({u: x, v: y}))).draw(styleOf(member, !isHidden(spot)));
  }
}

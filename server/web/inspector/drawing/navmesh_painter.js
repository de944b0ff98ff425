// Draws a navmesh from the bottom up. With a floor chosen, those under it are faint and those over
// it are left out.

import {LOW_GROUND, OBSTACLE, WALL, mix, withCost} from './colours.js';
import {inDrawingOrder} from '../worlds/cuts.js';
import {clamp, overlap} from '../worlds/geometry.js';

/** @import {Face, Navmesh} from '../worlds/navmesh.js' */
/** @import {Pen} from './pen.js' */
/** @import {Tint} from '../worlds/world.js' */

const FACES_A_FRAME = 1500;
const HEIGHT_SHADES = 12;

/** @param {Navmesh} mesh @param {Pen} pen @param {number | null} floor */
export function* paintNavmesh(mesh, pen, floor) {
  const {rising, terrain} = mesh;
  const top = rising[rising.length - 1].height;
  const depth = top - rising[0].height || 1;
  const gap = mesh.spacing * pen.view.scale;
  const wall = {stroke: WALL, width: clamp(gap / 16, 0.6, 1.5)};
  /** @type {Map<string, {fill: string, stroke: string}>} */
  const styles = new Map();
  /** @param {Face} face */
  const styleOf = ({area, cost, open, height}) => {
    const shade = Math.round((top - height) / depth * HEIGHT_SHADES);
    const key = [area, cost, open, shade].join();
    let style = styles.get(key);
    if (!style) {
      const ground = withCost(terrain.colour(area), cost);
      const fill = open ? mix(ground, LOW_GROUND, 0.7 * shade / HEIGHT_SHADES) : WALL;
      styles.set(key, style = {fill, stroke: mix(fill, WALL, gap < 8 ? 0.06 : 0.18)});
    }
    return style;
  };

  let drawn = 0;
  for (const face of rising) {
    if (floor !== null && face.floor > floor) break;
    if (!overlap(pen.view, face.bounds)) continue;
    const {corners, joined} = face;
    const faint = floor !== null && face.floor < floor;
    pen.outline(corners).draw(faint ? {fill: '#aab5c4', stroke: '#a6b1c1'} : styleOf(face));
    for (const {outlines, change} of faint ? [] : inDrawingOrder(face)) {
      const fill = change.obstacle ? OBSTACLE : styleOf({...face, ...change}).fill;
      outlines.forEach((outline) => pen.outline(outline));
      // The stroke hides the seams between the parts in neighbouring polygons.
      pen.draw({fill, stroke: fill});
    }
    corners.forEach((corner, i) =>
      joined[i] || pen.line([corner, corners[(i + 1) % corners.length]]));
    pen.draw(faint ? {stroke: '#8491a5'} : wall);
    if (++drawn % FACES_A_FRAME === 0) yield;
  }
}

/** @param {Navmesh} mesh @param {Tint} tint @param {Pen} pen @param {number | null} floor */
export function* tintNavmesh(mesh, {runs, palette}, pen, floor) {
  /** @type {Map<Face, string>} */
  const fills = new Map();
  for (const {first, count, shade} of runs) {
    for (const face of mesh.faces.slice(+first, +first + count)) fills.set(face, palette[shade]);
  }
  let drawn = 0;
  for (const face of mesh.rising) {
    if (face.floor !== (floor ?? face.floor) || !overlap(pen.view, face.bounds)) continue;
    const fill = fills.get(face);
    if (!fill && (floor !== null || face.floor === 0)) continue;
    // An untinted polygon hides the tint of those under it.
    pen.context.globalCompositeOperation = fill ? 'source-over' : 'destination-out';
    pen.outline(face.corners).draw({fill: fill ?? WALL});
    // No search enters an obstacle, though it may enter the rest of the polygon.
    pen.context.globalCompositeOperation = 'destination-out';
    for (const {outlines, change} of face.cuts ?? []) {
      if (change.obstacle) outlines.forEach((outline) => pen.outline(outline).draw({fill: WALL}));
    }
    pen.context.globalCompositeOperation = 'source-over';
    if (++drawn % FACES_A_FRAME === 0) yield;
  }
}

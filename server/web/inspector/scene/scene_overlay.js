// What is drawn flat over the 3D view: names, the route's ends and the axes.

import {DOOR, INK, TRAIL} from '../drawing/colours.js';
import {Pen} from '../drawing/pen.js';
import {Viewport} from '../worlds/geometry.js';
import {decimal} from '../words.js';
import {dot} from './orbit.js';

/** @import {Label} from './fixtures.js' */
/** @import {Perspective} from './orbit.js' */
/** @import {Probe} from '../probe.js' */
/** @import {Navmesh} from '../worlds/navmesh.js' */
/** @import {FloorSpot} from '../worlds/world.js' */

const WHITE = '#ffffff';
const MAX_LABELS = 60;
const AXIS_COLOURS = {x: '#b91c1c', y: '#166534', z: '#1e40af'};

/** A pen whose plane is the screen, in CSS pixels. */
export class ScreenPen extends Pen {
  /** @param {CanvasRenderingContext2D} context @param {Perspective} camera */
  constructor(context, camera) {
    super(context, new Viewport({u: camera.width / 2, v: camera.height / 2, scale: 1}, camera));
    this.camera = camera;
  }

  /** Where a place is on the screen, if it is. @param {FloorSpot} place */
  spotOf({u, v, height = 0}) {
    const {camera} = this;
    const pixel = camera.project({u, v, height});
    const isIn = pixel && Math.abs(pixel.x / camera.width - 0.5) < 0.6 &&
        Math.abs(pixel.y / camera.height - 0.5) < 0.6;
    return isIn ? {u: pixel.x, v: pixel.y} : null;
  }
}

/** For the preview of a tool, which draws lines between places on the ground. */
export class GroundPen extends ScreenPen {
  /** @param {FloorSpot[]} places */
  line(places) {
    return super.line(places.flatMap((place) => this.spotOf(place) ?? []));
  }
}

/** Writes the nearest labels that do not overlap. @param {ScreenPen} pen @param {Label[]} labels */
export function drawLabels(pen, labels) {
  const {camera} = pen;
  /** @type {{u: number, v: number, reach: number}[]} */
  const written = [];
  const seen = labels.flatMap((label) => {
    const spot = pen.spotOf(label);
    return spot ? [{label, spot, depth: camera.depthOf(label)}] : [];
  });
  for (const {label: {text, colour, isShut}, spot} of seen.sort((a, b) => a.depth - b.depth)) {
    if (isShut !== undefined) {
      pen.disc(spot, 6).draw({fill: isShut ? DOOR : WHITE, stroke: DOOR, width: 2});
    }
    const reach = 3.2 * text.length;
    const isFree = written.length < MAX_LABELS && written.every((other) =>
      Math.abs(other.v - spot.v) > 13 || Math.abs(other.u - spot.u) > other.reach + reach);
    if (!isFree) continue;
    written.push({...spot, reach});
    pen.label(text, spot, colour, {raise: 14, halo: true});
  }
}

/** A real-time agent's learned costs, on the polygons that are large enough to hold them. */
export function lessonLabels(
    /** @type {Navmesh} */ mesh, /** @type {Perspective} */ camera, /** @type {Probe} */ probe) {
  return (probe.result?.reply?.trace?.lessons ?? []).flatMap(({node = '0', cost = 0}) => {
    const face = mesh.faces.at(+node);
    if (!face || mesh.spacing * camera.focalLength < 40 * camera.depthOf(face)) return [];
    const text = Number.isFinite(cost) ? decimal(cost) : '∞';
    return [{u: face.u, v: face.v, height: face.height, text, colour: INK}];
  });
}

/** @param {ScreenPen} pen @param {Navmesh} mesh @param {Probe} probe */
export function drawWalker(pen, mesh, {walker}) {
  const last = walker?.trail.at(-1);
  const here = last && pen.spotOf(mesh.axes.project(last));
  if (here) pen.disc(here, 7).draw({fill: TRAIL, stroke: WHITE, width: 2});
}

/** Shows which way the graph's own axes point. @param {ScreenPen} pen @param {Navmesh} mesh */
export function drawAxes(pen, mesh) {
  const {right, up} = pen.camera;
  const middle = {u: 40, v: 40};
  pen.disc(middle, 32).draw({fill: '#ffffff70'});
  for (const [name, colour] of Object.entries(AXIS_COLOURS)) {
    const axis = mesh.axes.project({[name]: 1});
    /** @param {number} pixels */
    const at = (pixels) =>
      ({u: middle.u + pixels * dot(axis, right), v: middle.v - pixels * dot(axis, up)});
    pen.line([middle, at(18)]).draw({stroke: colour, width: 2});
    pen.label(name, at(25), colour, {font: 'bold 11px'});
  }
}

// Explains the colours and lines that are on the map.

import * as colours from './drawing/colours.js';
import {byId, element, show, swatch} from './dom.js';
import {view} from './drawing/view.js';
import {shows3d} from './scene/availability.js';
import {edgeColour} from './drawing/waypoint_painter.js';
import {decimal} from './words.js';

/** @import {Crowd} from './crowd/crowd.js' */
/** @import {Probe} from './probe.js' */
/** @import {World} from './worlds/world.js' */

/** The names of the Ability bits, from the lowest. */
export const ABILITIES = ['swim', 'crawl', 'creep', 'jump', 'fly', 'grapple', 'door', 'teleport'];

/** @param {number} mask */
export const abilityNames = (mask) => Array.from({length: 32}, (_, bit) => bit)
    .filter((bit) => mask >>> bit & 1)
    .map((bit) => ABILITIES[bit] ?? `bit ${bit}`)
    .join(', ');

/** @param {string[]} ramp */
const gradient = (ramp) => `linear-gradient(90deg, ${ramp.join()})`;

/** @param {World} world @param {number} area */
function areaEntry({terrain, shape}, area) {
  const {cost = 1, needs = 0} = terrain.types.get(area) ?? {};
  const details = [cost !== 1 && `×${decimal(cost)}`, needs && `needs ${abilityNames(needs)}`]
      .filter(Boolean).join(', ');
  const label = terrain.name(area) + (details && ` (${details})`);
  return shape.kind === 'waypoints' ?
    [label, edgeColour(terrain, area), 'line'] :
    [label, terrain.colour(area)];
}

/** @param {Crowd} crowd */
const crowdEntries = ({members}) => [
  ['crowd', colours.CROWD.outward, 'disc'],
  members.some(({isReturning}) => isReturning) &&
      ['from the goal', colours.CROWD.returning, 'disc'],
  // It is always listed, as a legend that grew would move the map under a walking crowd.
  ['no way, or failed', colours.CROWD.stuck, 'disc'],
];

/** Labels, each with a colour and a shape. @param {World} world @param {Probe[]} probes */
function entries(world, probes, /** @type {Crowd | null} */ crowd) {
  const {terrain: {features, used}, shape, doors} = world;
  const marks = new Set(probes.map((probe) => probe.marks?.kind));
  const {GROUND, COMPONENTS, DOOR, EDGE} = colours;
  const is3d = shows3d(world);
  return [
    ['route', colours.ROUTE, 'line'],
    is3d && ['behind ground', colours.ROUTE, 'dotted'],
    is3d && Number(view.radius) > 0 && ['agent’s width', colours.mix(GROUND, colours.ROUTE, 0.25)],
    !is3d && shape.floors.length > 1 && ['on or under another floor', colours.ROUTE, 'dotted'],
    probes.some(({walker}) => walker) && ['walked', colours.TRAIL, 'line'],
    ...crowd ? crowdEntries(crowd) : [],
    marks.has('expanded') && ['expanded, first to last', gradient(colours.EXPANDED), 'ramp'],
    marks.has('learned') && ['learned cost, low to high', gradient(colours.LEARNED), 'ramp'],
    marks.has('components') && ['start’s component', COMPONENTS[0]],
    marks.has('components') && ['goal’s', COMPONENTS[1]],
    marks.has('components') && ['others', gradient(COMPONENTS.slice(2)), 'ramp'],
    ...[...used].sort((a, b) => a - b).map((area) => areaEntry(world, area)),
    shape.floors.some(([low, high]) => low < high) &&
        ['low to high', gradient([colours.LOW_GROUND, GROUND]), 'ramp'],
    features.has('dear') && ['dearer', colours.withCost(GROUND, 2)],
    features.has('cheap') && ['cheaper', colours.withCost(GROUND, 0.5)],
    features.has('blocked') && ['blocked', colours.WALL],
    Boolean(shape.obstacles?.length) && ['obstacle', colours.OBSTACLE],
    features.has('one-way') && ['one-way', EDGE, 'arrow'],
    features.has('needs') && ['needs an ability', EDGE, 'dashed'],
    doors.size > 0 && ['shut door', DOOR],
    doors.size > 0 && ['open door', DOOR, 'hollow'],
    shape.links.length > 0 && ['link', colours.LINK, 'dashed'],
    features.has('no positions') && ['This graph has no positions, so the layout is made up.'],
    features.has('y down') && ['y points down.'],
  ].filter((entry) => entry !== false);
}

/** @param {World} world @param {Probe[]} probes @param {Crowd | null} crowd */
export function showLegend(world, probes, crowd) {
  const all = entries(world, probes, crowd);
  show(byId('legend'), all, () => all.map(([label, colour, shape]) =>
    element('li', {}, colour ? swatch(colour, shape) : '', label)));
}

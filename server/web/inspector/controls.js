// The panel of settings: the route, the agent and edits.

import {button, byId, element, ignoreSecondClicks, input, select, show, swatch} from './dom.js';
import {ABILITIES} from './legend.js';
import {notify} from './notice.js';
import {plannerGroups, takes} from './planners.js';
import {isTunable} from './question.js';
import {toggleDoor} from './tools.js';
import {areaFactors, parsePlace, setView, view} from './drawing/view.js';
import {isScratch} from './writes.js';

/** @import {Session} from './session.js' */
/** @import {World} from './worlds/world.js' */

// Each of these shows the field of the view that has its id.
const LISTS = /** @type {const} */ (['planner', 'versus', 'heuristic', 'shape']);
const TEXTS = /** @type {const} */ (
  ['start', 'goal', 'weight', 'escape', 'radius', 'crowd_size', 'crowd_radius', 'crowd_speed']);
const BOXES = /** @type {const} */ (['expanded', 'doors', 'both_ends']);
const MAX_DOORS_LISTED = 200;

/** @param {Session} session */
export function watchControls(session) {
  for (const id of LISTS) select(id).onchange = () => setView({[id]: select(id).value});
  for (const id of BOXES) {
    input(id).onchange = () => setView({[id]: input(id).checked ? 'yes' : ''});
  }
  for (const id of TEXTS) {
    input(id).onchange = () => {
      const {value} = input(id);
      const isBad = (id === 'start' || id === 'goal') && !parsePlace(value);
      notify(isBad ? `“${value}” is not a place. Write X,Y, X,Y,Z, node:ID or node:NAME.` : '');
      if (!isBad) setView({[id]: value.trim()});
    };
  }
  byId('abilities').append(...ABILITIES.map((name, bit) => element('label', {},
      element('input', {
        type: 'checkbox',
        onchange: () => setView({abilities: String((Number(view.abilities) ^ 1 << bit) >>> 0)}),
      }), name)));
  input('in-place').onchange = () => {
    session.editsInPlace = input('in-place').checked;
    session.onChange();
  };
  button('discard').onclick = () => session.discard();
  ignoreSecondClicks(byId('edits'));
}

/** @param {Session} session @param {string} name */
function removeDoor(session, name) {
  // The focus would pass to the next door's button, for a second Enter to press.
  byId('door-list').focus();
  session.edit(({doors}) => doors.has(name) ? [{remove_door: name}] : []);
}

/** @param {World} world */
function showPlanners({shape: {kind}}) {
  const groups = () => plannerGroups(kind).map(([label, planners]) => element('optgroup', {label},
      ...planners.map(({name, title}) => new Option(title, name))));
  show(select('planner'), kind, groups);
  show(select('versus'), kind, () => [new Option('Nothing', ''), ...groups()]);
  const chosen = [view.planner, view.versus];
  byId('tuning').hidden = !chosen.some(isTunable);
  byId('escape-field').hidden = !chosen.some((name) => takes(name, 'real_time.escape_region'));
}

/** @param {number} area @param {number} factor NaN for none. */
function rateArea(area, factor) {
  const factors = areaFactors().set(area, factor);
  const rated = [...factors].filter(([, value]) => value !== 1 && !Number.isNaN(value));
  setView({areas: rated.map((pair) => pair.join(':')).join()});
}

/** @param {World} world */
function showAgent({terrain, shape}) {
  byId('abilities').querySelectorAll('input').forEach((box, bit) => {
    box.checked = Boolean(Number(view.abilities) >> bit & 1);
  });
  byId('radius-field').hidden = shape.kind === 'waypoints';
  const areas = [...terrain.used].sort((a, b) => a - b).map((area) =>
    ({area, name: terrain.name(area), factor: areaFactors().get(area) ?? 1}));
  byId('areas-field').hidden = areas.length < 2;
  show(byId('areas'), areas, () => areas.map(({area, name, factor}) => {
    const field = element('input', {type: 'number', min: '0', step: 'any', value: String(factor)});
    field.onchange = () => rateArea(area, field.valueAsNumber);
    const label = element('span', {}, swatch(terrain.colour(area)), name);
    return element('label', {className: 'field short'}, label, field);
  }));
}

/** @param {Session} session @param {World} world @param {boolean} readOnly */
function showEdits(session, {doors}, readOnly) {
  const scratch = isScratch(session.info);
  const target = readOnly ? 'This token may not edit.' :
    scratch ? `This is a scratch instance, so ${session.info?.parent} is untouched.` :
    session.editsInPlace ? `Edits change ${session.name} for everyone who uses it.` :
    'Edits go to a scratch instance, so this graph stays as it is.';
  show(byId('edit-target'), target, () => [target]);
  byId('edit-target').classList.toggle('warning', session.editsInPlace);
  byId('in-place-field').hidden = scratch || readOnly;
  input('in-place').checked = session.editsInPlace;
  byId('discard').hidden = !scratch || readOnly;

  const listed =
      [...doors.values()].slice(0, MAX_DOORS_LISTED).map(({name, shut}) => ({name, shut}));
  show(byId('door-list'), listed, () => listed.map(({name, shut}) => element('li', {},
      element('span', {title: name}, name),
      ...[
        {verb: shut ? 'Open' : 'Shut', onclick: () => session.edit(toggleDoor(name))},
        {verb: 'Remove', onclick: () => removeDoor(session, name)},
      ].map(({verb, onclick}) =>
        element('button', {ariaLabel: `${verb} ${name}`, onclick}, verb)))));
}

/** What each text field was last given, so that typing in it is not overwritten. */
const given = new Map();

/** @param {Session} session @param {World} world @param {boolean} readOnly */
export function showControls(session, world, readOnly) {
  showPlanners(world);
  for (const id of LISTS) if (select(id).value !== view[id]) select(id).value = view[id];
  for (const id of BOXES) input(id).checked = Boolean(view[id]);
  for (const id of TEXTS) {
    if (given.get(id) !== view[id]) input(id).value = view[id];
    given.set(id, view[id]);
  }
  showAgent(world);
  showEdits(session, world, readOnly);
}

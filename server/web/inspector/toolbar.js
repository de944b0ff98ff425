// The choice of tool, brush and floor.

import {button, byId, element, input, select, setOptions, show} from './dom.js';
import {clamp} from './worlds/geometry.js';
import {shows3d, wants3d} from './scene/availability.js';
import {TOOLS} from './tools.js';
import {FITTED, setView, view} from './drawing/view.js';
import {decimal} from './words.js';

/** @import {Tool} from './tools.js' */
/** @import {World} from './worlds/world.js' */

const MODES = ['2d', '3d'];

/** The floor in view, or null for all. @param {World} world */
export function chosenFloor({shape}) {
  const floor = Number(view.floor) - 1;
  return shape.floors[floor] ? floor : null;
}

/** @param {number[][]} floors */
const floorOptions = (floors) => [['', 'All floors'], ...floors.map((range, i) => {
  const heights = [...new Set(range.map((at) => decimal(at)))].join(' to ');
  return [String(i + 1), `Floor ${i + 1} (height ${heights})`];
})];

export class Toolbar {
  tool = TOOLS[0];
  /** @type {number[][] | null} */
  #listedFloors = null;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    select('floor').onchange = () => setView({floor: select('floor').value});
    for (const mode of MODES) button(`mode-${mode}`).onclick = () => setView({mode});
    addEventListener('keydown', ({key, target, ctrlKey, metaKey, altKey}) => {
      const isTyping = target instanceof Element && target.closest('input, select, dialog');
      if (isTyping || ctrlKey || metaKey || altKey) return;
      if (key === '0') setView(FITTED);
      const index = key === 'Escape' ? 0 : '123456789'.indexOf(key);
      byId('tools').querySelectorAll('button')[index]?.click();
    });
  }

  get brush() {
    return {
      size: clamp(Math.round(input('brush-size').valueAsNumber) || 1, 1, 256),
      area: Number(select('brush-area').value),
      cost: input('brush-cost').valueAsNumber || 1,
    };
  }

  /** @param {World} world */
  render(world) {
    const tools = TOOLS.filter(({suits}) => suits?.(world) ?? true);
    if (!tools.includes(this.tool)) this.tool = tools[0];
    const {name, edits} = this.tool;
    const is3d = shows3d(world);
    const wordsFor = (/** @type {Tool} */ tool) => is3d && tool.in3d || tool;
    const {hint} = wordsFor(this.tool);
    show(byId('hint'), hint, () => [hint]);
    show(byId('tools'), [tools, name, is3d], () => tools.map((tool, i) => element('button', {
      ariaPressed: String(tool === this.tool),
      title: `${wordsFor(tool).hint} Key: ${i + 1}`,
      onclick: () => {
        this.tool = tool;
        this.onChange();
      },
    }, wordsFor(tool).name)));

    byId('modes').hidden = world.shape.kind !== 'navmesh';
    byId('mode-2d').ariaPressed = String(!wants3d(world));
    byId('mode-3d').ariaPressed = String(wants3d(world));
    byId('no-webgl').hidden = is3d || !wants3d(world);
    byId('panes').classList.toggle('in-3d', is3d);

    const {terrain, shape} = world;
    const areas = terrain.areas();
    if (areas.length === 1) areas.push(1);
    const options = [...areas.slice(1), 0].map((area) => [String(area), terrain.name(area)]);
    setOptions(select('brush-area'), options);
    byId('brush-size-field').hidden = !edits || name === 'Join' || name === 'Move';
    byId('brush-area-field').hidden = name !== 'Terrain';
    byId('brush-cost-field').hidden = name !== 'Terrain' || shape.kind === 'waypoints';

    byId('floor').hidden = shape.floors.length < 2;
    // A continent has hundreds of floors, whose labels take too long to make in every frame.
    const {floors} = shape;
    if (this.#listedFloors !== floors) setOptions(select('floor'), floorOptions(floors));
    this.#listedFloors = floors;
    select('floor').value = chosenFloor(world) === null ? '' : view.floor;
  }
}

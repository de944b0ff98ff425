import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import * as colours from '../../server/web/inspector/drawing/colours.js';
import {eventually, useBrowser} from './inspector.js';
import {CAMERA, RING, navmesh} from './worlds.js';

const {DOOR, GROUND, OBSTACLE, WALL} = colours;
const at = (x, v, z = 0) => ({x, y: -v, z});
const box = (left, right, top, bottom) => ({min: at(left, bottom, -1), max: at(right, top, 1)});

/** One polygon, so that nothing shows unless it is cut. */
const yard = (extras) => JSON.stringify(
    {navmesh: {polygons: [{corners: [at(-1, -1), at(9, -1), at(9, 5), at(-1, 5)]}]}, ...extras});
const VIEW = {start: '-0.7,-4.7,0', goal: '0,-4.7,0', camera: CAMERA, expanded: ''};

describe('cuts', () => {
  const withPage = useBrowser();

  it('draws obstacles of each form on the ground that they hold', withPage(async (page) => {
    const corner = [at(0, 3), at(2, 3), at(2, 4), at(1.5, 4), at(1.5, 3.4), at(0, 3.4)];
    const obstacles = Object.entries({
      crate: {box: box(0, 1, 0, 1)},
      plank: {turned_box: {centre: at(3, 1), half_extents: {x: 1, y: 0.2, z: 1}, degrees: 45}},
      barrel: {cylinder: {base: at(5, 1), radius: 0.5, height: 1}},
      boulder: {sphere: {centre: at(7, 1, 0.8), radius: 1}},
      fence: {polygon: {corners: corner}},
      lamp: {cylinder: {base: at(5, 3.5, 2), radius: 0.5, height: 1}},
    }).map(([name, shape]) => ({name, shape}));
    await page.openGraph(yard({obstacles}), VIEW);
    for (const place of [[0.5, 0.5], [3.5, 0.5], [5.3, 1], [7.4, 1], [1.8, 3.8]]) {
      await page.expectColour(place, OBSTACLE);
    }
    for (const place of [[3.5, 1.5], [5.45, 1.45], [7.8, 1], [1, 3.8], [5, 3.5]]) {
      await page.expectColour(place, GROUND);
    }
    await page.expect('#legend', /obstacle/);
    await page.type('#goal', '3.5,-0.5,0');
    await page.expect('.note', /goal was moved by 0\.2\. It is in the obstacle “plank”/);
  }));

  it('draws cut paint and doors, and named links with their doors', withPage(async (page) => {
    await page.openGraph(yard({
      painted_areas: [
        {shape: {box: box(0, 1, 0, 1)}, open: false, cut: true},
        {shape: {box: box(0.5, 2, 0, 1)}, area: 1, cut: true},
      ],
      named_links: [{name: 'rope', link: {source: at(6, 3), target: at(8, 3)}}],
      doors: [
        {name: 'gate', shut: true, cut: true, shapes: [{box: box(4, 5, -2, 6)}]},
        {name: 'knot', shut: true, links: ['rope']},
      ],
    }), {...VIEW, goal: '8,-4.7,0', planner: 'dstar-lite'});
    await page.expect('.outcome', 'Unreachable');
    await page.press('Door');
    await page.drag([4.5, 2]);
    await page.expect('.outcome', 'Found');
    await page.expectColour([0.75, 0.5], WALL);
    await page.expectColour([1.5, 0.5], colours.areaColour(1));
    await page.expectColour([3, 0.5], GROUND);
    await page.expectColour([7, 3], DOOR);
    await page.expect('#legend', /link/);
    const {x, y} = await page.pixel([1.5, 0.5]);
    await page.page.mouse.move(x, y);
    await page.expect('#hovered', /area 1/);
    await page.press('Shut gate');
    await page.expectColour([4.5, 2], DOOR);
    await eventually(async () => assert.notEqual(await page.colour([3, 2]), DOOR));
  }));

  it('takes a radius on a navmesh', withPage(async (page) => {
    await page.openGraph(navmesh(RING), {start: '0,-2,0', goal: '4,0,0'});
    const tight = Number(await page.text('.cost'));
    await page.type('#radius', '0.4');
    await eventually(async () => assert.ok(Number(await page.text('.cost')) > tight + 0.3));
  }));
});

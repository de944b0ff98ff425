import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import {ROUTE, WALL} from '../../server/web/inspector/drawing/colours.js';
import {eventually, useBrowser} from './inspector.js';
import {CAMERA, navmesh} from './worlds.js';

const points = (...all) => all.map(([x, v, z]) => ({x, y: -v, z}));

/** A rectangle whose left and right sides are at two heights. */
const ramp = (left, right, top, bottom, low, high = low) => ({
  corners: points([left, top, low], [right, top, high], [right, bottom, high], [left, bottom, low]),
});

/** A rectangle at height 0, whose detail rises to a peak in its middle. */
function hill(left, right, top, bottom, height) {
  const {corners} = ramp(left, right, top, bottom, 0);
  const [peak] = points([(left + right) / 2, (top + bottom) / 2, height]);
  return {corners, detail: corners.flatMap((corner, i) => [corner, corners[(i + 1) % 4], peak])};
}

const mesh = (...polygons) => JSON.stringify({navmesh: {polygons}});

/** Whether a level route is solid near a place: a dotted one is too thin to reach this far. */
const isSolid = async (page, [u, v]) => await page.colour([u, v + 0.5 / 60]) === ROUTE &&
    await page.colour([u, v - 0.5 / 60]) === ROUTE;

describe('floors and hills', () => {
  const withPage = useBrowser();

  it('paints a hill, and an arched bridge but not the ground under it', withPage(async (page) => {
    const [ground, bridge] = [ramp(0, 5, 0, 4, 0.5), hill(3, 4.5, -1, 5, 3)];
    await page.openGraph(mesh(ground, bridge, hill(5.5, 8, 0, 4, 2)),
        {start: '0.5,-0.5,0.5', goal: '1,-0.5,0.5', camera: CAMERA, expanded: ''});
    await page.page.getByLabel('Edit the graph itself').check();
    await page.press('Wall');
    for (const place of [[6.5, 2], [3.75, 2]]) {
      await page.drag(place);
      await page.expectColour(place, WALL);
    }
    const queries = [0, 1, 2].map(
        (node) => ({graph: 'world', start: {node}, goals: [{node}], snap_distance: 0.01}));
    const {results} = await page.server.call('FindPaths', {queries});
    assert.deepEqual(
        results.map(({reply}) => reply.outcome === 'OUTCOME_FOUND'), [true, false, false]);
  }));

  it('draws each part of a straight route on its own floor', withPage(async (page) => {
    // The way goes under a deck at u = 1, and over a crest at u = 4 that has a cellar under it.
    const way = [ramp(0, 2, 1, 3, 0), ramp(2, 3, 1, 3, 0, 4), ramp(3, 5, 1, 3, 4),
                 ramp(5, 6, 1, 3, 4, 0), ramp(6, 8, 1, 3, 0)];
    const [deck, cellar] = [ramp(0.7, 1.7, 0, 4, 4), ramp(3.2, 4.8, 0, 4, 0)];
    await page.openGraph(mesh(...way, deck, cellar),
        {start: '0.1,-2,0', goal: '7.9,-2,0', camera: CAMERA, expanded: ''});
    const expectSolid = (expected) => eventually(async () => {
      const found = [];
      for (const u of [1.2, 4, 7]) found.push(await isSolid(page, [u, 2]));
      assert.deepEqual(found, expected);
    });
    await expectSolid([false, true, true]);
    await page.page.selectOption('#floor', '1');
    await expectSolid([true, false, true]);
    await page.page.selectOption('#floor', '2');
    await expectSolid([false, true, false]);
  }));

  it('keeps a dragged end on its floor, or says that it cannot', withPage(async (page) => {
    await page.openGraph(navmesh(['......###'], ['###......']),
        {start: '0,0,0', goal: '2,0,0', camera: CAMERA, expanded: ''});
    await page.drag([2, 0], [4, 0]);
    await eventually(() => assert.match(page.view.goal, /^(4|3\.9).*,0$/));
    assert.ok(await page.page.isHidden('#notice'));
    await page.drag([4, 0], [7, 0]);
    await page.expect('#notice', /goal is now on floor 2, as floor 1 has no ground/);
    await page.expect('.outcome', 'Unreachable');
  }));
});

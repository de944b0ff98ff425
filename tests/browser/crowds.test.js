import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import {setTimeout as sleep} from 'node:timers/promises';
import {CROWD, GROUND, channels} from '../../server/web/inspector/drawing/colours.js';
import {eventually, useBrowser} from './inspector.js';
import {Scene} from './scene.js';
import {RING, grid, navmesh, waypoints} from './worlds.js';

const ROOMS = ['.....#.....',
               '.....#.....',
               '...........',
               '...........',
               '.....#.....',
               '.....#.....'];
const GATE = {name: 'gate', cells: [{x: 5, y: 2, height: 2}]};
const GATED = JSON.stringify({grid: {width: 11, height: 6, rows: ROOMS.map((cells) => ({cells}))},
  doors: [GATE]});
const TRIP = {start: '2,2', goal: '8,3', camera: '5,2.5,60', expanded: '', crowd_speed: '10'};
// At this speed nobody gets anywhere, however long a test takes.
const CRAWL = {...TRIP, crowd_size: '3', crowd_speed: '0.001'};
const STATUS = '#crowd-status';
// Several steps' worth, for a call that must not come.
const QUIET_MILLIS = 250;
// Ten seconds on the crowd's own clock.
const MOST_STEPS = 300;

/** Steps are as long as the time between them, so a stopped clock makes every run the same. */
const stopClock = ({page}) => page.addInitScript(() => performance.now = () => window.millis ?? 0);

/** Keeps the page's steps in the page, as interception would slow each one. Call before opening. */
async function recordSteps({page}) {
  await page.addInitScript(() => {
    const {fetch} = window;
    window.steps = [];
    window.fetch = (url, init) => {
      if (url.endsWith('/Steer')) window.steps.push(JSON.parse(init.body));
      return fetch(url, init);
    };
  });
  const count = () => page.evaluate(() => window.steps.length);
  return {
    count,
    last: () => page.evaluate(() => window.steps.at(-1)),
    async expectMore() {
      const before = await count();
      await eventually(async () => assert.ok(await count() > before + 1));
    },
    /** A walk is limited in steps and not in time, which a busy machine would use up. */
    async expectArrivalOf(size) {
      const hasArrived = async () => await page.innerText(STATUS) === `${size} of ${size} arrived.`;
      for (const limit = await count() + MOST_STEPS; !await hasArrived();) {
        const before = await count();
        assert.ok(before < limit, await page.innerText(STATUS));
        await eventually(async () => assert.ok(await count() > before + 10 || await hasArrived()));
      }
    },
    async expectNoMore() {
      const before = await count();
      await sleep(QUIET_MILLIS);
      assert.equal(await count(), before);
    },
  };
}

describe('crowds', () => {
  const withPage = useBrowser();

  for (const [name, file, ends] of [
    ['grid', GATED, {}],
    ['navmesh', navmesh(ROOMS), {start: '2,-2,0', goal: '8,-3,0'}],
  ]) {
    it(`${name}: a crowd gets through a door from both sides`, withPage(async (page) => {
      await stopClock(page);
      const steps = await recordSteps(page);
      await page.openGraph(file, {...TRIP, ...ends});
      await page.type('#crowd_size', '6');
      await page.page.getByLabel('From both ends').check();
      await page.press('Play');
      await steps.expectArrivalOf(6);
      await page.expect('#crowd-play', 'Play');
      await steps.expectNoMore();
      const sides = (await steps.last()).agents.map(({position}) => Math.sign(position.x - 5));
      assert.deepEqual(sides, [1, 1, 1, -1, -1, -1]);
      await page.press('Reset');
      await page.expect(STATUS, '0 of 6 arrived.');
    }));
  }

  it('a crowd follows edits and the agent’s settings as it walks', withPage(async (page) => {
    await stopClock(page);
    const steps = await recordSteps(page);
    await page.openGraph(GATED, CRAWL);
    await page.press('Play');
    await page.expect(STATUS, '0 of 3 arrived.');
    await page.press('Shut gate');
    await page.expect(STATUS, '0 of 3 arrived, 3 have no way.');
    await page.page.getByLabel('Passes shut doors').check();
    await page.expect(STATUS, '0 of 3 arrived.');
    await page.page.getByLabel('Passes shut doors').uncheck();
    await page.expect(STATUS, '0 of 3 arrived, 3 have no way.');
    await page.press('Open gate');
    await page.expect(STATUS, '0 of 3 arrived.');
    await page.type('#crowd_speed', '10');
    await steps.expectArrivalOf(3);
    await page.press('Discard edits');
    await page.expect(STATUS, /^Agents walk/);
  }));

  it('a crowd crosses a link between floors', withPage(async (page) => {
    await stopClock(page);
    const steps = await recordSteps(page);
    const mesh = JSON.parse(navmesh(['....', '....'], ['....', '....']));
    mesh.navmesh.links = [{source: {x: 3}, target: {x: 3, z: 5}}];
    await page.openGraph(
        JSON.stringify(mesh), {...TRIP, start: '0,0,0', goal: '0,0,5', crowd_size: '2'});
    await page.press('Play');
    await steps.expectArrivalOf(2);
  }));

  it('a crowd is drawn at its true radius, in cells of any size', withPage(async (page) => {
    const wide = JSON.stringify({grid: {...JSON.parse(GATED).grid, cell_size: 10}});
    await page.openGraph(
        wide, {...TRIP, start: '20,20', goal: '80,20', crowd_size: '1', crowd_radius: '7'});
    await page.press('Reset');
    await page.expectColour([2, 2.62], CROWD.outward);
    await page.expectColour([2.2, 2.75], GROUND);
    await page.press('Clear');
    await page.expectColour([2, 2.62], GROUND);
  }));

  it('a crowd stands on its own floor, flat and in 3D', withPage(async (page) => {
    const floor = Array(5).fill('.......');
    const view = {
      graph: 'world', start: '2,-2,5', goal: '5,-2,5', camera: '3,2,60', orbit: '3,2,5,12,0,60',
      expanded: '', crowd_size: '1', crowd_radius: '0.9',
    };
    const isDisc = (...found) => String(found) === String(channels(CROWD.outward));
    const isGround = (...found) => found.every((value) => value > 150);
    await page.openGraph(navmesh(floor, floor), view);
    await page.press('Reset');
    await page.expectColour([2, 2.7], CROWD.outward);
    await page.page.selectOption('#floor', '1');
    await eventually(async () => assert.ok(isGround(...channels(await page.colour([2, 2.7])))));
    await page.page.selectOption('#floor', '');
    await page.press('3D');
    const scene = new Scene(page);
    await scene.expectColour([2, -2.8, 5], isDisc);
    await scene.expectColour([2, -3.05, 5], isGround);
  }));

  it('a crowd keeps time, one step at once, and not out of sight', withPage(async (page) => {
    await stopClock(page);
    const steps = await recordSteps(page);
    await page.openGraph(GATED, CRAWL);
    await page.press('Play');
    await page.expect(STATUS, '0 of 3 arrived.');
    const {arrived, release} = await page.network.hold('Steer');
    await arrived;
    const sent = await steps.count();
    await page.press('Pause');
    await page.press('Play');
    await page.page.evaluate(() => window.millis = 100);
    await sleep(QUIET_MILLIS);
    assert.equal(await steps.count(), sent);
    release();
    await steps.expectMore();
    assert.equal(await page.page.evaluate((next) => window.steps[next].time_step, sent), 0.1);

    await page.press('Metrics');
    await steps.expectNoMore();
    await page.press('Map');
    await page.press('Play');
    await steps.expectMore();
    await page.page.evaluate(() => {
      Object.defineProperty(document, 'hidden', {value: true});
      document.dispatchEvent(new Event('visibilitychange'));
    });
    await page.expect('#crowd-play', 'Play');
    await steps.expectNoMore();
  }));

  it('a crowd ends with its graph, and waypoints have none', withPage(async (page) => {
    const steps = await recordSteps(page);
    await page.server.upload('roads', waypoints(RING));
    await page.server.upload('twin', grid(ROOMS));
    await page.openGraph(GATED, CRAWL);
    await page.press('Play');
    await page.expect(STATUS, '0 of 3 arrived.');
    await page.open({graph: 'twin', ...CRAWL});
    await page.expect(STATUS, /^Agents walk/);
    await steps.expectNoMore();
    await page.open({graph: 'roads', start: 'node:0', goal: 'node:8'});
    await page.expect('.cost', '8');
    await page.page.waitForSelector('#controls:not([hidden]) #crowd[hidden]', {state: 'attached'});
  }));

  it('a crowd says what went wrong, and goes on', withPage(async (page) => {
    await page.openGraph(navmesh(['...#...']),
        {...CRAWL, start: '0,0,0', goal: '6,0,0', crowd_size: '257'});
    await page.press('Play');
    await page.expect('#notice', /crowd was not placed\. “Agents” must be .* 1 to 256/);
    await page.type('#crowd_size', '9');
    await page.press('Play');
    await page.expect('#notice', /crowd has stopped\..*--max-crowd-agents/);
    await page.expect(STATUS, /^0 of 3 arrived, 3 have no way\. The ends have no room for 9\.$/);
    await page.expect('#crowd-play', 'Play');
    await page.type('#crowd_size', '1');
    await page.press('Play');
    await page.expect(STATUS, '0 of 1 arrived, 1 has no way.');
    const volume = {min: {x: -1, y: -1, z: -1}, max: {x: 3, y: 1, z: 1}};
    await page.server.call(
        'EditGraph', {name: 'world', edits: [{paint_polygons: {volume, open: false}}]});
    await page.expect(STATUS, /^0 of 1 arrived, 1 failed\. An agent has no usable ground within/);
  }, {flags: ['--max-crowd-agents', '2'], refusals: /status of 4\d\d/}));
});

import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import {describe, it} from 'node:test';
import {GOAL, GROUND, ROUTE, WALL} from '../../server/web/inspector/drawing/colours.js';
import {touch} from './browsers.js';
import {eventually, useBrowser} from './inspector.js';
import {CAMERA, RING, grid, navmesh, waypoints} from './worlds.js';

const example = (name) => readFileSync(new URL(`../../client/examples/${name}`, import.meta.url));
const zoomOf = ({camera}) => Number(camera.split(',')[2]);
const PHONE = {viewport: {width: 390, height: 844}, hasTouch: true, isMobile: true};

describe('viewing', () => {
  const withPage = useBrowser();

  it('compares two planners, and shows what each expanded', withPage(async (page) => {
    await page.openGraph(
        example('harbor.map'), {start: '3,2', goal: '68,20', camera: '36,11,12', expanded: ''});
    await page.expectColour([3, 18], WALL);
    await page.expectColour([5, 18], GROUND);
    await page.page.selectOption('#planner', 'dijkstra');
    await page.page.selectOption('#versus', 'jps');
    await page.page.getByLabel('Show expanded nodes').check();
    await page.expect('.planner', 'Dijkstra');
    await page.expect('.planner', 'Jump point search', 1);
    await eventually(async () => {
      assert.equal(await page.text('.cost', 0), await page.text('.cost', 1));
      assert.ok(parseInt(await page.text('.expanded', 0)) > 500);
      assert.ok(parseInt(await page.text('.expanded', 1)) < 100);
      assert.ok(![GROUND, '#000000'].includes(await page.colour([5, 18])));
    });
  }));

  it('drops the last planner’s answer, and dims until the next', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0', planner: 'astar'});
    await page.expect('#legend', /expanded/);
    let answer;
    const held = new Promise((resolve) => answer = resolve);
    await page.network.beforeNext('FindPaths', () => held);
    await page.page.selectOption('#planner', 'bfs');
    await page.expect('.result', /^Searching\s+Breadth-first\s*$/);
    assert.doesNotMatch(await page.text('#legend'), /expanded/);
    const isDim = (result) => getComputedStyle(result).opacity < 1;
    await eventually(async () => assert.ok(await page.page.$eval('.result', isDim)));
    answer();
    await page.expect('.cost', '8');
  }));

  it('traces no more nodes than the server allows', withPage(async (page) => {
    await page.openGraph(
        grid(RING), {start: '0,0', goal: '8,0', planner: 'dijkstra', versus: 'dstar-lite'});
    await page.expect('.note', /The first 5 nodes are shown/);
    await page.expect('.cost', '8', 1);
  }, {flags: ['--max-tree-nodes', '5']}));

  it('keeps the route, and says why, when a trace is refused', withPage(async (page) => {
    await page.network.changeReplies(
        'DescribeServer', (info) => ({...info, limits: {max_tree_nodes: '6'}}));
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0', planner: 'dijkstra'});
    await page.expect('.note', /expanded nodes cannot be shown.*--max-tree-nodes/);
    await page.expect('.cost', '8');
  }, {flags: ['--max-tree-nodes', '5']}));

  it('colours the components when there is no path for the agent', withPage(async (page) => {
    await page.openGraph(
        grid(Array(5).fill('....W....')), {start: '0,0', goal: '8,0', camera: CAMERA});
    await page.expect('.outcome', 'Unreachable');
    await page.expect('.note', /different components; there are 2/);
    await page.expect('#legend', /start’s component[^]*water \(needs swim\)/);
    const [near, alsoNear, far] =
        [await page.colour([1, 3]), await page.colour([3, 1]), await page.colour([7, 3])];
    assert.equal(near, alsoNear);
    assert.equal(new Set([near, far, GROUND]).size, 3);
    await page.page.getByLabel('swim').check();
    await page.expect('.cost', '8');
  }));

  for (const [name, file, start, goal] of [
    ['grid', grid(RING), '3,0', '4,4'],
    ['waypoints', waypoints(RING), 'node:3', 'node:44'],
    ['navmesh', navmesh(RING), '3,0,0', '4,-4,0'],
  ]) {
    it(`${name}: steps a real-time agent, which learns`, withPage(async (page) => {
      await page.openGraph(file, {start, goal, planner: 'lrta', camera: CAMERA});
      await page.expect('.moves', '0');
      await page.press('Step');
      await page.expect('.moves', '1');
      await page.press('Run');
      await page.expect('.outcome', 'Arrived');
      await page.expect('#legend', /learned cost/);
      const moves = await page.text('.moves');
      await page.press('New trip');
      await page.expect('.moves', '0');
      assert.ok(Number(await page.text('.learned')) > 1);
      await page.expect('.note', `Moves on each trip: ${moves}.`);
    }));
  }

  it('keeps what LRTA* has learned through the first edit', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '3,0', goal: '4,4', planner: 'lrta', camera: CAMERA});
    await page.press('Run');
    await page.expect('.outcome', 'Arrived');
    await page.press('New trip');
    await page.expect('.moves', '0');
    const learned = Number(await page.text('.learned'));
    assert.ok(learned > 1);
    await page.press('Wall');
    await page.drag([8, 4]);
    await page.expect('#graph-list li', /\nv2 /, 1);
    await page.press('Step');
    await page.expect('.moves', '1');
    assert.ok(Number(await page.text('.learned')) >= learned);
  }));

  it('shows a navmesh one floor at a time', withPage(async (page) => {
    await page.openGraph(
        navmesh(RING, ['.........']), {start: '0,0,0', goal: '0,-4,0', camera: CAMERA});
    await page.page.selectOption('#floor', {label: 'Floor 2 (height 5)'});
    await page.press('Goal');
    await page.drag([6, 0]);
    await page.expect('.outcome', 'Unreachable');
    await eventually(() => assert.match(page.view.goal, /,5$/));
    await page.page.selectOption('#floor', '1');
    await page.drag([6, 0]);
    await page.expect('.outcome', 'Found');
    await eventually(() => assert.match(page.view.goal, /,0$/));
  }));

  it('lays out a graph without positions', withPage(async (page) => {
    await page.openGraph(example('techs.csv'), {start: 'node:1', goal: 'node:7'});
    await page.expect('.cost', '145');
    await page.expect('#legend', /no positions/);
  }));

  it('draws a grid of 4096 cells a side, near and far', withPage(async (page) => {
    const rows = Array.from({length: 4096}, (_, y) =>
      y >= 2048 && y < 3072 ? '#'.repeat(3000).padEnd(4096, '.') : '.'.repeat(4096));
    const trip = {graph: 'world', start: '0,0', goal: '4095,0', expanded: ''};
    await page.openGraph(grid(rows), {...trip, camera: '2048,2048,0.125'});
    await page.expectColour([1000, 2500], WALL);
    await page.expectColour([3500, 2500], GROUND);
    await page.open({...trip, camera: '3000,3072,20'});
    await page.expectColour([2999, 3071], WALL);
    await page.expectColour([3000, 3071], GROUND);
    await page.expectColour([2999, 3072], GROUND);
  }));

  it('shows the same view at a shared address', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0', camera: CAMERA});
    await page.page.selectOption('#planner', 'bfs');
    await page.drag([8, 0], [8, 3]);
    await page.drag([4, 2], [3, 2]);
    await eventually(() => assert.ok(parseFloat(page.view.camera) > 4.99));
    await page.page.reload();
    await page.expect('.planner', 'Breadth-first');
    await page.expect('.cost', '11');
    await page.expectColour([8.11, 3], GOAL);
  }));

  it('names the open graph, and goes back to the one before', withPage(async (page) => {
    await page.server.upload('other', grid(['..']));
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0'});
    await page.page.click('#graph-list button:has-text("other")');
    await page.expect('header', /other/);
    await page.page.goBack();
    await page.expect('header', /world/);
    await page.expect('.cost', '8');
  }));

  it('keeps the figures of two planners whole in a narrow window', withPage(async (page) => {
    await page.openGraph(grid(Array(200).fill('.'.repeat(200))),
        {start: '0,0', goal: '199,199', planner: 'dijkstra', versus: 'bfs', expanded: ''});
    for (const pane of [0, 1]) await page.expect('.expanded', /\d,\d{3}/, pane);
    for (const width of [1001, 1150, 1240]) {
      await page.page.setViewportSize({width, height: 768});
      const fits = await page.page.$$eval('.expanded', (figures) => figures.map((figure) =>
        figure.getBoundingClientRect().right <=
            figure.closest('.pane').getBoundingClientRect().right));
      assert.deepEqual(fits, [true, true], `at ${width} pixels`);
    }
  }));

  it('zooms about the pointer', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0', camera: CAMERA});
    const before = await page.pixel([7, 1]);
    await page.page.mouse.move(before.x, before.y);
    await page.page.mouse.wheel(0, -350);
    await eventually(() => assert.equal(zoomOf(page.view), 120));
    const after = await page.pixel([7, 1]);
    assert.ok(Math.hypot(after.x - before.x, after.y - before.y) < 2);
  }));

  it('works from the keyboard', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0', camera: '4,0,32'});
    await page.page.focus('.pane canvas');
    const {keyboard} = page.page;
    for (const key of ['3', 'ArrowRight', 'ArrowRight', 'Space']) await keyboard.press(key);
    await page.expect('.cost', '6');
    for (const key of ['4', 'ArrowLeft', 'Space']) await keyboard.press(key);
    await page.expect('.cost', '18');
  }));

  it('fits a phone, and takes taps and pinches', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0', camera: '4,2,30'});
    assert.equal(await page.page.evaluate(() => document.documentElement.scrollWidth), 390);
    await page.press('Wall');
    await touch(page.page, [await page.pixel([4, 0])]);
    await page.expect('.cost', '16');

    const {x, y} = await page.pixel([4, 4]);
    await touch(page.page, [{x: x - 30, y}, {x: x - 60, y}], [{x: x + 30, y}, {x: x + 60, y}]);
    await eventually(() => assert.equal(Math.round(zoomOf(page.view)), 60));
    await page.expectColour([4, 4], ROUTE);
  }, {device: PHONE}));

  it('charts the rate, latency and cache hits of queries', withPage(async (page) => {
    await page.server.upload('world', grid(RING));
    await page.open({tab: 'metrics'});
    const query = {graph: 'world', start: {node: 0}, goals: [{node: 8}]};
    await eventually(async () => {
      await page.server.call('FindPaths', {queries: Array(20).fill(query)});
      assert.match(await page.text('.chart', 0), /queries\s+[1-9][^]*failed\s+0$/);
      assert.match(await page.text('.chart', 1), /median\s+[\d.]+ [µm]s/);
      assert.match(await page.text('.chart', 2), /of lookups\s+100%/);
    });
  }));
});

import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import {DOOR, GROUND, ROUTE, WALL} from '../../server/web/inspector/drawing/colours.js';
import {eventually, useBrowser} from './inspector.js';
import {CAMERA, RING, grid, navmesh, waypoints} from './worlds.js';

const KINDS = [
  {name: 'grid', file: grid(RING), ends: ['0,0', '4,0', '8,0'], detour: '16'},
  {name: 'waypoints', file: waypoints(RING), ends: ['node:0', 'node:4', 'node:8'], detour: '16'},
  // Round the corners of the middle: twice the root of 0.5² + 3.5², and 7.
  {name: 'navmesh', file: navmesh(RING), ends: ['0,0,0', '4,0,0', '8,0,0'], detour: '14.07'},
];
const ACROSS_THE_TOP = [[5.4, -0.3], [5.4, 0.3]];
const [ON_THE_TOP, ON_THE_DETOUR] = [[2.5, 0], [2.5, 4]];

describe('editing', () => {
  const withPage = useBrowser();

  for (const {name, file, ends: [left, middle, right], detour} of KINDS) {
    const acrossTheTop = {start: left, goal: right, camera: CAMERA, expanded: ''};

    it(`${name}: is uploaded, and the path follows the goal and a wall`, withPage(async (page) => {
      await page.open();
      await page.drop('ring.txt', file);
      await page.page.click('#upload-submit');
      await page.expect('.outcome', 'Found');
      await page.expect('#graph-list li', /^ring\n.*\nv1 .*\nindexed$/);
      await eventually(() => assert.ok(page.view.goal));

      await page.open({graph: 'ring', ...acrossTheTop, goal: middle});
      await page.expect('.cost', '4');
      await page.drag([4, 0], [8, 0]);
      await page.expect('.cost', /^(8|7\.99|8\.01)$/);
      await page.type('#goal', right);
      await page.expectColour(ON_THE_TOP, ROUTE);

      await page.press('Wall');
      await page.drag(...ACROSS_THE_TOP);
      await page.expect('.cost', detour);
      await page.expectColour(name === 'navmesh' ? [2.5, 3.5] : ON_THE_DETOUR, ROUTE);
      assert.notEqual(await page.colour(ON_THE_TOP), ROUTE);

      const {graphs: [original, scratch]} = await page.server.call('ListGraphs', {});
      assert.deepEqual([original.version, scratch.parent], ['1', 'ring']);
      await page.press('Discard edits');
      await page.expect('.cost', '8');
      await eventually(async () =>
        assert.equal((await page.server.call('ListGraphs', {})).graphs.length, 1));
    }));

    it(`${name}: a new door is shut, and a click opens it`, withPage(async (page) => {
      await page.openGraph(file, acrossTheTop);
      await page.press('Door');
      await page.drag(...ACROSS_THE_TOP);
      await page.expect('.cost', detour);
      await page.expectColour([5.47, 0], DOOR);
      await page.expect('#legend', /shut door/);
      await page.drag([5.4, 0]);
      await page.expect('.cost', '8');
      await page.press('Shut door-1');
      await page.expect('.cost', detour);
      await page.page.getByLabel('Passes shut doors').check();
      await page.expect('.cost', '8');
    }));

    it(`${name}: an agent avoids terrain that it is forbidden`, withPage(async (page) => {
      await page.openGraph(file, acrossTheTop);
      await page.press('Terrain');
      await page.drag(...ACROSS_THE_TOP);
      await page.expect('#legend', /area 1/);
      await page.expect('.cost', name === 'waypoints' ? '8' : '10');
      await page.type('#areas label:last-child input', '0');
      await page.expect('.cost', detour);
    }));

    it(`${name}: a plan is repaired after an edit`, withPage(async (page) => {
      await page.openGraph(file, {...acrossTheTop, planner: 'dstar-lite'});
      await page.press('Wall');
      await page.drag(...ACROSS_THE_TOP);
      await page.expect('.cost', detour);
      await page.expect('.note', /Repaired after an edit/);
    }));
  }

  it('erases walls, and can edit the graph itself', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '4,0', goal: '4,4', camera: CAMERA, expanded: ''});
    await page.expect('.cost', '12');
    await page.expectColour([4.3, 2], WALL);
    await page.page.getByLabel('Edit the graph itself').check();
    await page.press('Erase');
    await page.drag([4, 1], [4, 3]);
    await page.expect('.cost', '4');
    await page.expectColour([4.3, 2], GROUND);
    const {graphs} = await page.server.call('ListGraphs', {});
    assert.deepEqual(graphs.map(({name}) => name), ['world']);
  }));

  it('moves and joins waypoints', withPage(async (page) => {
    await page.openGraph(waypoints(RING), {start: 'node:0', goal: 'node:8', camera: CAMERA});
    await page.press('Move');
    await page.drag([4, 0], [4, 0.75]);
    await page.expect('.cost', /^8\.(49|5|51)$/);
    await page.press('Join');
    await page.drag([3, 0], [5, 0]);
    await page.expect('.cost', '8');
  }));

  it('joins at the graph’s scale of costs, unless cancelled', withPage(async (page) => {
    const graph = JSON.parse(waypoints(RING));
    for (const edge of graph.waypoints.edges) edge.cost = 100;
    await page.openGraph(JSON.stringify(graph), {start: 'node:4', goal: 'node:44', camera: CAMERA});
    await page.page.getByLabel('Edit the graph itself').check();
    await page.press('Join');
    await page.drag([3, 0], [3, 2.6]);
    await page.drag([5, 0], [5, 4], () => page.page.keyboard.press('Escape'));
    await page.drag([4, 0], [4, 4]);
    await page.expect('.cost', '400');
    assert.equal((await page.server.graphs())[0].version, '2');
  }));

  it('shows an edit that someone else makes', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0', camera: CAMERA});
    await page.server.call(
        'EditGraph', {name: 'world', edits: [{paint_cells: {cells: {x: 4}, open: false}}]});
    await page.expect('.cost', '16');
    await page.expectColour([4, 0], WALL);
  }));

  it('colours the components again when a plan stays unreachable', withPage(async (page) => {
    await page.openGraph(
        grid(['....#....']), {start: '0,0', goal: '8,0', planner: 'dstar-lite', camera: CAMERA});
    await page.page.getByLabel('Edit the graph itself').check();
    await page.expect('.note', /there are 2/);
    const startsColour = await page.colour([3, 0]);
    await page.press('Wall');
    await page.drag([2, 0]);
    await page.expect('.note', /there are 3/);
    await page.expectColour([1, 0], startsColour);
    assert.notEqual(await page.colour([3, 0]), startsColour);
  }));
});

describe('editing beside someone else', () => {
  const withPage = useBrowser();
  const trip = {start: 'node:0', goal: 'node:8', camera: CAMERA, expanded: ''};
  const conflicts = {refusals: /status of 409/};
  const cutTheTop = {remove_edge: {source: 4, target: 5, two_way: true}};
  const theirDoor = {put_door: {name: 'door-1', edges: [{source: 44, target: 45}]}};

  /** Slips an edit in just ahead of the page's next call of `method`. */
  const overtake = (page, method, edit) => page.network.beforeNext(
      method, () => page.server.call('EditGraph', {name: 'world', edits: [edit]}));

  it('does not bring back an edge by moving its node', withPage(async (page) => {
    await page.openGraph(waypoints(RING), trip);
    await page.page.getByLabel('Edit the graph itself').check();
    await overtake(page, 'EditGraph', cutTheTop);
    await page.press('Move');
    await page.drag([4, 0], [4, 0.75]);
    await page.expect('#notice', /not made.*someone else/);
    await page.expect('.cost', '16');
    await page.drag([4, 0], [4, 0.75]);
    await page.expect('#graph-list', /v3/);
    await page.expect('.cost', '16');
  }, conflicts));

  it('does not replace their door', withPage(async (page) => {
    await page.openGraph(waypoints(RING), trip);
    await page.page.getByLabel('Edit the graph itself').check();
    await overtake(page, 'EditGraph', theirDoor);
    await page.press('Door');
    await page.drag(...ACROSS_THE_TOP);
    await page.expect('#notice', /not made.*someone else/);
    await page.drag(...ACROSS_THE_TOP);
    await page.expect('#door-list', /door-1[^]*door-2/);
  }, conflicts));

  it('allows for an edit that comes just before the fork', withPage(async (page) => {
    await page.openGraph(waypoints(RING), trip);
    await overtake(page, 'ForkGraph', theirDoor);
    await page.press('Door');
    await page.drag(...ACROSS_THE_TOP);
    await page.expect('#door-list', /door-1[^]*door-2/);
    await page.expect('.cost', '16');
  }));

  it('tells a failed download from a failed edit', withPage(async (page) => {
    await page.openGraph(waypoints(RING), trip);
    await overtake(page, 'ForkGraph', theirDoor);
    await page.page.route('**/DownloadGraph', (route) => route.abort(), {times: 1});
    await page.press('Wall');
    await page.drag([5.5, 0]);
    await page.expect('#notice', /The edit was made/);
    await page.expect('.cost', '16');
  }, {refusals: /net::ERR_FAILED/}));
});

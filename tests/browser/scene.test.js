import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import * as colours from '../../server/web/inspector/drawing/colours.js';
import {eventually, useBrowser} from './inspector.js';
import {Scene, assertNear, numbersIn} from './scene.js';
import {RING, grid, navmesh} from './worlds.js';

const {DOOR, GOAL, GROUND, LINK, ROUTE, WALL} = colours;
const NOTHING = '#000000';
const reddish = (red, green, blue) => red > 100 && green < 0.6 * red && blue < 0.6 * red;
const orange = (red, green, blue) => red > green + 30 && green > blue + 30;
const bluish = (red, green, blue) => red > 150 && blue > red + 30;
const pale = (...all) => all.every((value) => value > 150) &&
    Math.max(...all) - Math.min(...all) < 25;

const at = (x, y, z = 0) => ({x, y, z});
const slab = (left, right, near, far, z = 0) =>
  ({corners: [at(left, near, z), at(right, near, z), at(right, far, z), at(left, far, z)]});
const mesh = (polygons, extras) => JSON.stringify({navmesh: {polygons}, ...extras});

/** From the south and above, on the yard from 0,0 to 10,6. */
const VIEW = {mode: '3d', orbit: '5,-3,0,15,0,45', expanded: ''};
const ALONG_THE_FRONT = {...VIEW, start: '0.5,0.5,0', goal: '9.5,0.5,0'};
const YARD = [slab(0, 10, 0, 6)];
/** Seen from 45 degrees up, the deck hides the ground from about y = 3.2 to 5.8. */
const DECKED = [...YARD, slab(3, 7, 1, 3, 2)];

describe('the 3D view', () => {
  const withPage = useBrowser();
  const withScene = (body, options) => withPage((page) => body(page, new Scene(page)), options);

  it('shows detail heights, lit from a side, with the route on them', withScene(
      async (page, scene) => {
        const {corners} = slab(0, 10, 0, 6);
        const detail = corners.flatMap((corner, i) => [corner, corners[(i + 1) % 4], at(5, 3, 2)]);
        await page.openGraph(
            mesh([{corners, detail}]), {...VIEW, start: '1,3,0.4', goal: '9,3,0.4'});
        await scene.expectColour([5, 3, 2], ROUTE);
        await scene.expectColour([3, 3, 1.2], ROUTE);
        await scene.expectColour([5, 3, 0.4], pale);
        const [west, east] = [await scene.colour([1, 2, 0.4]), await scene.colour([9, 2, 0.4])];
        assert.ok(west[0] > east[0] + 20, `${west} is no lighter than ${east}`);
        await page.press('Goal');
        await scene.drag([6, 1.5, 1]);
        await scene.expectEnd('goal', [6, 1.5, 1]);
      }));

  it('puts an end on the floor that is under the pointer', withScene(async (page, scene) => {
    await page.openGraph(mesh(DECKED), ALONG_THE_FRONT);
    await scene.drag([9.5, 0.5, 0], [5, 2, 2]);
    await scene.expectEnd('goal', [5, 2, 2]);
    await page.expect('.outcome', 'Unreachable');
    // The same place on the map, but seen under the deck's edge.
    await scene.drag([5, 2, 2], [5, 2, 0]);
    await scene.expectEnd('goal', [5, 2, 0]);
    await page.expect('.outcome', 'Found');
    await page.press('Start');
    await scene.drag([5, 9, 0]);
    await scene.drag([4, 2, 2], [4, 2.5, 2]);
    await scene.expectEnd('start', [4, 2.5, 2]);
  }));

  it('marks what a floor hides, and takes that floor away', withScene(async (page, scene) => {
    await page.openGraph(mesh(DECKED), {...VIEW, start: '0.5,4.5,0', goal: '6,4.5,0'});
    const [besideTheLetter, underTheDeck] = [[6.16, 4.5, 0], [4, 4.56, 0]];
    await scene.expectColour([1.5, 4.5, 0], ROUTE);
    await scene.expectColour(underTheDeck, GROUND);
    await scene.expectColour(besideTheLetter, '#ffffff');
    await scene.drag([6, 4.5, 0], [5, 4.5, 0]);
    await scene.expectEnd('goal', [5, 4.5, 0]);
    await page.page.selectOption('#floor', '1');
    await scene.expectColour([4, 4.5, 0], ROUTE);
    await scene.expectColour([5.16, 4.5, 0], GOAL);
    await page.press('Start');
    await scene.drag([4, 4, 0]);
    await scene.expectEnd('start', [4, 4, 0]);
  }));

  it('orbits, pans, zooms and fits', withScene(async (page, scene) => {
    await page.openGraph(mesh(DECKED), ALONG_THE_FRONT);
    const corner = [8.5, 5, 0];
    const moves = async (action) => {
      const before = page.view.orbit;
      await action();
      await eventually(() => assert.notEqual(page.view.orbit, before));
    };
    const expectAt = (point, {x, y}) =>
      eventually(async () => assertNear(Object.values(await scene.pixel(point)), [x, y], 3));

    const target = await scene.pixel([8, 2, 0]);
    await scene.drag(corner, [8, 2, 0], {button: 'right'});
    await expectAt(corner, target);
    await scene.mouse.wheel(0, 175);
    await eventually(() => assert.ok(numbersIn(page.view.orbit)[3] > 17));
    await expectAt(corner, target);

    await moves(() => scene.drag([1, 3, 0], [6, 3, 0]));
    await eventually(() => assert.ok(numbersIn(page.view.orbit)[4] > 30));
    await scene.expectColour([5, 2, 2], GROUND);
    await scene.expectColour([-1, 3, 0], NOTHING);
    await page.page.keyboard.press('w');
    await eventually(() => assert.ok(numbersIn(page.view.orbit)[5] > 50));
    await page.press('Fit');
    await eventually(() => assert.equal(page.view.orbit, undefined));
    await moves(() => page.page.locator('.pane canvas').first().press('a'));
    await page.page.keyboard.press('d');
    await eventually(() => assert.equal(numbersIn(page.view.orbit)[4], -25));
    for (const point of [[0.3, 5.7, 0], [9.7, 5.7, 0]]) await scene.expectColour(point, pale);
  }));

  it('draws obstacles, doors, links, paint and the radius', withScene(async (page, scene) => {
    await page.openGraph(mesh(YARD, {
      obstacles: [{name: 'tower', shape: {cylinder: {base: at(1.5, 5), radius: 0.6, height: 2}}}],
      painted_areas: [{shape: {box: {min: at(3, 3, -1), max: at(4, 4, 1)}}, area: 1, cut: true}],
      named_links: [{name: 'rope', link: {source: at(7, 3), target: at(9, 3)}}],
      doors: [{name: 'gate', shut: true, cut: true,
               shapes: [{box: {min: at(5, 3, -1), max: at(6, 6, 2)}}]}],
    }), {...VIEW, start: '1,1,0', goal: '9,1,0', radius: '0.6'});
    // These two are over the far edge of the yard, so only what stands up can colour them.
    const [towerTop, gateTop] = [[1.5, 5, 1.9], [5.5, 5.5, 1.9]];
    await scene.expectColour(towerTop, reddish);
    await scene.expectColour(gateTop, orange);
    await scene.expectColour([3.5, 3.5, 0], colours.areaColour(1));
    await scene.expectColour([8.8, 3, 0.144], LINK);
    await scene.expectColour([5, 1.4, 0], bluish);
    await scene.expectColour([4, 1.9, 0], GROUND);
    await page.press('Door');
    await scene.drag([5.5, 4, 0]);
    await scene.expectColour(gateTop, NOTHING);
    await page.expect('#door-list', /gate\s+Shut/);
  }));

  it('follows its own edits, on one floor, and those of others', withScene(async (page, scene) => {
    const polygons = [slab(0, 3, 0, 6), slab(3, 7, 0, 6), slab(7, 10, 0, 6), slab(3, 7, 1, 3, 2)];
    await page.openGraph(mesh(polygons), ALONG_THE_FRONT);
    await page.page.getByLabel('Edit the graph itself').check();
    await page.press('Wall');
    await scene.drag([4, 2, 2], [6, 2, 2]);
    await scene.expectColour([5, 2, 2], WALL);
    await scene.expectColour([5, 1.5, 0], pale);
    await page.press('Door');
    await scene.drag([5, 1.5, 0]);
    await page.expect('.outcome', 'Unreachable');
    await scene.expectColour([5, 1.5, 0], DOOR);
    const volume = {min: at(4, 1.5, 1.5), max: at(5, 2, 2.5)};
    await page.server.call('EditGraph', {
      name: 'world', edits: [{paint_polygons: {volume, open: true}}, {remove_door: 'door-1'}],
    });
    await scene.expectColour([5, 2, 2], GROUND);
    await scene.expectColour([5, 0.5, 0], ROUTE);
  }));

  it('colours the polygons that each planner searched', withScene(async (page, scene) => {
    await page.openGraph(navmesh(Array(5).fill('.........')), {
      mode: '3d', orbit: '4,2,0,12,0,60', start: '4,-2,0', goal: '8,-2,0',
      planner: 'astar', versus: 'dijkstra',
    });
    await scene.expectColour([3, -2, 0], orange, 1);
    await scene.expectColour([5, -2.3, 0], orange, 0);
    await scene.expectColour([2, -2, 0], GROUND, 0);
    await page.page.getByLabel('Show expanded nodes').uncheck();
    await scene.expectColour([3, -2, 0], GROUND, 1);
  }));

  it('draws a large mesh coarsely from afar, and in full from near', withScene(
      async (page, scene) => {
        const rows = Array.from({length: 330}, (_, v) =>
          v >= 200 && v < 260 ? '#'.repeat(60).padEnd(330, '.') : '.'.repeat(330));
        rows[100] = '.'.repeat(100) + '#'.padEnd(230, '.');
        const trip = {graph: 'world', mode: '3d', start: '0,0,0', goal: '9,0,0', expanded: ''};
        await page.openGraph(navmesh(rows), {...trip, orbit: '165,165,0,1500,0,70'});
        await scene.expectColour([250, -250, 0], GROUND);
        await scene.expectColour([30, -230, 0], NOTHING);
        await page.open({...trip, orbit: '100,100,0,8,0,70'});
        await scene.expectColour([101, -100, 0], GROUND);
        await scene.expectColour([100, -100, 0], NOTHING);
        await page.press('Goal');
        await scene.drag([102, -99, 0]);
        await scene.expectEnd('goal', [102, -99, 0]);
      }));

  it('draws only on a change, and again after WebGL is lost', withScene(async (page, scene) => {
    await page.page.addInitScript(() => {
      const {clear} = WebGL2RenderingContext.prototype;
      window.framesDrawn = 0;
      WebGL2RenderingContext.prototype.clear = function(mask) {
        window.framesDrawn++;
        window.lastContext = this;
        clear.call(this, mask);
      };
    });
    const framesDrawn = () => page.page.evaluate(() => window.framesDrawn);
    await page.openGraph(mesh(DECKED), ALONG_THE_FRONT);
    const hover = async (point, text) => {
      const {x, y} = await scene.pixel(point);
      await scene.mouse.move(x, y);
      await page.expect('#hovered', text);
    };
    await hover([5, 2, 2], /^Polygon 1, height 2\.0/);
    const before = await framesDrawn();
    await hover([5, 2, 0], /^Polygon 0, height 0\.0/);
    assert.equal(await framesDrawn(), before);
    await page.page.evaluate(
        () => window.lastContext.getExtension('WEBGL_lose_context').loseContext());
    await page.type('#goal', '0.5,5,0');
    await scene.expectColour([0.5, 3, 0], ROUTE);
    await scene.expectColour([5, 2, 2], GROUND);
  }));

  it('says that WebGL is missing, and is not offered for a grid', withPage(async (page) => {
    await page.page.addInitScript(() => {
      const {getContext} = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function(kind, options) {
        return kind === '2d' ? getContext.call(this, kind, options) : null;
      };
    });
    await page.openGraph(
        navmesh(RING), {start: '0,0,0', goal: '8,0,0', camera: '4,2,60', orbit: '1,x,1e999'});
    assert.ok(await page.page.isHidden('#no-webgl'));
    await page.press('3D');
    await page.page.waitForSelector('#no-webgl:has-text("needs WebGL 2")');
    await page.expectColour([4, 0], ROUTE);
    await page.server.upload('cells', grid(RING));
    await page.page.click('#graph-list button:has-text("cells")');
    await page.expect('header', /cells/);
    await page.expect('.outcome', 'Found');
    assert.ok(await page.page.isHidden('#no-webgl') && await page.page.isHidden('#modes'));
  }));
});

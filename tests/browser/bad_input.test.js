import assert from 'node:assert/strict';
import {mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {after, describe, it} from 'node:test';
import {useBrowser} from './inspector.js';
import {CAMERA, RING, grid, waypoints} from './worlds.js';

const MARKUP = '<img id=injected src=x>';
const REFUSED = /status of 4\d\d/;

describe('bad input', () => {
  const withPage = useBrowser();

  it('keeps names as text', withPage(async (page) => {
    const expectText = async (selector) => {
      await page.expect(selector, new RegExp(MARKUP));
      assert.equal(await page.page.locator('#injected').count(), 0);
    };
    await page.openGraph(waypoints(RING, {
      area_types: [{id: 0, name: MARKUP}],
      doors: [{name: MARKUP, edges: [{source: 1, target: 2}]}],
    }));
    await expectText('#legend');
    await expectText('#door-list');
    await page.type('#start', MARKUP);
    await expectText('#notice');
    await page.open({graph: MARKUP});
    await expectText('#status');
    await page.drop(MARKUP, 'not a map');
    await expectText('#upload-files');
    await page.page.click('#upload-submit');
    await expectText('#upload-error');
  }, {refusals: REFUSED}));

  it('says what is wrong with a file, and asks before it replaces', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0'});
    await page.drop('short.map', grid(['....', '...']));
    await page.page.click('#upload-submit');
    await page.expect('#upload-error', /short\.map: line 6/);
    await page.drop('world.map', grid(['..']));
    await page.page.click('#upload-submit');
    await page.expect('#upload-error', /already a graph called world/);
    assert.equal((await page.server.call('DescribeGraph', {name: 'world'})).version, '1');
    await page.press('Replace');
    await page.expect('.cost', '1');
  }, {refusals: REFUSED}));

  it('explains a refused query and a blocked end', withPage(async (page) => {
    await page.openGraph(grid(['..S..', '#....']), {start: '0,0', goal: '4,0', areas: '1:3'});
    await page.page.selectOption('#planner', 'jps');
    await page.expect('.outcome', 'No answer');
    await page.expect('.note', /cost/);
    await page.page.selectOption('#planner', 'astar');
    await page.type('#goal', '0,1');
    await page.expect('.outcome', 'Goal is blocked');
  }));

  it('survives nonsense in the address', withPage(async (page) => {
    await page.openGraph(grid(RING), {
      start: '0,0', goal: '8,0', tab: 'x', planner: 'constructor', versus: '__proto__', floor: '-1',
      camera: '1e999,x,0', abilities: 'many', radius: 'wide', areas: ':::',
    });
    await page.expect('.cost', '8');
  }));

  it('tells when the graph or the server is gone', withPage(async (page) => {
    await page.openGraph(grid(RING));
    await page.settle();
    await page.server.call('DeleteGraph', {name: 'world'});
    await page.expect('#status', /no graph called world/);
    await page.server.stop();
    await page.expect('#offline', /does not answer/);
  }, {refusals: /net::ERR_/}));
});

describe('tokens', () => {
  const withPage = useBrowser();
  const [writer, reader] = ['w', 'r'].map((letter) => letter.repeat(32));
  const folder = mkdtempSync(join(tmpdir(), 'waypost-'));
  const file = join(folder, 'tokens');
  writeFileSync(file, `tools read-write * ${writer}\nguest read-only eu/* ${reader}\n`);
  after(() => rmSync(folder, {recursive: true}));
  const options = {flags: ['--tokens', file], refusals: /status of 40[13]/};
  const trip = {graph: 'eu/ring', start: '0,0', goal: '8,0', camera: CAMERA};

  it('asks for one, and keeps it for the tab alone', withPage(async (page) => {
    await page.server.upload('eu/ring', grid(RING), writer);
    await page.open(trip);
    await page.type('#token', 'wrong');
    await page.expect('#token-error', /does not know/);
    await page.type('#token', writer);
    await page.expect('.cost', '8');
    await page.page.reload();
    await page.expect('.cost', '8');
    assert.ok(!page.page.url().includes(writer));
    assert.equal(await page.page.evaluate(() => localStorage.length + document.cookie.length), 0);
    await page.press('Sign out');
    await page.page.waitForSelector('#sign-in[open]');
  }, options));

  it('shows a limited one only what it may see and do', withPage(async (page) => {
    for (const name of ['eu/ring', 'us/ring']) await page.server.upload(name, grid(RING), writer);
    await page.open(trip);
    await page.type('#token', reader);
    await page.expect('.cost', '8');
    await page.expect('#graph-list', /eu\/ring/);
    assert.doesNotMatch(await page.text('#graph-list'), /us\/ring/);
    await page.press('Wall');
    await page.drag([4, 0]);
    await page.expect('#notice', /The edit was not made.*read/);
    await page.press('Metrics');
    await page.expect('#metrics-error', /reaches only some/);
  }, options));
});

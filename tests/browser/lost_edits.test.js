import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import {WALL} from '../../server/web/inspector/drawing/colours.js';
import {eventually, useBrowser} from './inspector.js';
import {CAMERA, RING, grid} from './worlds.js';

const TRIP = {start: '0,0', goal: '8,0', camera: CAMERA, expanded: ''};
const LOST = {refusals: /net::ERR_FAILED/};

describe('edits on a bad connection', () => {
  const withPage = useBrowser();

  it('forks, edits and discards once each when replies are lost', withPage(async (page) => {
    await page.openGraph(grid(RING), TRIP);
    for (const method of ['ForkGraph', 'EditGraph', 'DeleteGraph']) {
      await page.network.loseReplies(method);
    }
    await page.press('Door');
    await page.drag([4, 0]);
    await page.expect('.cost', '16');
    assert.deepEqual((await page.server.graphs()).map(({version}) => version), ['1', '2']);
    const repeated = page.page.waitForResponse('**/DeleteGraph');
    await page.press('Discard edits');
    assert.equal((await repeated).status(), 404);
    await page.expect('.cost', '8');
    assert.equal((await page.server.graphs()).length, 1);
    assert.ok(await page.page.isHidden('#notice'));
  }, {refusals: /net::ERR_FAILED|status of 40[49]/}));

  it('sends again a part of a stroke that did not arrive', withPage(async (page) => {
    await page.openGraph(grid(RING), TRIP);
    await page.page.route('**/EditGraph', (route) => route.abort(), {times: 1});
    await page.press('Wall');
    await page.drag([1, 4], [7, 4]);
    for (const u of [7, 4, 2, 1]) await page.expectColour([u, 4], WALL);
    assert.ok(await page.page.isHidden('#notice'));
  }, LOST));

  it('admits that it does not know, and says so until dismissed', withPage(async (page) => {
    await page.openGraph(grid(RING), TRIP);
    await page.network.loseReplies('EditGraph', 4);
    await page.press('Wall');
    await page.drag([4, 0]);
    await page.expect('#notice', /may or may not have been made/);
    await page.expect('.cost', '16');
    await page.drag([4, 4]);
    await page.expect('.outcome', 'Unreachable');
    await page.type('#goal', '1,0');
    await page.expect('.cost', '1');
    assert.ok(await page.page.isVisible('#notice'));
    await page.press('Dismiss');
    assert.ok(await page.page.isHidden('#notice'));
  }, LOST));

  it('sends the edits that wait when another graph is opened', withPage(async (page) => {
    await page.server.upload('other', grid(['..']));
    await page.openGraph(grid(RING), TRIP);
    const fork = await page.network.hold('ForkGraph');
    await page.press('Wall');
    await page.drag([4, 0]);
    await page.drag([4, 4]);
    await fork.arrived;
    const asksBeforeLeaving = () => !dispatchEvent(new Event('beforeunload', {cancelable: true}));
    await page.page.click('#graph-list button:has-text("other")');
    const asked = await page.page.evaluate(asksBeforeLeaving);
    fork.release();
    await eventually(async () => assert.equal((await page.server.graphs())[2].node_count, '22'));
    await page.expect('#notice', /edits to world went to world\.scratch-/);
    assert.ok(asked);
  }));
});

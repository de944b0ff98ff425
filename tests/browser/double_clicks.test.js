import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import {clickAgain} from './browsers.js';
import {useBrowser} from './inspector.js';
import {CAMERA, RING, waypoints} from './worlds.js';

const TRIP = {start: 'node:0', goal: 'node:8', camera: CAMERA, expanded: ''};
const DOORS = ['a', 'b', 'c', 'd'].map(
    (name, i) => ({name, edges: [{source: 40 + i, target: 41 + i}]}));

/** Makes the second click only once `hasChanged`, as on a server that answers between the two. */
async function doubleClick({page}, name, hasChanged) {
  const button = page.getByRole('button', {name, exact: true});
  await button.scrollIntoViewIfNeeded();
  const {x, y} = await button.boundingBox();
  await button.click({position: {x: 20, y: 10}});
  await hasChanged();
  await clickAgain(page, {x: x + 20, y: y + 10});
}

describe('double clicks', () => {
  const withPage = useBrowser();

  it('removes one door, as does a double Enter', withPage(async (page) => {
    await page.openGraph(waypoints(RING, {doors: DOORS}), TRIP);
    await page.page.getByLabel('Edit the graph itself').check();
    const isGone = (name) => page.page.getByLabel(`Remove ${name}`).waitFor({state: 'detached'});
    await doubleClick(page, 'Remove a', () => isGone('a'));
    await page.page.getByLabel('Remove b').press('Enter');
    await isGone('b');
    await page.page.keyboard.press('Enter');
    // Edits are made in order, so any stray one comes before this.
    await page.press('Shut d');
    await page.expect('#door-list', /^c\s+Shut\s+Remove\s+d\s+Open\s+Remove$/);
  }, {device: {viewport: {width: 1366, height: 1000}}}));

  it('discards edits, and does not go on to edit the graph itself', withPage(async (page) => {
    await page.openGraph(waypoints(RING), TRIP);
    await page.press('Wall');
    await page.drag([4.5, 0]);
    await page.expect('.cost', '16');
    await doubleClick(page, 'Discard edits', () => page.page.waitForSelector('#in-place'));
    assert.ok(!await page.page.isChecked('#in-place'));
  }));
});

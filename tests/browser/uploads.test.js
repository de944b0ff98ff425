import assert from 'node:assert/strict';
import {mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {describe, it} from 'node:test';
import {eventually, useBrowser} from './inspector.js';
import {RING, grid, navmesh} from './worlds.js';

describe('uploads', () => {
  const withPage = useBrowser();

  it('replaces a graph by no number of Enters, and shows warnings', withPage(async (page) => {
    const obstacles = [{name: 'cart', shape: {cylinder: {radius: 0.2, height: 1}}}];
    await page.server.upload('world', JSON.stringify({...JSON.parse(navmesh(RING)), obstacles}));
    await page.open();
    await page.drop('world.json', navmesh(['..']));
    for (let enters = 0; enters < 2; enters++) {
      await page.page.press('#upload-name', 'Enter');
      await page.expect('#upload-error', /already a graph called world/);
    }
    assert.equal((await page.server.graphs())[0].version, '1');
    await page.press('Replace');
    await page.expect('#upload-warnings[open]', /obstacle/);
  }));

  it('cancels an upload when its dialog is closed', withPage(async (page) => {
    await page.open();
    const upload = await page.network.hold('upload?*');
    await page.drop('ring.map', grid(RING));
    await page.page.click('#upload-submit');
    await upload.arrived;
    await page.page.click('#upload-cancel');
    await eventually(async () => assert.match(String(await page.network.aborted()), /upload/));
    await page.drop('next.map', grid(RING));
    await page.page.click('#upload-submit');
    await page.expect('#graph-list', /next/);
    assert.deepEqual((await page.server.graphs()).map(({name}) => name), ['next']);
  }));

  it('tells an unreadable file from a dead server', withPage(async (page) => {
    await page.open();
    const folder = mkdtempSync(join(tmpdir(), 'waypost-'));
    try {
      writeFileSync(join(folder, 'ring.map'), grid(RING));
      await page.page.setInputFiles('#files', join(folder, 'ring.map'));
      await page.expect('#upload-files', /ring\.map/);
    } finally {
      rmSync(folder, {recursive: true});
    }
    await page.page.click('#upload-submit');
    await page.expect('#upload-error', /^ring\.map cannot be read/);
  }, {refusals: /net::ERR_/}));
});

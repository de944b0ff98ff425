import assert from 'node:assert/strict';
import {mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {after, describe, it} from 'node:test';
import {eventually, useBrowser} from './inspector.js';
import {RING, grid} from './worlds.js';

describe('the state of the server', () => {
  const withPage = useBrowser();
  const folder = mkdtempSync(join(tmpdir(), 'waypost-'));
  after(() => rmSync(folder, {recursive: true}));

  it('says that it hangs, until it answers again', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0'});
    page.server.signal('SIGSTOP');
    await page.expect('#offline', /has not answered/);
    page.server.signal('SIGCONT');
    await page.expect('#offline', '');
  }));

  it('charts plans, and no rate for the time that the tab slept', withPage(async (page) => {
    await page.page.addInitScript(() => performance.now = () => window.millis ?? 0);
    /** Requests for metrics, each of which waits to be answered. */
    const waiting = [];
    await page.page.route('**/metrics', (route) => waiting.push(route));
    const read = async (seconds, queries) => {
      await eventually(() => assert.ok(waiting.length > 0));
      await page.page.evaluate((millis) => window.millis = millis, seconds * 1000);
      const body = `waypost_query_duration_seconds_count{outcome="found"} ${queries}\n` +
          `waypost_plan_agents 7\nwaypost_plan_updates_total ${20 * queries}\n`;
      await waiting.shift().fulfill({body});
    };
    await page.open({tab: 'metrics'});
    await read(0, 0);
    await read(1, 3);
    await page.expect('.chart', /queries\s+3\s/);
    await read(61, 603);
    await page.expect('.chart', /queries\s+–/);
    await read(62, 605);
    await page.expect('.chart', /queries\s+2\s/);
    await page.expect('.chart[aria-label="Plans"]', /agents\s+7/);
    await page.expect('.chart[aria-label="Plan updates a second"]', /updates\s+40/);
  }));

  const [wide, narrow] = ['w', 'n'].map((letter) => letter.repeat(32));
  for (const isNewToken of [true, false]) {
    const file = join(folder, `tokens-${isNewToken}`);
    writeFileSync(file, `tools read-write * ${wide}\n`);
    const cause = isNewToken ? 'a narrower token is entered' : 'the token is narrowed';

    it(`drops a graph when ${cause}`, withPage(async (page) => {
      await page.server.upload('us/ring', grid(RING), wide);
      await page.open({graph: 'us/ring', start: '0,0', goal: '8,0'});
      await page.type('#token', wide);
      await page.expect('.cost', '8');
      await page.expect('#gauges', /Graphs/);
      writeFileSync(file, `guest read-only eu/* ${isNewToken ? narrow : wide}\n`);
      page.server.signal('SIGHUP');
      if (isNewToken) await page.type('#token', narrow);
      await page.expect('#server', /^guest/);
      await page.page.waitForSelector('#stage', {state: 'hidden'});
      await page.expect('#graph-list', /no graphs/);
      assert.ok(await page.page.isHidden('#controls'));
      assert.equal(await page.text('#gauges'), '');
    }, {flags: ['--tokens', file], refusals: /status of 40[13]/}));
  }
});

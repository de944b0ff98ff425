import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import {eventually, useBrowser} from './inspector.js';
import {CAMERA, RING, grid} from './worlds.js';

describe('answers', () => {
  const withPage = useBrowser();

  it('drops the reason for no path as soon as there is one', withPage(async (page) => {
    await page.openGraph(grid(['....#....']), {start: '0,0', goal: '8,0'});
    await page.expect('.note', /different components/);
    // The trace never comes, so the page stays as it is between an answer and its trace.
    await page.network.intercept('FindPaths', async ({route, message}) =>
      (await message()).queries[0].max_traced_nodes || route.fallback());
    await page.type('#goal', '3,0');
    await page.expect('.cost', '3');
    assert.equal(await page.text('.note'), 'Optimal.');
    assert.doesNotMatch(await page.text('#legend'), /component/);
  }));

  it('says what blocks an end', withPage(async (page) => {
    await page.openGraph(JSON.stringify({
      grid: {width: 5, height: 1, rows: [{cells: '.#...', areas: [0, 0, 1, 2, 0]}]},
      area_types: [{id: 1, name: 'moat', needs: 1}, {id: 2, name: 'mud'}],
      doors: [{name: 'gate', shut: true, cells: [{x: 4}]}],
    }), {start: '0,0', goal: '1,0', areas: '2:0'});
    await page.expect('.note', 'It is in a wall.');
    for (const [goal, cause] of [
      ['2,0', /moat, which needs swim/], ['3,0', /mud, which .* forbids/],
      ['4,0', /shut door “gate”/], ['9,0', /outside the grid/],
    ]) {
      await page.type('#goal', goal);
      await page.expect('.note', cause);
    }
    await page.type('#radius', '2');
    await page.expect('.result', /Start is blocked[^]*radius of 2/);
  }));

  it('names controls in errors, and not the fields of the API', withPage(async (page) => {
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0'});
    await page.type('#goal', 'node:99');
    await page.expect('.note', /^The goal’s node is 99/);
    await page.type('#goal', '8,0');
    await page.type('#radius', '999');
    await page.expect('.note', /^Radius is 999/);
    await page.drop('two_way.map', grid(RING));
    await page.page.getByText('File options', {exact: true}).click();
    await page.page.check('#two-way');
    await page.page.click('#upload-submit');
    await page.expect('#upload-error', /^The file option “CSV: edges .* two_way\.map/);
  }, {refusals: /status of 400/}));

  it('leaves the making of scratch memory out of the first time', withPage(async (page) => {
    let searches = 0;
    await page.network.changeReplies('FindPaths', (json) => {
      json.results[0].reply.stats.search_nanos = searches++ ? '2000' : '90000000';
      return json;
    });
    await page.openGraph(grid(RING), {start: '0,0', goal: '8,0', expanded: ''});
    assert.equal(await page.text('.time'), '2 µs');
  }));
});

describe('what is drawn', () => {
  const withPage = useBrowser();

  it('counts each cell of a wide door once', withPage(async (page) => {
    await page.openGraph(grid(Array(300).fill('.'.repeat(300))),
        {start: '0,0', goal: '299,0', camera: '150,150,1.5', expanded: ''});
    await page.press('Door');
    await page.page.fill('#brush-size', '100');
    await page.drag([130, 10], [170, 290]);
    await page.expect('.outcome', 'Unreachable');
    await page.press('Open door-1');
    await page.expect('.cost', '299');
  }));

  it('has the first row of a hexagonal map at the top', withPage(async (page) => {
    const map = {
      type: 'map', orientation: 'hexagonal', width: 3, height: 3, tilewidth: 32, tileheight: 32,
      hexsidelength: 16, staggeraxis: 'y', staggerindex: 'odd',
      layers: [{type: 'tilelayer', name: 'collision', width: 3, height: 3, data: Array(9).fill(0)}],
    };
    await page.openGraph(JSON.stringify(map), {start: 'node:0', goal: 'node:8'});
    const {x, y, width, height} = await page.page.locator('.pane canvas').first().boundingBox();
    await eventually(async () => {
      await page.page.mouse.move(x + width / 2 - 100, y + height * 0.1);
      assert.match(await page.text('#hovered'), /^Node [012]:/);
    });
  }));

  it('calls nodes by their names, and keeps that of one that is moved', withPage(async (page) => {
    const nodes = 'id,x,y\ngate,0,0\nold well,4,0\nkeep,8,0\n';
    await page.open();
    await page.drop('town.csv', nodes, {'edges.csv': 'from,to\ngate,old well\nold well,keep\n'});
    await page.page.click('#upload-submit');
    await eventually(() => assert.match(page.view.goal, /^node:(gate|old well|keep)$/));
    await page.open({graph: 'town', start: 'node:gate', goal: 'node:keep', camera: CAMERA});
    await page.expect('.cost', '8');
    await page.drag([8, 0], [4, 0]);
    await page.expect('.cost', '4');
    assert.equal(await page.page.inputValue('#goal'), 'node:old well');
    await page.press('Move');
    await page.drag([4, 0], [4, 3]);
    await page.expect('.cost', '5');
    await page.page.reload();
    await page.expect('.cost', '5');
    const {x, y} = await page.pixel([4, 3]);
    await page.page.mouse.move(x + 1, y);
    await page.expect('#hovered', /^Node old well:/);
  }));
});

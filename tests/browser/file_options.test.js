import assert from 'node:assert/strict';
import {describe, it} from 'node:test';
import {eventually, useBrowser} from './inspector.js';
import {RING, grid} from './worlds.js';

const REFUSED = {refusals: /status of 400/};

/** A square floor with y up. */
const floor = (side, face = '1 2 3 4') =>
  `v 0 0 0\nv 0 0 ${side}\nv ${side} 0 ${side}\nv ${side} 0 0\nf ${face}\n`;

const TILESET = `<tileset name="walls" tilewidth="16" tileheight="16" tilecount="3" columns="3">
  <tile id="1"><properties><property name="hard" type="bool" value="true"/></properties></tile>
  <tile id="2"><objectgroup><object id="1" x="0" y="0" width="16" height="16"/></objectgroup></tile>
</tileset>`;
const MAP = JSON.stringify({
  type: 'map', orientation: 'orthogonal', width: 6, height: 1, tilewidth: 16, tileheight: 16,
  tilesets: [{firstgid: 1, source: 'walls.tsx'}],
  layers: [{type: 'tilelayer', name: 'ground', width: 6, height: 1, data: [1, 1, 1, 2, 3, 3]}],
});

describe('file options', () => {
  const withPage = useBrowser();
  const submit = (page) => page.page.click('#upload-submit');
  const option = (page, label) => page.page.getByLabel(label, {exact: true});
  const expectNodes = (page, count) =>
    eventually(async () => assert.equal((await page.server.graphs())[0].node_count, count));

  it('takes a Tiled map’s walls from its tileset', withPage(async (page) => {
    await page.open();
    await page.drop('walls.tsx', TILESET, {'town.tmj': MAP});
    assert.equal(await page.page.inputValue('#upload-name'), 'town');
    await page.page.getByText('File options', {exact: true}).click();
    await option(page, 'Collision property').fill('hard');
    await submit(page);
    await expectNodes(page, '5');
    await page.expect('#upload-warnings[open]', /the file option “Tiles’ collision shapes block”/);
    await page.press('Change file options');
    await option(page, 'Tiles’ collision shapes block').check();
    await submit(page);
    await page.press('Replace');
    await expectNodes(page, '3');
  }));

  it('takes the faces of a glTF file as a navmesh', withPage(async (page) => {
    const corners = new Float32Array([0, 0, 0, 0, 0, 1, 1, 0, 0]);
    const gltf = JSON.stringify({
      asset: {version: '2.0'}, scene: 0, scenes: [{nodes: [0]}], nodes: [{mesh: 0}],
      meshes: [{primitives: [{attributes: {POSITION: 0}}]}],
      accessors: [{bufferView: 0, componentType: 5126, count: 3, type: 'VEC3'}],
      bufferViews: [{buffer: 0, byteLength: 36}], buffers: [{uri: 'data.bin', byteLength: 36}],
    });
    await page.open();
    await page.drop('data.bin', [...new Uint8Array(corners.buffer)], {'ledge.gltf': gltf});
    await page.page.getByText('File options', {exact: true}).click();
    await option(page, 'Faces are a finished navmesh').check();
    await submit(page);
    await page.expect('#graph-list', /^ledge\nNavmesh, 1 polygon/);
  }));

  it('names the option that turns a level over', withPage(async (page) => {
    await page.open();
    await page.drop('level.obj', floor(10, '4 3 2 1'));
    await submit(page);
    await page.expect('#upload-error', /set the file option “Flip faces”/);
    await page.page.getByText('File options', {exact: true}).click();
    await option(page, 'Flip faces').check();
    await option(page, 'Voxel size').fill('0.001');
    await submit(page);
    await page.expect('#upload-error', /^The file option “Voxel size” is 0\.001/);
    await option(page, 'Voxel size').fill('');
    await submit(page);
    await page.expect('#graph-list', /Navmesh/);
  }, REFUSED));

  it('bakes a level in centimetres with the sizes that it is told', withPage(async (page) => {
    await page.open();
    await page.drop('level.obj', `${floor(12000)}v 0 300 0\nf 1 2 5\n`);
    await submit(page);
    await page.expect('#upload-error', /set the file options “Agent radius” to 60, .* to 20\.$/);
    await page.page.getByText('File options', {exact: true}).click();
    const advice = [...(await page.text('#upload-error')).matchAll(/“([^”]+)” to (\d+)/g)];
    assert.equal(advice.length, 5);
    for (const [, label, value] of advice) await option(page, label).fill(value);
    await submit(page);
    await page.expect('#graph-list', /Navmesh/);
  }, {refusals: /status of 4\d\d/}));

  it('sends the options of Detour’s tiles under their own names', withPage(async (page) => {
    await page.open();
    await page.drop('voxel_size.map', grid(RING));
    await page.page.getByText('File options', {exact: true}).click();
    await option(page, 'Detour: any one flag is enough').check();
    await submit(page);
    await page.expect('#upload-error', /^The file option “Detour: any one .* voxel_size\.map/);
    await option(page, 'Detour: any one flag is enough').uncheck();
    await page.page.selectOption('#flavour', {label: 'VMaNGOS'});
    await submit(page);
    await page.expect('#upload-error', /^The file option “MMO tiles” is for/);
  }, REFUSED));
});

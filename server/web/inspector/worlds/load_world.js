// Downloads a graph.

import {stream} from '../api.js';
import {Grid} from './grid.js';
import {Navmesh} from './navmesh.js';
import {Waypoints} from './waypoints.js';
import {Terrain, World} from './world.js';

/** @import {GraphPart} from '../messages.js' */

/** @param {GraphPart} first @param {Terrain} terrain */
function emptyShape(first, terrain) {
  if (first.grid) return new Grid(first.grid, terrain);
  return first.navmesh ? new Navmesh(first.navmesh.up_axis, terrain) : new Waypoints(terrain);
}

/**
 * @param {string} name
 * @param {(polygons: number) => void} onProgress Only a navmesh is large enough to need it.
 * @param {AbortSignal} [signal]
 */
export async function loadWorld(name, onProgress, signal) {
  let shape;
  let terrain;
  let version = '0';
  const doors = [];
  for await (const message of stream('DownloadGraph', {name}, signal)) {
    /** @type {GraphPart} */
    const part = message.part;
    terrain ??= new Terrain(part.area_types ?? []);
    shape ??= emptyShape(part, terrain);
    shape.add(part);
    if (shape instanceof Navmesh) onProgress(shape.faces.length);
    doors.push(part.doors ?? []);
    version = message.version;
  }
  if (!shape || !terrain) throw new Error('The server sent nothing.');
  shape.finish();
  return new World(shape, terrain, doors.flat(), version);
}

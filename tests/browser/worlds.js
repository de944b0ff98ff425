// Small graphs for the tests. Row r of a drawing lies at v = r on the map, whatever the kind.

/** Two ways from the left side to the right: straight along row 0, or round by row 4. */
export const RING = ['.........',
                     '.#######.',
                     '.#######.',
                     '.#######.',
                     '.........'];

/** A camera that shows all of RING, with room between its nodes. */
export const CAMERA = '4,2,60';

const openCells = (rows) => rows.flatMap(
    (row, v) => [...row].flatMap((cell, u) => cell === '#' ? [] : [{u, v}]));

/** A Moving AI map, in which W is water. */
export const grid = (rows) => `type octile\nheight ${rows.length}\nwidth ${rows[0].length}\nmap\n` +
    `${rows.join('\n').replaceAll('#', '@')}\n`;

/** A node for each open cell, with the id 10 v + u, joined to those beside it. */
export function waypoints(rows, extras = {}) {
  const nodes = openCells(rows).map(({u, v}) => ({id: 10 * v + u, position: {x: u, y: -v}}));
  const ids = new Set(nodes.map(({id}) => id));
  const edges = nodes.flatMap(({id}) => [id + 1, id + 10]
      .filter((to) => ids.has(to))
      .map((target) => ({source: id, target, two_way: true})));
  return JSON.stringify({waypoints: {nodes, edges}, ...extras});
}

/** A square for each open cell. Each drawing is a floor, 5 above the one before. */
export function navmesh(...floors) {
  const polygons = floors.flatMap((rows, floor) => openCells(rows).map(({u, v}) => ({
    corners: [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(
        ([across, up]) => ({x: u + across, y: up - v, z: 5 * floor})),
  })));
  return JSON.stringify({navmesh: {polygons}});
}

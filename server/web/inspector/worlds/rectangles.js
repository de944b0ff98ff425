// Sets of cells, as rectangles.

/** @typedef {Required<import('../messages.js').Rectangle>} Cells */

/**
 * The same cells, each in one rectangle. The server counts a door's cells rectangle by rectangle.
 * @param {Iterable<Cells>} rectangles
 */
export function withoutOverlaps(rectangles) {
  /** The runs of columns in each row, from left to right. @type {Map<number, number[][]>} */
  const rows = new Map();
  for (const {x, y, width, height} of [...rectangles].sort((a, b) => a.x - b.x)) {
    for (let row = y; row < y + height; row++) {
      const runs = rows.get(row) ?? [];
      const last = runs.at(-1);
      if (last && x <= last[1]) last[1] = Math.max(last[1], x + width);
      else rows.set(row, [...runs, [x, x + width]]);
    }
  }
  /** @type {Cells[]} */
  const merged = [];
  /** The lowest rectangle so far that spans each run of columns. @type {Map<string, Cells>} */
  const lowest = new Map();
  for (const [y, runs] of [...rows].sort(([a], [b]) => a - b)) {
    for (const run of runs) {
      const above = lowest.get(run.join());
      if (above && above.y + above.height === y) {
        above.height++;
      } else {
        merged.push({x: run[0], y, width: run[1] - run[0], height: 1});
        lowest.set(run.join(), merged[merged.length - 1]);
      }
    }
  }
  return merged;
}

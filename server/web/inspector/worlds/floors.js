// Finds the polygons at a spot, and divides a navmesh into floors.

import {clamp, contains} from './geometry.js';

/** @import {Bounds, Spot} from './geometry.js' */
/** @import {Face} from './navmesh.js' */

/** Sorts polygons into square buckets, about one bucket for each. */
export class FaceIndex {
  /** @param {Face[]} faces @param {Bounds} bounds */
  constructor(faces, bounds) {
    this.bounds = bounds;
    this.side = Math.ceil(Math.sqrt(faces.length));
    /** @type {Face[][]} */
    this.buckets = Array.from({length: this.side ** 2}, () => []);
    for (const face of faces) this.#touching(face.bounds).forEach((bucket) => bucket.push(face));
  }

  /** @param {Bounds} box */
  #touching(box) {
    const {left, top, right, bottom} = this.bounds;
    /** @param {number} share */
    const step = (share) => clamp(Math.floor(share * this.side) || 0, 0, this.side - 1);
    const [first, last] = [box.left, box.right].map((u) => step((u - left) / (right - left)));
    const [high, low] = [box.top, box.bottom].map((v) => step((v - top) / (bottom - top)));
    const buckets = [];
    for (let row = high; row <= low; row++) {
      for (let at = first; at <= last; at++) buckets.push(this.buckets[row * this.side + at]);
    }
    return buckets;
  }

  /** Every polygon that reaches into `box`, and some more. @param {Bounds} box */
  near(box) {
    return [...new Set(this.#touching(box).flat())];
  }

  /** The polygons over and under a spot. @param {Spot} spot */
  at(spot) {
    const [bucket] = this.#touching({left: spot.u, right: spot.u, top: spot.v, bottom: spot.v});
    return bucket.filter(({corners}) => contains(corners, spot));
  }
}

/**
 * Cuts a mesh at heights that leave no polygon's centre over or under another of its own floor.
 * Sets each polygon's floor, and returns the lowest and highest centre of each floor.
 * @param {Face[]} rising The polygons, in order of height.
 * @param {FaceIndex} index
 */
export function divideIntoFloors(rising, index) {
  /** For each polygon, the height of the highest one under it. @type {Map<Face, number>} */
  const under = new Map();
  for (const face of rising) {
    for (const other of index.at(face)) {
      if (other.height === face.height) continue;
      const [lower, upper] = other.height < face.height ? [other, face] : [face, other];
      under.set(upper, Math.max(under.get(upper) ?? -Infinity, lower.height));
    }
  }
  const gapUnder = (/** @type {number} */ i) => rising[i].height - rising[i - 1].height;
  const firsts = [0];
  rising.forEach((face, i) => {
    const covered = under.get(face) ?? -Infinity;
    if (covered < rising[firsts[firsts.length - 1]].height) return;
    // Any height between the two would do, and the widest gap is most likely between storeys.
    let cut = i;
    for (let j = i - 1; rising[j].height > covered; j--) if (gapUnder(j) > gapUnder(cut)) cut = j;
    firsts.push(cut);
  });
  return firsts.map((first, floor) => {
    const faces = rising.slice(first, firsts[floor + 1]);
    for (const face of faces) face.floor = floor;
    return [faces[0].height, faces[faces.length - 1].height];
  });
}

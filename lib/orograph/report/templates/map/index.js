// Finds the most important places in a box, in a time that hardly grows with the map.

/** @import { Atlas } from "./atlas.js" */

export class SpatialIndex {
  static BLOCK = 64;

  /**
   * Consecutive places lie together, so the boxes around blocks of them are small.
   * @param {Atlas} atlas
   */
  constructor(atlas) {
    const { BLOCK } = SpatialIndex;
    const { x, y, count } = atlas;
    this.atlas = atlas;
    const sides = () => new Float32Array(Math.ceil(count / BLOCK));
    const [left, top, right, bottom] = [sides().fill(Infinity), sides().fill(Infinity), sides(), sides()];
    for (let place = 0; place < count; place++) {
      const block = Math.floor(place / BLOCK);
      left[block] = Math.min(left[block], x[place]);
      right[block] = Math.max(right[block], x[place]);
      top[block] = Math.min(top[block], y[place]);
      bottom[block] = Math.max(bottom[block], y[place]);
    }
    this.blocks = { left, top, right, bottom };
  }

  /** @param {Box} box */
  blocksIn(box) {
    const { left, top, right, bottom } = this.blocks;
    const found = [];
    for (let block = 0; block < left.length; block++) {
      if (left[block] <= box.right && right[block] >= box.left && top[block] <= box.bottom && bottom[block] >= box.top)
        found.push(block);
    }
    return found;
  }

  /**
   * Returns the first `most` places of a ranking that lie in the box and pass the test.
   * @param {Box} box
   * @param {Ranking} ranking
   * @param {number} most
   * @param {(place: number) => boolean} passes
   */
  find(box, { order, rank }, most, passes = () => true) {
    const { BLOCK } = SpatialIndex;
    const { x, y, count } = this.atlas;
    const { left, right, top, bottom } = box;
    /** @param {number} place */
    const isWanted = (place) =>
      x[place] >= left && x[place] <= right && y[place] >= top && y[place] <= bottom && passes(place);
    const blocks = this.blocksIn(box);
    const found = [];
    // In a wide box the head of the ranking soon gives enough. In a narrow one there is little to sort.
    if ((blocks.length * BLOCK) ** 2 > (most * count) / 4) {
      for (let at = 0; at < count && found.length < most; at++) if (isWanted(order[at])) found.push(order[at]);
      return found;
    }
    for (const block of blocks) {
      for (let place = block * BLOCK, end = Math.min(place + BLOCK, count); place < end; place++)
        if (isWanted(place)) found.push(rank[place]);
    }
    return Array.from(Int32Array.from(found).sort().subarray(0, most), (at) => order[at]);
  }
}

/** @param {Int32Array} order @returns {Ranking} */
export function rankingOf(order) {
  const rank = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) rank[order[at]] = at;
  return { order, rank };
}

// Whose ground a point is, and how far it is from a border. The cells around it vote, so that borders
// are curves at any zoom. After `look`, the answer is in the object's fields.

import { clamp } from "../numbers.js";
import { roughness, splineWeights } from "./raster.js";

/** @import { Atlas } from "./atlas.js" */

export class Borders {
  // The answer: whose ground it is, who lies across the nearest border of regions, and how far the borders are.
  part = 0;
  rival = 0;
  toRegion = 0.5;
  toPart = 0.5;
  // Room for the votes, since `look` runs for every pixel.
  weights = new Float32Array(8);
  voted = new Int32Array(16);
  votes = new Float32Array(16);

  /** @param {Atlas} atlas */
  constructor({ owner, ownerColumns, parts }) {
    this.owner = owner;
    this.columns = ownerColumns;
    this.rows = owner.length / ownerColumns;
    this.region = parts.region;
    this.isNearBorder = new Uint8Array(owner.length);
    for (let at = 3 * ownerColumns + 3; at < owner.length - 4 * ownerColumns; at++) {
      if (owner[at] === owner[at + 1] && owner[at] === owner[at + ownerColumns]) continue;
      for (let row = -2; row <= 3; row++)
        for (let column = -2; column <= 3; column++) this.isNearBorder[at + row * ownerColumns + column] = 1;
    }
  }

  /**
   * The position and the distances are in cells of this raster.
   * @param {number} x
   * @param {number} y
   * @param {number} octaves
   */
  look(x, y, octaves) {
    const { owner, columns, weights, voted, votes, region } = this;
    const cell = clamp(Math.floor(y), 0, this.rows - 1) * columns + clamp(Math.floor(x), 0, columns - 1);
    this.part = this.rival = owner[cell];
    this.toRegion = this.toPart = 9.5;
    if (!this.isNearBorder[cell]) return;
    const across = x - 0.5 + (octaves && 0.9 * roughness(x / 2, y / 2, octaves));
    const down = y - 0.5 + (octaves && 0.9 * roughness(y / 2 + 99, x / 2, octaves));
    const left = Math.floor(across),
      top = Math.floor(down);
    splineWeights(across - left, weights, 0);
    splineWeights(down - top, weights, 4);
    let count = 0;
    for (let row = 0; row < 4; row++) {
      for (let column = 0, at = (top + row - 1) * columns + left - 1; column < 4; column++, at++) {
        const part = owner[clamp(at, 0, owner.length - 1)];
        let k = 0;
        while (k < count && voted[k] !== part) k++;
        if (k === count) {
          voted[count] = part;
          votes[count++] = 0;
        }
        votes[k] += weights[column] * weights[4 + row];
      }
    }
    let best = 0;
    for (let k = 1; k < count; k++) if (votes[k] > votes[best]) best = k;
    let abroad = 0,
      atHome = 0;
    this.part = this.rival = voted[best];
    for (let k = 0; k < count; k++) {
      if (k === best) continue;
      if (region[voted[k]] === region[this.part]) atHome = Math.max(atHome, votes[k]);
      else if (votes[k] > abroad) {
        abroad = votes[k];
        this.rival = voted[k];
      }
    }
    // Across a straight border the lead changes by about 1.4 a cell.
    if (abroad > 0.03) this.toRegion = (votes[best] - abroad) / 1.4;
    if (atHome > 0.03) this.toPart = (votes[best] - atHome) / 1.4;
  }
}

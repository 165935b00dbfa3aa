// The light on the land in one view. The stored relief gives the large forms. Closer in, each place
// raises a hill of its own, the wider the higher it ranks, and gullies run down the slopes.

import { padded, ramp } from "../numbers.js";
import { dice, sampler } from "./raster.js";

/** @import { Atlas } from "./atlas.js" */
/** @import { Heights } from "./heights.js" */
/** @import { SpatialIndex } from "./index.js" */

const SINES = Float32Array.from({ length: 1024 }, (_, at) => Math.sin((at / 512) * Math.PI));

/**
 * Returns the height of the places' own hills at each point of the frame.
 * @param {Atlas} atlas
 * @param {SpatialIndex} index
 * @param {Heights} own
 * @param {Heights} heights
 * @param {Frame} frame
 */
function hillsIn(atlas, index, own, heights, { left, top, step, width, height }) {
  const field = new Float32Array(width * height);
  const { x, y, count } = atlas;
  const breadth = 1.25 * atlas.spacing * Math.sqrt(count);
  const [narrowest, widest] = [5 * step, Math.min(260 * step, 3.2 * atlas.hillSpacing)];
  const box = { left, top, right: left + width * step, bottom: top + height * step };
  const last = (breadth / narrowest) ** 2;
  const most = Math.ceil((width * height) / 8);
  for (const place of index.find(padded(box, widest), own.ranking, most, (one) => own.ranking.rank[one] < last)) {
    const cells = Math.min(breadth / Math.sqrt(own.ranking.rank[place] + 1), 2.4 * atlas.hillSpacing);
    const share = heights === own ? 1 : Math.min(Math.sqrt(heights.weight[place] / (own.weight[place] + 1e-9)), 1.5);
    const radius = cells / step;
    const rise = 0.22 * radius * share * ramp(cells, narrowest, 4 * narrowest) * ramp(cells, 260 * step, 130 * step);
    if (!rise) continue;
    const across = (x[place] - left) / step,
      down = (y[place] - top) / step;
    const first = Math.max(Math.ceil(across - radius), 0),
      end = Math.min(across + radius, width - 1);
    for (let row = Math.max(Math.ceil(down - radius), 0); row <= Math.min(down + radius, height - 1); row++) {
      for (let column = first; column <= end; column++) {
        const near = 1 - Math.sqrt((column - across) ** 2 + (row - down) ** 2 + 0.5) / radius;
        if (near > 0) field[row * width + column] += rise * near * near;
      }
    }
  }
  return field;
}

/**
 * Returns how steeply stripes along the fall line rise across it. Each point of a lattice has its own phase.
 * @param {number} x
 * @param {number} y
 * @param {number} acrossX
 * @param {number} acrossY
 */
function gully(x, y, acrossX, acrossY) {
  const column = Math.floor(x),
    row = Math.floor(y),
    t = x - column,
    u = y - row;
  const phase = (t * acrossX + u * acrossY) * 1024 + 8192,
    east = acrossX * 1024,
    south = acrossY * 1024;
  const a = SINES[(phase + 512 * dice(column, row)) & 1023],
    b = SINES[(phase - east + 512 * dice(column + 1, row)) & 1023];
  const c = SINES[(phase - south + 512 * dice(column, row + 1)) & 1023],
    d = SINES[(phase - east - south + 512 * dice(column + 1, row + 1)) & 1023];
  const p = t * t * (3 - 2 * t),
    q = u * u * (3 - 2 * u);
  return (a + (b - a) * p) * (1 - q) + (c + (d - c) * p) * q;
}

/**
 * Returns the light at each point of the frame: 0 on flat land, and more on slopes to the north-west.
 * @param {Atlas} atlas
 * @param {SpatialIndex} index
 * @param {Heights} own
 * @param {Heights} heights
 * @param {Frame} frame
 */
export function* lightIn(atlas, index, own, heights, frame) {
  const { left, top, step, width, height } = frame;
  const hills = hillsIn(atlas, index, own, heights, frame);
  yield;
  const light = new Float32Array(width * height);
  const land = sampler(heights.land, atlas.columns, left, step, width);
  // From close by, the large forms would put a whole view in the shade.
  const steepness = (0.052 * atlas.columns * Math.min((2 * step) ** 0.75, 1)) / step / 2;
  /** @type {number[]} */
  const lengths = [];
  for (let cells = 8; cells > 4 * step; cells /= 2) if (cells < 64 * step) lengths.push(cells);
  const depths = lengths.map((cells) => 0.62 * ramp(cells / step, 4, 14) * ramp(cells / step, 64, 32));
  let [above, here, below] = [0, 0, 1].map((row) => land(top + row * step, new Float32Array(width)));
  for (let row = 1; row < height - 1; row++) {
    [above, here, below] = [here, below, land(top + (row + 1) * step, above)];
    for (let column = 1, at = row * width + 1; column < width - 1; column++, at++) {
      const inland = ramp(here[column], 0.008, 0.05);
      if (!inland) continue;
      let east = inland * (steepness * (here[column + 1] - here[column - 1]) + (hills[at + 1] - hills[at - 1]) / 2);
      let south = inland * (steepness * (below[column] - above[column]) + (hills[at + width] - hills[at - width]) / 2);
      for (let octave = 0; octave < lengths.length; octave++) {
        const slope = Math.sqrt(east * east + south * south) + 1e-6,
          acrossX = -south / slope,
          acrossY = east / slope;
        const rise =
          depths[octave] *
          Math.min(slope, 0.7) *
          gully((left + column * step) / lengths[octave], (top + row * step) / lengths[octave], acrossX, acrossY);
        east += rise * acrossX;
        south += rise * acrossY;
      }
      light[at] =
        (0.52 * east + 0.48 * south + Math.SQRT1_2) / Math.sqrt(east * east + south * south + 1) - Math.SQRT1_2;
    }
    if (row % 16 === 0) yield;
  }
  return light;
}

// Smooth values between the cells of a raster, and noise that depends on the position alone.

import { clamp } from "../numbers.js";

/**
 * Writes a cubic B-spline's weights for four cells. Its slope has no steps, so neither has the light.
 * @param {number} t
 * @param {Float32Array} weights
 */
export function splineWeights(t, weights, at = 0) {
  const s = 1 - t;
  weights[at] = (s * s * s) / 6;
  weights[at + 1] = (4 - 3 * t * t * (2 - t)) / 6;
  weights[at + 2] = (4 - 3 * s * s * (2 - s)) / 6;
  weights[at + 3] = (t * t * t) / 6;
}

/**
 * Returns a function that fills a line with a raster's values along one row of pixels.
 * @param {Float32Array} values
 * @param {number} columns
 * @param {number} left
 * @param {number} step
 * @param {number} pixels
 * @returns {(y: number, line: Float32Array) => Float32Array}
 */
export function sampler(values, columns, left, step, pixels) {
  /**
   * @param {number} position
   * @param {number} cells
   * @param {Int32Array} cell
   * @param {Float32Array} weight
   * @param {number} at
   */
  function taps(position, cells, cell, weight, at) {
    const first = Math.floor(position - 0.5);
    splineWeights(position - 0.5 - first, weight, at);
    for (let k = 0; k < 4; k++) cell[at + k] = clamp(first + k - 1, 0, cells - 1);
  }
  const [cell, weight] = [new Int32Array(4 * pixels), new Float32Array(4 * pixels)];
  for (let pixel = 0; pixel < pixels; pixel++) taps(left + pixel * step, columns, cell, weight, 4 * pixel);
  const [blend, rows, shares] = [new Float32Array(columns), new Int32Array(4), new Float32Array(4)];
  return (y, line) => {
    taps(y, values.length / columns, rows, shares, 0);
    const p = rows[0] * columns,
      q = rows[1] * columns,
      r = rows[2] * columns,
      s = rows[3] * columns;
    const a = shares[0],
      b = shares[1],
      c = shares[2],
      d = shares[3];
    for (let x = cell[0], last = cell[cell.length - 1]; x <= last; x++)
      blend[x] = a * values[p + x] + b * values[q + x] + c * values[r + x] + d * values[s + x];
    for (let pixel = 0, k = 0; pixel < pixels; pixel++, k += 4) {
      line[pixel] =
        weight[k] * blend[cell[k]] +
        weight[k + 1] * blend[cell[k + 1]] +
        weight[k + 2] * blend[cell[k + 2]] +
        weight[k + 3] * blend[cell[k + 3]];
    }
    return line;
  };
}

const DICE = new Float32Array(256 * 256);
for (let at = 0, seed = 1; at < DICE.length; at++) {
  seed = (seed * 48271) % 2147483647;
  DICE[at] = seed / 1073741824 - 1;
}

/**
 * Returns noise from -1 to 1, at a point of the lattice.
 * @param {number} column
 * @param {number} row
 */
export function dice(column, row) {
  return DICE[((row & 255) << 8) | (column & 255)];
}

/**
 * Returns noise that is rough like a coast: each octave is half as long as the last, and a little more than half as
 * high.
 * @param {number} x
 * @param {number} y
 * @param {number} octaves
 */
export function roughness(x, y, octaves) {
  let sum = 0;
  for (let octave = 0, height = 0.5; octave < octaves; octave++, height *= 0.55) {
    const column = Math.floor(x),
      row = Math.floor(y),
      t = x - column,
      u = y - row;
    const north = dice(column, row) * (1 - t) + dice(column + 1, row) * t;
    sum += height * (north * (1 - u) + (dice(column, row + 1) * (1 - t) + dice(column + 1, row + 1) * t) * u);
    const turned = 1.6 * x + 1.2 * y; // Or the lattice would show.
    y = 1.6 * y - 1.2 * x;
    x = turned;
  }
  return sum;
}

// What heights make of the map: each place's weight from 0 to 1, the order of the names, and the land.
// The weights are those of mapping.layout.weights, by which the relief was made.

import { rankingOf } from "./index.js";
import { sampler } from "./raster.js";

/** @import { Atlas } from "./atlas.js" */

/**
 * @typedef {object} Heights
 * @property {Float32Array} weight By place.
 * @property {Ranking} ranking
 * @property {Float32Array} land By cell of the relief.
 * @property {(place: number) => boolean} isPresent
 * @property {Numbers} [counts] By place: a period's heights as a card shows them.
 * @property {string} [measure] What those count, such as "decks in 2024-11".
 * @property {string} [period]
 * @property {ReturnType<typeof massOf>} [mass] Kept, once other heights have been compared with these.
 */

/** @param {Numbers} heights @param {Weighing} weighing */
function weightsOf(heights, { floor, bend, top }) {
  const weight = new Float32Array(heights.length);
  const whole = Math.log1p((top - floor) / bend) || 1;
  for (let place = 0; place < heights.length; place++)
    weight[place] = Math.min(Math.log1p(Math.max(heights[place] - floor, 0) / bend) / whole, 1);
  return weight;
}

/**
 * Returns the run's own heights. The leaders come first, and islets last.
 * @param {Atlas} atlas
 * @returns {Heights}
 */
export function ownHeights(atlas) {
  const [order, isTaken] = [new Int32Array(atlas.count), new Uint8Array(atlas.count)];
  let taken = 0;
  /** @param {number} place */
  function take(place) {
    if (!isTaken[place]++) order[taken++] = place;
  }
  const { byHeight, leaders } = atlas;
  for (let at = 0; at < atlas.count; at++) {
    if (at < leaders.length) take(leaders[at]);
    if (!atlas.isOnIslet(byHeight[at])) take(byHeight[at]);
  }
  if (taken < atlas.count) byHeight.forEach(take);
  return {
    weight: weightsOf(atlas.height, atlas.weighing),
    ranking: rankingOf(order),
    land: atlas.land,
    isPresent: () => true,
  };
}

/**
 * Returns one period's heights. The coasts and valleys stay, and the land is lifted or lowered.
 * @param {Atlas} atlas
 * @param {Heights} own
 * @param {PeriodHeights} given
 * @returns {Heights}
 */
export function otherHeights(atlas, own, { heights, top, counts, noun, period }) {
  const height = Float32Array.from(atlas.node, (node) => heights[node] || 0);
  const { floor, bend, top: ownTop } = atlas.weighing;
  const weight = weightsOf(height, { floor: 0, bend: (bend * top) / (ownTop - floor || 1), top });
  // By the heights themselves: weights are logarithms, in which a tenfold fall hardly shows.
  own.mass ??= massOf(
    atlas,
    Float32Array.from(atlas.height, (one) => (one - floor) / (ownTop - floor || 1)),
  );
  const land = lifted(
    atlas,
    own.mass,
    massOf(
      atlas,
      height.map((one) => Math.min(one / top, 1)),
    ),
  );
  return {
    weight,
    ranking: rankingOf(heaviestFirst(own.ranking.order, weight)),
    land,
    isPresent: (place) => height[place] > 0,
    counts: Float64Array.from(atlas.node, (node) => counts[node]),
    measure: `${noun} in ${period}`,
    period,
  };
}

/**
 * Returns the places by falling weight. It is a counting sort, since a slider may ask for it many times a second.
 * @param {Int32Array} places
 * @param {Float32Array} weight
 */
function heaviestFirst(places, weight) {
  const STEPS = 8192;
  const [start, order] = [new Int32Array(STEPS + 2), new Int32Array(places.length)];
  /** @param {number} place */
  const step = (place) => Math.floor((1 - Math.sqrt(weight[place])) * STEPS);
  for (const place of places) start[step(place) + 1]++;
  for (let at = 1; at < start.length; at++) start[at] += start[at - 1];
  for (const place of places) order[start[step(place)]++] = place;
  return order;
}

/**
 * Returns the sum of the heights around each point of a coarse raster, each as a share of the top.
 * @param {Atlas} atlas
 * @param {Float32Array} share
 */
function massOf(atlas, share) {
  const cell = Math.max(atlas.hillSpacing * 0.9, 5);
  const [columns, rows] = [atlas.columns, atlas.rows].map((side) => Math.ceil(side / cell) + 2);
  let values = new Float32Array(columns * rows);
  for (let place = 0; place < atlas.count; place++) {
    values[Math.round(atlas.y[place] / cell) * columns + Math.round(atlas.x[place] / cell)] += share[place];
  }
  for (const stride of [1, columns, 1, columns, 1, columns, 1, columns]) {
    values = values.map((value, at, all) => ((all[at - stride] ?? 0) + 2 * value + (all[at + stride] ?? 0)) / 4);
  }
  return { values, columns, cell };
}

/**
 * Returns the land, raised where the mass has grown and lowered where it has shrunk.
 * @param {Atlas} atlas
 * @param {ReturnType<typeof massOf>} before
 * @param {ReturnType<typeof massOf>} after
 */
function lifted({ land, columns, rows, plain }, before, after) {
  const lift = after.values.map((mass, at) => Math.min(1.45 * (mass / (before.values[at] + 1e-12)) ** 0.75, 1.5));
  const sample = sampler(lift, before.columns, 0.5 + 0.5 / before.cell, 1 / before.cell, columns);
  const [line, changed] = [new Float32Array(columns), land.slice()];
  for (let row = 0, at = 0; row < rows; row++) {
    sample(0.5 + (row + 0.5) / before.cell, line);
    for (let x = 0; x < columns; x++, at++) if (land[at] > plain) changed[at] = plain + (land[at] - plain) * line[x];
  }
  return changed;
}

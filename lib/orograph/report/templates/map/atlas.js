// The map's data. A place is a row of the store "places", which runs along a curve that keeps near
// places together. Positions are in cells of the relief, and y points south.

import { page } from "../page.js";

export async function openAtlas(data) {
  const [places, nodes] = [page.store("places"), page.store("nodes")];
  const [across, down, node, part, isPeak, height, slopes, owner, parts] = await Promise.all([
    ...["x", "y", "node", "part", "is_peak"].map((name) => places.column(name)),
    nodes.column("height"),
    page.store("relief").column("level"),
    page.store("ground").column("part"),
    columnsOf(page.store("parts"), ["continent", "region", "subregion", "tint"]),
  ]);
  const atlas = { ...data, count: places.length, node, part, isPeak, owner, parts };
  [atlas.x, atlas.y] = [across, down].map((steps) => summed(steps, data.stepsPerCell));
  atlas.land = summed(slopes, data.stepsPerLevel);

  const placeOfNode = new Int32Array(nodes.length).fill(-1);
  atlas.height = new Float64Array(atlas.count);
  for (let place = 0; place < atlas.count; place++) {
    placeOfNode[node[place]] = place;
    atlas.height[place] = height[node[place]];
  }
  atlas.byHeight = placeOfNode.filter((place) => place >= 0);
  atlas.placeOf = (row) => (placeOfNode[row] >= 0 && row !== null ? placeOfNode[row] : null);
  atlas.isOnIslet = (place) => !parts.continent[part[place]];
  atlas.names = (some) =>
    nodes.cells(
      "name",
      Array.from(some, (place) => node[place]),
    );
  atlas.fact = async (column, place) => (nodes.has(column) ? nodes.cell(column, node[place]) : null);
  atlas.higherNeighbour = async (place) => {
    const step = await places.cell("higher", place);
    return step ? place + signed(step) : null;
  };
  atlas.similar = async (place) => {
    const [steps, percents] = await Promise.all(["similar", "percent"].map((name) => places.cell(name, place)));
    return Array.from(steps, (step, rank) => ({ place: place + signed(step), percent: percents[rank] }));
  };
  return atlas;
}

async function columnsOf(store, names) {
  return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await store.column(name)])));
}

// 0, 1, 2, 3, 4 stand for 0, -1, 1, -2, 2.
function signed(code) {
  return (code >>> 1) ^ -(code & 1);
}

function summed(steps, stepsPerUnit) {
  const values = new Float32Array(steps.length);
  for (let at = 0, sum = 0; at < steps.length; at++) values[at] = (sum += signed(steps[at])) / stepsPerUnit;
  return values;
}

// The box around these places.
export function boxOf({ x, y }, places) {
  const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const place of places) {
    [box.left, box.right] = [Math.min(box.left, x[place]), Math.max(box.right, x[place])];
    [box.top, box.bottom] = [Math.min(box.top, y[place]), Math.max(box.bottom, y[place])];
  }
  return box;
}

export function padded({ left, right, top, bottom }, across, down = across) {
  return { left: left - across, right: right + across, top: top - down, bottom: bottom + down };
}

export function clamp(value, least, most) {
  return value < least ? least : value > most ? most : value;
}

// 0 at `from`, 1 at `to`, and no more or less beyond them.
export function ramp(value, from, to) {
  return clamp((value - from) / (to - from), 0, 1);
}

export function inFigures(number) {
  return number.toLocaleString("en", Number.isInteger(number) ? {} : { maximumSignificantDigits: 6 });
}

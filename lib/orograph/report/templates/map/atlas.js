// The map's data. A place is a row of the store "places", which runs along a curve that keeps near
// places together. A part is the smallest piece of land that has one continent, region and subregion.
// Positions are in cells of the relief, and y points south.

import { page } from "../page.js";
import { cellText } from "../text.js";

/** @typedef {Awaited<ReturnType<typeof openAtlas>>} Atlas */

/** @param {MapData} data */
export async function openAtlas(data) {
  const [places, nodes] = [page.store("places"), page.store("nodes")];
  const [
    [across, down, node, part, isPeak],
    [continent, region, subregion, tint],
    nodeHeight,
    slopes,
    owner,
    descriptions,
  ] = await Promise.all([
    Promise.all(["x", "y", "node", "part", "is_peak"].map((name) => places.numbers(name))),
    Promise.all(["continent", "region", "subregion", "tint"].map((name) => page.store("parts").numbers(name))),
    nodes.numbers("height"),
    page.store("relief").numbers("level"),
    page.store("ground").numbers("part"),
    readDescriptions(),
  ]);
  const count = places.length;
  const [placeOfNode, height] = [new Int32Array(nodes.length).fill(-1), new Float64Array(count)];
  for (let place = 0; place < count; place++) {
    placeOfNode[node[place]] = place;
    height[place] = nodeHeight[node[place]];
  }
  /** @param {number | null} row */
  const placeOf = (row) => (row !== null && placeOfNode[row] >= 0 ? placeOfNode[row] : null);

  return {
    ...data,
    count,
    // By place.
    x: summed(across, data.stepsPerCell),
    y: summed(down, data.stepsPerCell),
    height,
    node,
    part,
    isPeak,
    // By cell of the relief, and by cell of the coarser raster that says whose ground it is.
    land: summed(slopes, data.stepsPerLevel),
    owner,
    parts: { continent, region, subregion, tint },
    descriptions,
    byHeight: placeOfNode.filter((place) => place >= 0),
    placeOf,
    /** @param {number} place @returns {Subject} */
    subjectAt: (place) => ({ store: "nodes", row: node[place] }),
    /** @param {number} place */
    isOnIslet: (place) => !continent[part[place]],
    /** @param {number} place */
    tintOf: (place) => `#${tint[part[place]].toString(16).padStart(6, "0")}`,
    /** @param {number} size */
    counted: (size) => `${cellText(size)} ${data.nouns[size === 1 ? 0 : 1]}`,
    /** @param {Iterable<number>} some */
    names: async (some) =>
      (
        await nodes.cells(
          "name",
          Array.from(some, (place) => node[place]),
        )
      ).map(cellText),
    /**
     * @param {string} column A link from node to node.
     * @param {number} place
     */
    linkedPlace: async (column, place) => placeOf(await nodes.cell(column, node[place])),
    /** @param {number} place */
    async higherNeighbour(place) {
      const step = await places.cell("higher", place);
      return step ? place + signed(step) : null;
    },
    /** @param {number} place @returns {Promise<{ place: number, percent: number }[]>} */
    async similar(place) {
      const [steps, percents] = await Promise.all(["similar", "percent"].map((name) => places.cell(name, place)));
      return Array.from(steps, (step, rank) => ({ place: place + signed(step), percent: percents[rank] }));
    },
  };
}

/** Returns the areas that are named for what is typical of them. */
async function readDescriptions() {
  const areas = page.store("areas");
  const [numbers, kinds, names, terms] = await Promise.all([
    areas.numbers("number"),
    areas.texts("kind"),
    areas.texts("name"),
    areas.texts("terms"),
  ]);
  return names.map((name, row) => ({
    kind: /** @type {AreaKind} */ (kinds[row]),
    number: numbers[row],
    name,
    terms: terms[row],
  }));
}

/**
 * 0, 1, 2, 3, 4 stand for 0, -1, 1, -2, 2.
 * @param {number} code
 */
function signed(code) {
  return (code >>> 1) ^ -(code & 1);
}

/** @param {Numbers} steps @param {number} stepsPerUnit */
function summed(steps, stepsPerUnit) {
  const values = new Float32Array(steps.length);
  for (let at = 0, sum = 0; at < steps.length; at++) {
    sum += signed(steps[at]);
    values[at] = sum / stepsPerUnit;
  }
  return values;
}

/**
 * Returns the box around these places.
 * @param {Atlas} atlas
 * @param {number[]} places
 */
export function boxOf({ x, y }, places) {
  const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const place of places) {
    [box.left, box.right] = [Math.min(box.left, x[place]), Math.max(box.right, x[place])];
    [box.top, box.bottom] = [Math.min(box.top, y[place]), Math.max(box.bottom, y[place])];
  }
  return box;
}

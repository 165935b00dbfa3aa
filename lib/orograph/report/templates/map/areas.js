// Continents, regions and subregions.

import { Match } from "../matching.js";

/** @import { Atlas } from "./atlas.js" */
/** @import { Heights } from "./heights.js" */
/** @import { Question } from "../matching.js" */
/**
 * @typedef {object} Area
 * @property {AreaKind} kind
 * @property {number} number The number that its table gives it.
 * @property {number} size How many places it has.
 * @property {number} summit Its highest place.
 * @property {number} x The mean position of its places, in cells.
 * @property {number} y
 * @property {string} [about] What is typical of it. Without this it is named for its highest places.
 * @property {string} [terms] The same with shares, as a sentence.
 * @property {string} [name] Known once it has been asked for.
 */

const MOST_FOUND = 2;

export class Areas {
  /** @type {AreaKind[]} */
  static KINDS = ["continent", "region", "subregion"];
  /** @type {WeakMap<Heights, Partial<Record<AreaKind, number[]>>>} By kind and number: an area's summit. */
  #summits = new WeakMap();

  /** @param {Atlas} atlas */
  constructor(atlas) {
    this.atlas = atlas;
    const totals = totalsOfParts(atlas);
    const [continent, region, subregion] = Areas.KINDS.map((kind) => areasOf(kind, atlas.parts[kind], totals));
    if (continent.size < 2) continent.clear();
    /** By kind and number, the largest first. */
    this.all = { continent, region, subregion };
    for (const { kind, number, name, terms } of atlas.descriptions)
      Object.assign(this.all[kind].get(number) ?? {}, { about: name, name, terms });
    this.hasDescriptions = atlas.descriptions.length > 0;
  }

  /**
   * Returns the areas in which a place lies, the largest first.
   * @param {number} place
   */
  around(place) {
    const { parts, part } = this.atlas;
    return Areas.KINDS.flatMap((kind) => this.all[kind].get(parts[kind][part[place]]) ?? []);
  }

  /** @param {Area} area @param {number} place */
  holds({ kind, number }, place) {
    return this.atlas.parts[kind][this.atlas.part[place]] === number;
  }

  /**
   * Returns the areas into which an area divides, each with how many of these members it has, the most first.
   * @param {Area} area
   * @param {number[]} members
   */
  within(area, members) {
    const [kind, { parts, part }] = [Areas.KINDS[Areas.KINDS.indexOf(area.kind) + 1], this.atlas];
    /** @type {Map<Area, number>} */
    const sizes = new Map();
    for (const place of kind ? members : []) {
      const inner = this.all[kind].get(parts[kind][part[place]]);
      if (inner) sizes.set(inner, (sizes.get(inner) ?? 0) + 1);
    }
    return [...sizes].sort(([, a], [, b]) => b - a);
  }

  /**
   * Returns an area's places, the highest first.
   * @param {Area} area
   */
  members(area, most = area.size) {
    const { byHeight, part, parts } = this.atlas;
    const numbers = parts[area.kind];
    const found = [];
    for (let at = 0; found.length < Math.min(most, area.size); at++) {
      if (numbers[part[byHeight[at]]] === area.number) found.push(byHeight[at]);
    }
    return found;
  }

  /**
   * Returns an area's description, or else its three highest places, as in the tables.
   * @param {Area} area
   */
  async name(area) {
    area.name ??= (await this.atlas.names(this.members(area, 3))).join(", ");
    return area.name;
  }

  /**
   * Returns the few described regions, or else subregions, that best match a search.
   * @param {Question} question
   */
  find(question) {
    const found = [...this.all.region.values(), ...this.all.subregion.values()].flatMap((area) => {
      const match = area.about ? question.match(area.about) : null;
      return area.about && match !== null && match <= Match.WORD_STARTS ? [{ area, name: area.about, match }] : [];
    });
    const regions = found.filter(({ area }) => area.kind === "region");
    return (regions.length ? regions : found).sort((a, b) => a.match - b.match).slice(0, MOST_FOUND);
  }

  /**
   * Returns an area's highest place by other heights, such as those of one period.
   * @param {Heights} heights
   * @param {Area} area
   */
  summitUnder(heights, { kind, number }) {
    const { part, parts } = this.atlas;
    const known = this.#summits.get(heights) ?? {};
    this.#summits.set(heights, known);
    if (!known[kind]) {
      known[kind] = [];
      for (const place of heights.ranking.order) known[kind][parts[kind][part[place]]] ??= place;
    }
    return known[kind][number];
  }

  /**
   * Returns the areas that are at least so many cells across, the largest first.
   * @param {AreaKind} kind
   * @param {number} cells
   */
  wide(kind, cells) {
    const found = [];
    for (const area of this.all[kind].values()) {
      if (Math.sqrt(area.size) * this.atlas.spacing < cells) break;
      if (!this.atlas.isOnIslet(area.summit)) found.push(area);
    }
    return found;
  }
}

/**
 * Returns by part its size, its summit and the sums of its positions, and the parts in the order of their summits.
 * @param {Atlas} atlas
 */
function totalsOfParts({ part, parts, byHeight, x, y }) {
  const [size, summit, sumX, sumY] = Array.from({ length: 4 }, () => new Float64Array(parts.region.length));
  const order = [];
  for (let at = 0; at < byHeight.length; at++) {
    const own = part[byHeight[at]];
    if (size[own]++) continue;
    summit[own] = byHeight[at];
    order.push(own);
  }
  for (let place = 0; place < part.length; place++) {
    sumX[part[place]] += x[place];
    sumY[part[place]] += y[place];
  }
  return { order, size, summit, sumX, sumY };
}

/** @param {AreaKind} kind @param {Numbers} numberOfPart @param {ReturnType<typeof totalsOfParts>} totals */
function areasOf(kind, numberOfPart, { order, size, summit, sumX, sumY }) {
  /** @type {Map<number, Area>} */
  const found = new Map();
  for (const own of order.filter((one) => numberOfPart[one])) {
    const number = numberOfPart[own];
    const area = found.get(number) ?? { kind, number, size: 0, summit: summit[own], x: 0, y: 0 };
    found.set(number, area);
    area.size += size[own];
    area.x += (sumX[own] - area.x * size[own]) / area.size;
    area.y += (sumY[own] - area.y * size[own]) / area.size;
  }
  return new Map([...found].sort(([, a], [, b]) => b.size - a.size));
}

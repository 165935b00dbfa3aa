// The layers, and their legend, whose entries filter. Each place has a class: 0 for none, or a
// category or a range of numbers, counted from 1. In a layer such as genres, a place may have several.

import { button, element, keyed, latest, part, redraw } from "../dom.js";
import { notice } from "../notice.js";
import { page } from "../page.js";
import { state } from "../state.js";
import { cellText } from "../text.js";
import { askForLayer } from "./keys.js";

/** @import { Scene } from "./scene.js" */
/** @typedef {{ number: number, label: string, size: number, colour: string, isKept: boolean }} LegendEntry */

// biome-ignore format: a palette
const CATEGORIES = [
  "#1f77b4", "#f07c12", "#2a9d3f", "#d62728", "#8e5bc2", "#8c564b",
  "#e363b8", "#12b0c4", "#a8a812", "#1b2a6b", "#00695c", "#7a0f45",
];
const RANGES = ["#f2c12e", "#f08a24", "#dd513a", "#b0315f", "#781c6d", "#3b0f70", "#120d31"];
const [OTHER_CATEGORY, NO_VALUE] = ["#7d7d7d", "#8d887f55"];

export class Layers {
  /** @type {Layer | null} */
  layer = null;
  /** @type {number[]} The classes that the filter keeps, or none for all. */
  only = [];
  /** @type {LegendEntry[]} */
  entries = [];
  /** What the entries leave unsaid. */
  remark = "";

  /** @param {Scene} scene @param {HTMLElement} root */
  constructor(scene, root) {
    this.scene = scene;
    this.root = root;
    this.all = scene.atlas.layers;
    const menu = root.querySelector("select");
    if (menu) menu.onchange = () => askForLayer(this.all[menu.selectedIndex - 1]?.name ?? null, []);
    this.menu = menu;
  }

  /** Colours the map by the addressed layer. In an open area, the legend counts that area's places. */
  show = latest(
    () => this.#prepare(),
    ({ layer, only, entries, remark, classesOf }) => {
      const isNew = layer !== this.layer || only.join() !== this.only.join();
      Object.assign(this, { layer, only, entries, remark });
      if (this.menu) this.menu.selectedIndex = layer ? this.all.indexOf(layer) + 1 : 0;
      this.#showLegend();
      if (!isNew) return;
      /** @param {number} place */
      const keptClass = (place) => classesOf.all(place).find((number) => only.includes(number));
      const shownClass = only.length
        ? (/** @type {number} */ place) => keptClass(place) ?? classesOf.chief[place]
        : (/** @type {number} */ place) => classesOf.chief[place];
      this.scene.restyle({
        colourOf: layer && ((place) => classColour(layer, shownClass(place))),
        isKept: only.length ? (place) => keptClass(place) !== undefined : null,
      });
    },
  );

  async #prepare() {
    const name = state.get("layer");
    const layer = this.all.find((one) => one.name === name) ?? null;
    notice("layer", name !== null && !layer ? `This map has no layer “${name}”.` : null);
    const classesOf = await openClasses(layer);
    if (!layer) return { layer, only: /** @type {number[]} */ ([]), entries: [], remark: "", classesOf };
    const asked = (state.get("only") ?? "").split(",").map(Number);
    const only = asked.filter((number) => Number.isInteger(number) && number >= 1 && number <= layer.classes);
    const sizes = await this.#sizes(layer, classesOf.all);
    const present = [...sizes.keys()].filter((number) => number && sizes[number]);
    if (layer.kind === "category") present.sort((a, b) => sizes[b] - sizes[a]);
    const numbers = [...new Set([...present.slice(0, CATEGORIES.length), ...only])];
    const labels = await page.store(layer.key).cells(
      "label",
      numbers.map((number) => number - 1),
    );
    const entries = numbers.map((number, at) => ({
      number,
      label: cellText(labels[at]),
      size: sizes[number],
      colour: classColour(layer, number),
      isKept: !only.length || only.includes(number),
    }));
    const unlisted = present.filter((number) => !numbers.includes(number));
    const areAllGrey = unlisted.every((number) => number > CATEGORIES.length);
    const remarks = [
      unlisted.length && `${areAllGrey ? "grey: " : ""}${cellText(unlisted.length)} more`,
      sizes[0] && !only.length && `pale: ${cellText(sizes[0])} without a value`,
      this.scene.area && `counted in this ${this.scene.area.kind}`,
    ];
    return { layer, only, entries, remark: remarks.filter(Boolean).join("; "), classesOf };
  }

  /**
   * Returns the number of places by class, in the open area or else on the whole map.
   * @param {Layer} layer
   * @param {(place: number) => number[]} classesOf
   */
  async #sizes(layer, classesOf) {
    const { area, areas } = this.scene;
    if (!area) return [layer.missing, ...(await page.store(layer.key).numbers("size"))];
    const sizes = Array.from({ length: layer.classes + 1 }, () => 0);
    for (const place of areas.members(area)) for (const number of classesOf(place)) sizes[number]++;
    return sizes;
  }

  #showLegend() {
    const { layer, only, root } = this;
    const legend = part(root, ".classes");
    legend.hidden = !layer;
    part(root, "[data-sign=colour]").hidden = layer !== null;
    if (!layer) return;
    const chips = this.entries.map(({ number, label, size, colour, isKept }) => {
      const toggled = only.includes(number) ? only.filter((one) => one !== number) : [...only, number];
      const chip = element("button", {
        className: isKept ? "" : "off",
        ariaPressed: String(only.includes(number)),
        title: "Show only these",
      });
      chip.onclick = () => askForLayer(layer.name, toggled);
      chip.append(swatch(colour), label, element("small", {}, cellText(size)));
      return keyed(String(number), chip);
    });
    const showAll = only.length ? [button("Show all", "more", () => askForLayer(layer.name, []))] : [];
    redraw(legend, [...chips, ...showAll, element("small", {}, this.remark)]);
  }

  /**
   * Returns a place's values in all layers. Only those of the shown layer have a colour.
   * @param {number} place
   */
  async valuesOf(place) {
    const places = page.store("places");
    const values = [];
    for (const layer of this.all) {
      const numbers = layer.isMulti
        ? await places.cell(`${layer.key} all`, place)
        : [await places.cell(layer.key, place)];
      for (const number of numbers.filter(Boolean)) {
        const value = await (layer.kind === "category"
          ? page.store(layer.key).cell("label", number - 1)
          : places.cell(`${layer.key} value`, place));
        const text = layer.isYears ? String(value) : cellText(value);
        values.push({
          name: layer.name,
          number,
          text,
          colour: layer === this.layer ? classColour(layer, number) : null,
        });
      }
    }
    return values;
  }
}

/**
 * Returns by place the class that colours it, and a function that gives all its classes.
 * @param {Layer | null} layer
 * @returns {Promise<{ chief: Numbers, all: (place: number) => number[] }>}
 */
async function openClasses(layer) {
  const places = page.store("places");
  const chief = layer ? await places.numbers(layer.key) : new Int32Array();
  const lists = layer?.isMulti ? await places.lists(`${layer.key} all`) : null;
  return { chief, all: (place) => (lists && chief[place] ? [...lists.at(place)] : [chief[place]]) };
}

/** @param {Layer} layer @param {number} number */
function classColour({ kind, classes }, number) {
  if (!number) return NO_VALUE;
  if (kind === "category") return CATEGORIES[number - 1] ?? OTHER_CATEGORY;
  return RANGES[Math.round(((number - 1) * (RANGES.length - 1)) / Math.max(classes - 1, 1))];
}

/** @param {string} colour */
export function swatch(colour) {
  return element("i", { style: `background: ${colour}` });
}

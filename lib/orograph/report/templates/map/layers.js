// The layers, and their legend, whose entries filter. Each place has a class: 0 for none, or a
// category or a range of numbers, counted from 1.

import { button, element } from "../dom.js";
import { page } from "../page.js";
import { inFigures } from "./atlas.js";

export class Layers {
  static LISTED = 12;
  static CATEGORIES = [
    "#1f77b4",
    "#f07c12",
    "#2a9d3f",
    "#d62728",
    "#8e5bc2",
    "#8c564b",
    "#e363b8",
    "#12b0c4",
    "#a8a812",
    "#1b2a6b",
    "#00695c",
    "#7a0f45",
  ];
  static RANGES = ["#f2c12e", "#f08a24", "#dd513a", "#b0315f", "#781c6d", "#3b0f70", "#120d31"];

  // `ask` gets the name of the layer that the reader wants, and the classes to keep.
  constructor(scene, root, ask) {
    Object.assign(this, { scene, ask, all: scene.atlas.layers, layer: null, only: [], entries: [], turn: 0 });
    [this.menu, this.legend] = [".layer select", ".classes"].map((part) => root.querySelector(part));
    if (this.menu) this.menu.onchange = () => ask(this.all[this.menu.selectedIndex - 1]?.name ?? null, []);
  }

  colour({ kind, classes }, number) {
    const { CATEGORIES, RANGES } = Layers;
    if (!number) return "#8d887f55";
    return kind === "category"
      ? CATEGORIES[(number - 1) % CATEGORIES.length]
      : RANGES[Math.round(((number - 1) * (RANGES.length - 1)) / Math.max(classes - 1, 1))];
  }

  async show(name, wanted) {
    const [turn, layer] = [++this.turn, this.all.find((one) => one.name === name) ?? null];
    const only = layer
      ? wanted.filter((number) => Number.isInteger(number) && number >= 1 && number <= layer.classes)
      : [];
    if (layer === this.layer && only.join() === this.only.join()) return;
    const numbers = layer
      ? [...new Set([...Array.from({ length: Math.min(layer.classes, Layers.LISTED) }, (_, at) => at + 1), ...only])]
      : [];
    const rows = numbers.map((number) => number - 1);
    const [classOf, labels, sizes] = layer
      ? await Promise.all([
          page.store("places").column(layer.key),
          ...["label", "size"].map((column) => page.store(layer.key).cells(column, rows)),
        ])
      : [];
    if (turn !== this.turn) return;
    const kept = new Set(only);
    const entries = numbers.map((number, at) => ({
      number,
      label: labels[at],
      size: sizes[at],
      colour: this.colour(layer, number),
      isKept: !kept.size || kept.has(number),
    }));
    Object.assign(this, { layer, only, entries });
    this.menu.selectedIndex = this.all.indexOf(layer) + 1;
    this.showLegend();
    this.scene.restyle({
      colourOf: layer && ((place) => this.colour(layer, classOf[place])),
      isKept: kept.size ? (place) => kept.has(classOf[place]) : null,
    });
  }

  // What the entries leave unsaid.
  get remark() {
    const { classes, missing } = this.layer;
    const unlisted = classes - this.entries.length;
    return [
      unlisted && `${inFigures(unlisted)} more, in the same colours`,
      missing && !this.only.length && `grey: ${inFigures(missing)} without a value`,
    ]
      .filter(Boolean)
      .join("; ");
  }

  showLegend() {
    const { layer, only, legend } = this;
    const focused = [...legend.children].indexOf(document.activeElement);
    legend.hidden = !layer;
    if (!layer) return;
    const chips = this.entries.map(({ number, label, size, colour, isKept }) => {
      const toggled = only.includes(number) ? only.filter((one) => one !== number) : [...only, number];
      const properties = {
        className: isKept ? "" : "off",
        ariaPressed: only.includes(number),
        title: "Show only these",
        onclick: () => this.ask(layer.name, toggled),
      };
      return element("button", properties, swatch(colour), label, element("small", {}, inFigures(size)));
    });
    legend.replaceChildren(
      ...chips,
      ...(only.length ? [button("Show all", "more", () => this.ask(layer.name, []))] : []),
      element("small", {}, this.remark),
    );
    legend.children[focused]?.focus({ preventScroll: true });
  }

  // A place's value in each layer that has one.
  async valuesOf(place) {
    const places = page.store("places");
    const values = this.all.map(async (layer) => {
      const number = await places.cell(layer.key, place);
      if (!number) return [];
      const text =
        layer.kind === "category"
          ? await page.store(layer.key).cell("label", number - 1)
          : inFigures(await places.cell(`${layer.key} value`, place));
      return [{ name: layer.name, number, text, colour: this.colour(layer, number) }];
    });
    return (await Promise.all(values)).flat();
  }
}

export function swatch(colour) {
  const chip = element("i");
  chip.style.background = colour;
  return chip;
}

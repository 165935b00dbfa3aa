// One listing's rows, as row numbers of its store, and its slider's limit on them.

import { chosen } from "./choice.js";
import { part } from "./dom.js";
import { page } from "./page.js";
import { state } from "./state.js";

export class Rows {
  /**
   * @param {number} number The listing's place on the page.
   * @param {ListingData} view
   * @param {(Numbers | null)[]} columns By row: its rank, the value that the slider limits, and the node that it stands
   *   for.
   */
  constructor(number, view, [rank, values, nodes]) {
    this.number = number;
    this.view = view;
    this.root = part(document, `#listing-${number}`);
    this.store = page.store(view.store);
    this.values = values;
    this.nodes = nodes;
    this.limitKey = `least-${number}`;
    const all = new Int32Array(this.store.length).map((_, row) => row);
    this.all = rank ? all.filter((row) => !Number.isNaN(rank[row])).sort((a, b) => rank[a] - rank[b]) : all;
  }

  /** @param {ListingData} view @param {number} number */
  static async open(view, number) {
    const store = page.store(view.store);
    const names = [view.order, view.sliderColumn === null ? null : view.fields[view.sliderColumn], "node"];
    const columns = await Promise.all(names.map((name) => (name && store.has(name) ? store.numbers(name) : null)));
    return new Rows(number, view, columns);
  }

  /** The slider's limit, or NaN for none. */
  get least() {
    return Number.parseFloat(state.get(this.limitKey) ?? "");
  }

  /**
   * Returns a test of whether the slider, where it now stands, keeps a row.
   * @returns {(row: number) => boolean}
   */
  keptBySlider() {
    const { least, values } = this;
    return (row) => !(values && values[row] < least);
  }

  /**
   * Returns what choosing a row chooses: the node that it stands for, or itself.
   * @param {number} row
   * @returns {Subject}
   */
  subject(row) {
    return this.nodes ? { store: "nodes", row: this.nodes[row] } : { store: this.store.name, row };
  }

  /**
   * Returns the rows that are chosen, or that the chosen one belongs to, as a member does to its island.
   * A node may have several, such as one for each period in which it moved.
   * @returns {Promise<number[]>}
   */
  async chosen() {
    const [subject, { nodes }] = [await chosen(), this];
    if (!subject) return [];
    const { store, row } = subject;
    if (nodes) return store === "nodes" ? [...this.all.filter((own) => nodes[own] === row)] : [];
    if (store === this.store.name) return [row];
    const link = Object.entries(page.store(store).links).find(([, target]) => target === this.store.name);
    const linked = link ? await page.store(store).cell(link[0], row) : null;
    return linked === null ? [] : [linked];
  }
}

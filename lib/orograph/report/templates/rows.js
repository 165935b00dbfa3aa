// One listing's rows, as row numbers of its store, and the slider's limit on them.

import { page } from "./page.js";

export class Rows {
  least = -Infinity;
  #listeners = [];

  static async open(root, view) {
    const store = page.store(view.store);
    const optional = (column) => (store.has(column) ? store.column(column) : null);
    const [rank, values, nodes] = await Promise.all([view.order, view.fields[view.sliderColumn], "node"].map(optional));
    let all = new Int32Array(store.length).map((_, row) => row);
    if (rank) all = all.filter((row) => !Number.isNaN(rank[row])).sort((a, b) => rank[a] - rank[b]);
    return Object.assign(new Rows(), { root, view, store, all, values, nodes });
  }

  isKept(row) {
    return !(this.values?.[row] < this.least);
  }

  // What choosing a row chooses: the node that it stands for, or itself.
  subject(row) {
    return this.nodes ? { store: "nodes", row: this.nodes[row] } : { store: this.store.name, row };
  }

  // The row of this store that is chosen, or that the chosen one belongs to, as a member does to its island.
  async chosen() {
    if (!page.chosen) return null;
    const { store, row } = page.chosen;
    if (this.nodes) return store === "nodes" && this.nodes.includes(row) ? this.nodes.indexOf(row) : null;
    if (store === this.store.name) return row;
    const link = Object.entries(page.store(store).links).find(([, target]) => target === this.store.name);
    return link ? page.store(store).cell(link[0], row) : null;
  }

  limit(least) {
    this.least = least;
    this.#listeners.forEach((listener) => listener());
  }

  onLimit(listener) {
    this.#listeners.push(listener);
  }
}

// What all views of a page share: the stores, the search, and the one chosen row, which is { store, row } or null.

import { element } from "./dom.js";
import { Search } from "./search.js";
import { inflated, Store } from "./store.js";

export const DATA = JSON.parse(document.getElementById("data").textContent);

export const page = (() => {
  const stores = new Map(DATA.stores.map(([name, described]) => [name, new Store(name, described)]));
  const isChoosable = (name) => name === "nodes" || Boolean(stores.get(name).card);
  const search = new Search([...stores.values()].filter(({ name }) => isChoosable(name)));
  const listeners = [];
  let plotly;
  return {
    data: DATA.panels,
    chosen: null,
    search,
    isChoosable,
    store: (name) => stores.get(name),
    find: (typed, most) => search.find(typed, most),
    plotly: () => (plotly ??= loadPlotly()),
    onChoice: (listener) => listeners.push(listener),
    // `source` lets a view know its own choices.
    choose(subject, source) {
      page.chosen = subject && { store: subject.store, row: subject.row };
      listeners.forEach((listener) => listener(page.chosen, source));
    },
  };
})();

async function loadPlotly() {
  const source = new TextDecoder().decode(await inflated(document.getElementById("plotly").textContent));
  document.head.append(element("script", {}, source));
  return Plotly;
}

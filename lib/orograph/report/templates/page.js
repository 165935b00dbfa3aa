// What all views of a page share: its data, its stores, the search in them, and Plotly.

import { element, part } from "./dom.js";
import { Search } from "./search.js";
import { inflated, Store } from "./store.js";
import { cellText } from "./text.js";

/** @type {PageData} */
export const DATA = JSON.parse(part(document, "#data").textContent);
const stores = new Map(DATA.stores.map(([name, described]) => [name, new Store(name, described)]));
const choosable = [...stores.values()].filter(({ name, card }) => name === "nodes" || card);
/** @type {Promise<void> | undefined} */
let plotly;

export const page = {
  data: DATA.panels,
  search: new Search(choosable),
  /** @type {Promise<MapHandle> | null} The map puts itself here, on a page that has one. */
  map: null,

  /** @param {string} name */
  hasStore: (name) => stores.has(name),

  /** @param {string} name */
  isChoosable: (name) => choosable.some((store) => store.name === name),

  /** @param {string} name */
  store(name) {
    const store = stores.get(name);
    if (!store) throw new Error(`The page has no store ${name}.`);
    return store;
  },

  /** @param {Subject} subject */
  nameOf: async ({ store, row }) => cellText(await stores.get(store)?.cell("name", row)),

  /** Starts Plotly's script, the first time that a chart needs it. */
  plotly() {
    plotly ??= inflated(part(document, "#plotly").textContent).then((source) => {
      document.head.append(element("script", {}, new TextDecoder().decode(source)));
    });
    return plotly;
  },
};

// Finds the rows of some stores by their names and ids, ranked as a person means it.

import { GOOD_LIKENESS, LEAST_LIKENESS, likenessOf, Match, namesInAddress, Question } from "./matching.js";
import { NameIndex } from "./name_index.js";

/** @import { Store } from "./store.js" */
/** @typedef {Subject & { match: number, isId: boolean }} Found */
/** @typedef {Subject & { likeness: number, isId: boolean }} Near */
/**
 * @typedef {{ index: NameIndex, store: Store, first: number, isId: boolean }} Chunk The index of the rows from `first`
 *   on.
 */

const [MOST_NEAR, MOST_NEAR_BESIDE_MATCHES, NEAR_TRIED] = [5, 3, 100];

export class Search {
  /** @type {Promise<Chunk[]> | undefined} */
  #chunks;

  /** @param {Store[]} stores */
  constructor(stores) {
    this.stores = stores;
  }

  /** Indexes the names, chunk by chunk, so that the page stays alive while there are a million. */
  prepare() {
    this.#chunks ??= (async () => {
      const chunks = [];
      for (const column of ["name", "id"]) {
        for (const store of this.stores.filter(({ forms }) => forms.get(column)?.kind === "text")) {
          for (let number = 0; number < store.chunks; number++) {
            const index = new NameIndex(await store.chunk(column, number));
            chunks.push({ index, store, first: number * store.chunkRows, isId: column === "id" });
          }
        }
      }
      return chunks;
    })();
    return this.#chunks;
  }

  /**
   * Returns the best `most` matches, how many there are, and how many of those bear the typed name,
   * whole or as their last part. If none does, and it is no id, `near` has the nearest spellings.
   * @param {string} typed
   * @returns {Promise<{ matches: Found[], count: number, namesakes: number, near: Near[] }>}
   */
  async find(typed, most = 8) {
    if (!typed.trim()) return { matches: [], count: 0, namesakes: 0, near: [] };
    const question = new Question(typed);
    const found = await this.#match(question, most);
    if (found.isKnown) return { ...found, near: [] };
    for (const name of namesInAddress(typed)) {
      const inAddress = await this.#match(new Question(name), most);
      if (inAddress.isKnown) return { ...inAddress, near: [] };
    }
    const near = nearSpellings(await this.prepare(), question);
    const good = near.filter(({ likeness }) => likeness >= GOOD_LIKENESS).slice(0, MOST_NEAR_BESIDE_MATCHES);
    return { ...found, near: found.count ? good : near };
  }

  /** @param {Question} question @param {number} most */
  async #match(question, most) {
    /** @type {Found[][]} By standing: its first rows. */
    const ranked = [];
    /** By store and row: 1 more than its best standing so far, since it may match by both its name and its id. */
    const best = new Map(this.stores.map((store) => [store, new Uint8Array(store.length)]));
    let [count, namesakes, hasId] = [0, 0, false];

    /** @param {Store} store @param {boolean} isId */
    function collector(store, isId, first = 0) {
      const known = best.get(store) ?? new Uint8Array();
      return (/** @type {number} */ offset, /** @type {number} */ match) => {
        const [row, standing] = [first + offset, standingOf(match, isId)];
        if (known[row] && known[row] <= standing + 1) return;
        if (!known[row]) count++;
        if (!isId && match <= Match.LAST_PART) namesakes++;
        hasId ||= isId && match <= Match.SAME_WORDS;
        known[row] = standing + 1;
        ranked[standing] ??= [];
        if (ranked[standing].length < most) ranked[standing].push({ store: store.name, row, match, isId });
      };
    }

    for (const { index, store, first, isId } of await this.prepare())
      index.findMatches(question, collector(store, isId, first));
    if (String(Number(question.lower)) === question.lower) {
      for (const store of this.stores.filter(({ forms }) => forms.has("id") && forms.get("id")?.kind !== "text")) {
        const row = (await store.numbers("id")).indexOf(Number(question.lower));
        if (row >= 0) collector(store, true)(row, Match.EXACT);
      }
    }
    return { matches: distinctRows(ranked.flat()).slice(0, most), count, namesakes, isKnown: hasId || namesakes > 0 };
  }
}

/**
 * Returns a match's place in the order of results. The page shows names, so a hidden id comes after
 * the names that have the typed words, and part of an id after all names.
 * @param {number} match
 * @param {boolean} isId
 */
function standingOf(match, isId) {
  if (!isId) return match <= Match.WHOLE_WORDS ? match : match + 3;
  return match <= Match.SAME_WORDS ? Match.WHOLE_WORDS + 1 + match : Match.INSIDE + 1 + match;
}

/** @param {Chunk[]} chunks @param {Question} question @returns {Near[]} */
function nearSpellings(chunks, question) {
  const rough = chunks.flatMap(({ index, store, first, isId }) =>
    mostAlike(index.alike(question)).map(({ row, likeness }) => ({
      store: store.name,
      row: first + row,
      likeness,
      isId,
      name: index.names[row],
    })),
  );
  const exact = mostAlike(rough)
    .filter(({ name }) => question.match(name) === null)
    .map((one) => ({ ...one, likeness: likenessOf(question.typed, one.name) }));
  return distinctRows(mostAlike(exact).filter(({ likeness }) => likeness >= LEAST_LIKENESS)).slice(0, MOST_NEAR);
}

/** @template {{ likeness: number }} One @param {One[]} found */
function mostAlike(found) {
  return found.sort((a, b) => b.likeness - a.likeness).slice(0, NEAR_TRIED);
}

/** @template {Subject} One @param {One[]} found */
function distinctRows(found) {
  const seen = new Set();
  return found.filter(({ store, row }) => !seen.has(`${store} ${row}`) && seen.add(`${store} ${row}`));
}

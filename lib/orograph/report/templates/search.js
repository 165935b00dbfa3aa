// Finds the rows of some stores by their names and ids.

import { LEAST_LIKENESS, likenessOf, Match, matchOf } from "./matching.js";
import { NameIndex } from "./name_index.js";

export class Search {
  #indexed = null;

  constructor(stores) {
    this.stores = stores;
  }

  // Chunk by chunk, so that the page stays alive while a million names are indexed.
  prepare() {
    return (this.#indexed ??= (async () => {
      const [parts, numbered] = [[], []];
      for (const store of this.stores) {
        for (const column of ["name", "id"].filter((one) => store.has(one))) {
          const isText = store.forms.get(column).kind === "text";
          if (!isText && column === "id") numbered.push({ store: store.name, ids: await store.column(column) });
          else
            for (let chunk = 0; chunk < store.chunks; chunk++) {
              const index = new NameIndex(Array.from(await store.chunk(column, chunk), String));
              parts.push({
                index,
                isId: column === "id",
                place: (row) => ({ store: store.name, row: chunk * store.chunkRows + row }),
              });
            }
        }
      }
      return { parts, numbered };
    })());
  }

  // `matches` has the best first, each with its kind of match. If there is none, `near` has the nearest spellings.
  async find(typed, most = 8) {
    if (!typed.trim()) return { matches: [], near: [] };
    const { parts, numbered } = await this.prepare();
    const question = NameIndex.question(typed);
    const byNumber =
      String(Number(typed)) === typed.trim()
        ? numbered.map(({ store, ids }) => ({ store, row: ids.indexOf(Number(typed)), match: Match.EXACT, isId: true }))
        : [];
    const whole = byNumber.filter(({ row }) => row >= 0);
    const partial = [];
    for (const { index, isId, place } of parts) {
      for (const row of index.withLetters(question)) {
        const match = matchOf(typed, index.names[row]) ?? Match.PART;
        if (match < Match.PART) whole.push({ ...place(row), match, isId });
      }
      for (const row of partial.length < most ? index.withPairs(question) : []) {
        if (
          matchOf(typed, index.names[row]) === Match.PART &&
          partial.push({ ...place(row), match: Match.PART }) >= most
        )
          break;
      }
    }
    const standing = ({ match, isId }) => (isId && match === Match.EXACT ? -1 : match);
    const matches = distinctRows([...whole.sort((a, b) => standing(a) - standing(b)), ...partial], most);
    return { matches, near: matches.length ? [] : nearSpellings(parts, typed, question) };
  }
}

function nearSpellings(parts, typed, question) {
  const [MOST, TRIED] = [5, 100];
  const best = (found, most) => found.sort((a, b) => b.likeness - a.likeness).slice(0, most);
  const rough = parts.flatMap(({ index, place }) =>
    best(index.alike(question), TRIED).map(({ row, likeness }) => ({
      ...place(row),
      likeness,
      name: index.names[row],
    })),
  );
  const exact = best(rough, TRIED).map((one) => ({ ...one, likeness: likenessOf(typed, one.name) }));
  return distinctRows(
    best(exact, TRIED).filter(({ likeness }) => likeness >= LEAST_LIKENESS),
    MOST,
  );
}

// A row may match by both its name and its id.
function distinctRows(found, most) {
  return found
    .slice(0, 2 * most)
    .filter((one, at, all) => all.findIndex((other) => isSameRow(one, other)) === at)
    .slice(0, most);
}

export function isSameRow(a, b) {
  return a?.store === b?.store && a?.row === b?.row;
}

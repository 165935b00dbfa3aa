// The one chosen row. The address holds its name as `place`, its number as `row`, and as `of` its store,
// if that is not "nodes".

import { latest } from "./dom.js";
import { Match } from "./matching.js";
import { notice } from "./notice.js";
import { page } from "./page.js";
import { state } from "./state.js";

export const CHOICE = ["place", "row", "of"];
export const NO_CHOICE = { place: null, row: null, of: null };

/**
 * A panel adds a function here to change keys of its own in the same step as a choice.
 * @type {((subject: Subject | null) => Keys | Promise<Keys>)[]}
 */
export const alongWithChoice = [];

/** @type {{ keys: string, subject: Promise<Subject | null> } | undefined} */
let known;
let lastStep = Promise.resolve();

/** Returns the row that the address names, or null. */
export function chosen() {
  const keys = JSON.stringify(CHOICE.map(state.get));
  if (known?.keys !== keys) known = { keys, subject: addressedRow() };
  return known.subject;
}

/**
 * Chooses a row, or with null none.
 * @param {Subject | null} subject
 * @param {Source} source
 * @param {Keys} others More keys for the same step.
 */
export function choose(subject, source, others = {}) {
  // One at a time, since the keys that go along may build on those of the choice before.
  const step = lastStep.then(async () => {
    const own = subject && {
      place: await page.nameOf(subject),
      row: subject.row,
      of: subject.store === "nodes" ? null : subject.store,
    };
    const along = await Promise.all(alongWithChoice.map((keysFor) => keysFor(subject)));
    state.change(Object.assign({}, own ?? NO_CHOICE, ...along, others), source);
  });
  lastStep = state.awaiting(step).catch(() => {});
  return step;
}

/** @param {Subject | null | undefined} a @param {Subject | null | undefined} b */
export function isSameRow(a, b) {
  return a?.store === b?.store && a?.row === b?.row;
}

/**
 * Returns the addressed row. Its number is quick, and tells namesakes apart. Its name still holds
 * when the page has been made anew.
 * @returns {Promise<Subject | null>}
 */
async function addressedRow() {
  const [name, row, store] = [state.get("place"), Number(state.get("row") ?? Number.NaN), state.get("of")];
  if (name === null) return null;
  const subject = { store: store ?? "nodes", row };
  const isRow =
    page.isChoosable(subject.store) && Number.isInteger(row) && row >= 0 && row < page.store(subject.store).length;
  if (isRow && (await page.nameOf(subject)) === name) return subject;
  const { matches } = await page.search.find(name);
  const found = matches.find((one) => one.match <= Match.SAME_WORDS && (store === null || one.store === store));
  return found ? { store: found.store, row: found.row } : null;
}

state.watch(
  CHOICE,
  latest(chosen, (subject) => {
    const name = state.get("place");
    notice("place", name !== null && !subject ? `This page has nothing named “${name}”. Try the search.` : null);
  }),
);

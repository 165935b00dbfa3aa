// Fills in the sentences of a card. report/cards.py states the rule.

import { choose } from "./choice.js";
import { button, keyed } from "./dom.js";
import { page } from "./page.js";
import { cellText, shareText, shortened } from "./text.js";

/** @typedef {{ text: string, named?: Subject | null }} Piece A part of a sentence, and the row that it names. */

const SENTENCE_FIELD = /\{([\w.]+)(?::([^}]+))?\}/;

/**
 * Returns the value at a path such as "island.size", and if it is a name, the row that has it.
 * @param {Subject} subject
 * @param {string} path
 * @returns {Promise<{ value: string | number | null, named: Subject | null }>}
 */
export async function cellAt({ store, row }, path) {
  const [column, ...onward] = path.split(".");
  const { links } = page.store(store);
  const value = await page.store(store).cell(column, row);
  if (value === null || !links[column]) return { value, named: column === "name" ? { store, row } : null };
  return cellAt({ store: links[column], row: value }, onward.join(".") || "name");
}

/** @param {string | number | null} value @param {string | undefined} form */
function fieldText(value, form) {
  if (form === "?" || form === "!") return Boolean(value) === (form === "?") ? "" : null;
  if (value === null) return null;
  if (form === "%") return shareText(Number(value));
  return form ? `${cellText(value)} ${form.split("|")[value === 1 ? 0 : 1]}` : cellText(value);
}

/**
 * Returns the pieces of a sentence about a row, or none if one of its values is missing.
 * @param {string} sentence
 * @param {Subject} subject
 */
export async function filled(sentence, subject) {
  const parts = sentence.split(SENTENCE_FIELD);
  /** @type {Piece[]} */
  const pieces = [{ text: parts[0] }];
  for (let at = 1; at < parts.length; at += 3) {
    const { value, named } = await cellAt(subject, parts[at]);
    const text = fieldText(value, parts[at + 1]);
    if (text === null) return [];
    pieces.push({ text, named: text ? named : null }, { text: parts[at + 2] });
  }
  return pieces;
}

/** @param {Subject} subject */
export async function sentencesOf(subject) {
  const sentences = page.store(subject.store).card?.sentences ?? [];
  return (await Promise.all(sentences.map((sentence) => filled(sentence, subject)))).filter((pieces) => pieces.length);
}

/** @param {Piece[]} pieces */
export function plainText(pieces) {
  return pieces.map(({ text }) => text).join("");
}

/**
 * Returns all that a row's card says of it, as plain text.
 * @param {Subject} subject
 */
export async function storyOf(subject) {
  return (await sentencesOf(subject)).map(plainText).join(" ");
}

/**
 * Returns a piece's text, or for a name a button that chooses its row.
 * @param {Piece} piece
 */
export function pieceNode({ text, named }, className = "link") {
  if (!named || !page.isChoosable(named.store)) return text;
  return keyed(
    `${className} ${named.store} ${named.row}`,
    button(shortened(text, 120), className, () => choose(named, "sheet")),
  );
}

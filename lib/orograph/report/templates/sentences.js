// Fills in the sentences of a card. report/cards.py states the rule.

import { button, keyed } from "./dom.js";
import { page } from "./page.js";

const SENTENCE_FIELD = /\{([\w.]+)(?::([^}]+))?\}/;
const [WHOLE_NUMBER, SIX_DIGITS, TWO_DIGITS] = [
  { maximumFractionDigits: 0 },
  { maximumSignificantDigits: 6 },
  { maximumSignificantDigits: 2 },
].map((form) => new Intl.NumberFormat("en", form));

export function cellText(value) {
  if (typeof value !== "number") return value ?? "";
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e15)) return value.toExponential(5).replace(/\.?0*e/, "e");
  return (size >= 1e6 ? WHOLE_NUMBER : SIX_DIGITS).format(value);
}

// A value, and if it is a name the row that has it.
export async function cellAt({ store, row }, path) {
  const [column, ...onward] = path.split(".");
  const { links } = page.store(store);
  const value = await page.store(store).cell(column, row);
  if (value === null || !links[column]) return { value, named: column === "name" ? { store, row } : null };
  return cellAt({ store: links[column], row: value }, onward.join(".") || "name");
}

function fieldText(value, form) {
  if (form === "?" || form === "!") return Boolean(value) === (form === "?") ? "" : null;
  if (value === null) return null;
  if (form === "%") return `${TWO_DIGITS.format(100 * value)}%`;
  return form ? `${cellText(value)} ${form.split("|")[value === 1 ? 0 : 1]}` : cellText(value);
}

// The pieces of a sentence about a row, each a text and perhaps the row that it names. None if a value is missing.
export async function filled(sentence, subject) {
  const parts = sentence.split(SENTENCE_FIELD);
  const pieces = [{ text: parts[0] }];
  for (let at = 1; at < parts.length; at += 3) {
    const { value, named } = await cellAt(subject, parts[at]);
    const text = fieldText(value, parts[at + 1]);
    if (text === null) return [];
    pieces.push({ text, named: text && named }, { text: parts[at + 2] });
  }
  return pieces;
}

export async function sentencesOf(subject) {
  const sentences = page.store(subject.store).card?.sentences ?? [];
  return (await Promise.all(sentences.map((sentence) => filled(sentence, subject)))).filter((pieces) => pieces.length);
}

export function plainText(pieces) {
  return pieces.map(({ text }) => text).join("");
}

export async function storyOf(subject) {
  return (await sentencesOf(subject)).map(plainText).join(" ");
}

export function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

// A name is a button that chooses its row.
export function pieceNode({ text, named }, className = "link") {
  if (!named || !page.isChoosable(named.store)) return text;
  return keyed(
    `${className} ${named.store} ${named.row}`,
    button(shortened(text, 120), className, () => page.choose(named, "sheet")),
  );
}

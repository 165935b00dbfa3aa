// One chunk of names, folded once, so that a search can go through a million of them for each key.

import { folded, LEAST_LIKENESS } from "./matching.js";

/** @import { Question } from "./matching.js" */

const LETTERS = 64;
const NEW_LINE = 10;

export class NameIndex {
  /** @param {string[]} names */
  constructor(names) {
    this.names = names;
    /** A line for each name, with a blank at either end. */
    this.spaced = ` ${folded(names.join(" \n "))} \n`;
    this.letters = this.spaced.replaceAll(" ", "");
    this.spacedStarts = lineStarts(this.spaced, names.length);
    this.letterStarts = lineStarts(this.letters, names.length);
    this.pairs = indexPairs(this.spaced, names.length);
  }

  /**
   * Calls `found` with each row that matches, in order, and its kind of match.
   * @param {Question} question
   * @param {(row: number, match: number) => void} found
   */
  findMatches(question, found) {
    const { names, spaced, letters, spacedStarts, letterStarts } = this;
    // Every kind of match has each typed word among its letters. A name without letters is an empty line.
    const sought = question.words.reduce((a, b) => (b.length > a.length ? b : a), "");
    for (let row = 0; row < names.length; row++) {
      const at = letters.indexOf(sought, letterStarts[row]);
      if (at < 0) return;
      while (letterStarts[row + 1] <= at) row++;
      const line = spaced.slice(spacedStarts[row], spacedStarts[row + 1] - 1);
      const match = question.match(names[row], line, letters.slice(letterStarts[row], letterStarts[row + 1] - 1));
      if (match !== null) found(row, match);
    }
  }

  /**
   * Returns the rows that are spelt somewhat like the question. Their likeness is rough beyond the Latin letters.
   * @param {Question} question
   */
  alike({ wholeWords }) {
    const { starts, rows, sizes } = this.pairs;
    const asked = new Set(
      wholeWords.flatMap((word) => Array.from({ length: word.length - 1 }, (_, at) => pairAt(word, at))),
    );
    asked.delete(0);
    const shared = new Uint16Array(sizes.length);
    const found = [];
    for (const pair of asked) for (let at = starts[pair]; at < starts[pair + 1]; at++) shared[rows[at]]++;
    for (let row = 0; row < shared.length; row++) {
      const likeness = (2 * shared[row]) / (asked.size + sizes[row]);
      if (likeness >= LEAST_LIKENESS) found.push({ row, likeness });
    }
    return found;
  }
}

/**
 * Returns where each line starts, and last where the text ends.
 * @param {string} text
 * @param {number} lines
 */
function lineStarts(text, lines) {
  const starts = new Int32Array(lines + 1);
  for (let line = 0; line < lines; line++) starts[line + 1] = text.indexOf("\n", starts[line]) + 1;
  return starts;
}

/**
 * Returns the rows that have each pair of letters, at `rows[starts[pair]]` and on, and by row how many pairs it has.
 * @param {string} text A line for each row.
 * @param {number} lines
 */
function indexPairs(text, lines) {
  const [pairs, sizes] = [new Uint16Array(text.length), new Uint16Array(lines)];
  const [lastRow, starts] = [new Int32Array(LETTERS ** 2).fill(-1), new Int32Array(LETTERS ** 2 + 1)];
  let count = 0;
  for (let at = 0, row = 0; at < text.length - 1; at++) {
    const pair = pairAt(text, at);
    if (pair && lastRow[pair] !== row) {
      lastRow[pair] = row;
      pairs[count++] = pair;
      starts[pair]++;
      sizes[row]++;
    }
    if (text.charCodeAt(at) === NEW_LINE) row++;
  }
  // A counting sort from the back, which leaves each pair's rows in order.
  for (let pair = 1; pair < starts.length; pair++) starts[pair] += starts[pair - 1];
  const rows = new Uint16Array(count);
  for (let row = lines - 1; row >= 0; row--) {
    for (let left = sizes[row]; left; left--) rows[--starts[pairs[--count]]] = row;
  }
  return { starts, rows, sizes };
}

/** @param {string} text @param {number} at */
function pairAt(text, at) {
  return letterNumber(text.charCodeAt(at)) * LETTERS + letterNumber(text.charCodeAt(at + 1));
}

/**
 * Returns 0 for a gap or a sign, a number of its own for each of 0 to 9 and a to z, and a shared one for other letters.
 * @param {number} code
 */
function letterNumber(code) {
  return code < 48 ? 0 : code <= 57 ? code - 47 : code <= 122 ? code - 86 : 37 + (code % 27);
}

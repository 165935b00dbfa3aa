// For one chunk of names: the rows that have each pair of letters. It only proposes rows; matching.js decides.

import { folded, LEAST_LIKENESS, wordsOf } from "./matching.js";

const [LETTERS, SPACE, NEW_LINE] = [64, 32, 10];

export class NameIndex {
  constructor(names) {
    this.names = names;
    this.anagrams = new Int32Array(names.length);
    this.sizes = new Uint16Array(names.length);
    const text = `${folded(names.join("\n"))}\n`;
    const pairs = new Uint16Array(text.length);
    const lastRow = new Int32Array(LETTERS ** 2).fill(-1);
    this.starts = new Int32Array(LETTERS ** 2 + 1);
    let count = 0;
    for (let at = 0, row = 0, before = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const letter = letterNumber(code);
      const pair = before * LETTERS + letter;
      if (pair && lastRow[pair] !== row) {
        lastRow[pair] = row;
        pairs[count++] = pair;
        this.starts[pair]++;
        this.sizes[row]++;
      }
      if (letter) this.anagrams[row] += scrambled(code);
      if (code === NEW_LINE) row++;
      before = letter;
    }
    // A counting sort from the back, which leaves each pair's rows in order.
    for (let pair = 1; pair < this.starts.length; pair++) this.starts[pair] += this.starts[pair - 1];
    this.rows = new Uint16Array(count);
    for (let row = names.length - 1; row >= 0; row--)
      for (let left = this.sizes[row]; left; left--) this.rows[--this.starts[pairs[--count]]] = row;
  }

  // What the index needs of the typed text. A word that is still being typed lacks its closing pair.
  static question(typed) {
    const words = wordsOf(typed).map((word) => word.split("").map((letter) => letter.charCodeAt(0)));
    const pairsOf = (codes) =>
      codes.map((code, at) => letterNumber(codes[at - 1] ?? SPACE) * LETTERS + letterNumber(code));
    return {
      anagram: words.flat().reduce((sum, code) => (sum + scrambled(code)) | 0, 0),
      openPairs: [...new Set(words.flatMap(pairsOf))],
      pairs: [...new Set(words.flatMap((codes) => pairsOf([...codes, SPACE])))],
    };
  }

  #rowsWith(pair) {
    return this.rows.subarray(this.starts[pair], this.starts[pair + 1]);
  }

  // The rows with the same letters in any order, which all whole matches have.
  *withLetters({ anagram }) {
    for (let row = -1; (row = this.anagrams.indexOf(anagram, row + 1)) >= 0; ) yield row;
  }

  *withPairs({ openPairs }) {
    const [rarest = [], ...others] = openPairs.map((pair) => this.#rowsWith(pair)).sort((a, b) => a.length - b.length);
    for (const row of rarest) if (others.every((rows) => isAmong(rows, row))) yield row;
  }

  // Rows with their likeness, which is rough beyond the Latin letters.
  alike({ pairs }) {
    const [shared, found] = [new Uint16Array(this.names.length), []];
    for (const pair of pairs)
      for (let at = this.starts[pair]; at < this.starts[pair + 1]; at++) shared[this.rows[at]]++;
    for (let row = 0; row < shared.length; row++) {
      const likeness = (2 * shared[row]) / (pairs.length + this.sizes[row]);
      if (likeness >= LEAST_LIKENESS) found.push({ row, likeness });
    }
    return found;
  }
}

// 0 for a gap, a number of its own for each of a to z and 0 to 9, and a shared one for other letters.
function letterNumber(code) {
  return code <= SPACE ? 0 : code <= 57 ? code - 47 : code <= 122 ? code - 86 : 37 + (code % 27);
}

function scrambled(code) {
  const mixed = Math.imul(code, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

function isAmong(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value;
}

// How a name matches what was typed. report/search.py has the same rule, and the same test cases.

/** The kinds of match, the best first. Up to SAME_WORDS, the whole name matches. */
export const Match = {
  EXACT: 0,
  OTHER_CASE: 1,
  SAME_WORDS: 2,
  LAST_PART: 3,
  WHOLE_WORDS: 4,
  WORD_STARTS: 5,
  INSIDE: 6,
};
export const [LEAST_LIKENESS, GOOD_LIKENESS] = [0.4, 0.65];

/** @type {Record<string, string>} */
// biome-ignore format: a table
const PLAIN_LETTERS = {
  ø: "o", ł: "l", ı: "i", đ: "d", ð: "d", ħ: "h", þ: "th", æ: "ae", œ: "oe", ß: "ss", ς: "σ", "'": "", "’": "",
};
const ODD_LETTERS = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "g");
// Accents (but for the breve of Cyrillic short i), the vowel points of Hebrew and Arabic, and variation selectors.
const OPTIONAL_MARKS =
  /(?:[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u064b-\u0655]|[\ufe00-\ufe0f])(?<!\u0438\u0306)/g;
// A run of + or # counts only at the end of a word, as in C++ and C#.
const STRAY_SIGNS = /[+#](?<![\p{L}\p{N}+#].)[+#]*|[+#]+(?=[\p{L}\p{N}])/gu;
const MOST_SEGMENTS = 6;

/**
 * Returns a text without case or accents, and with a blank for any punctuation. Lines stay, so that
 * many names can be folded at once.
 * @param {string} text
 */
export function folded(text) {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(OPTIONAL_MARKS, "")
    .replace(STRAY_SIGNS, " ")
    .replace(ODD_LETTERS, (letter) => PLAIN_LETTERS[letter])
    .replace(/[^\p{L}\p{M}\p{N}\n+#]/gu, " ");
}

/** @param {string} text @returns {string[]} */
function spellingOf(text) {
  return folded(text).match(/\S+/g) ?? [];
}

/**
 * Returns the words without any marks and signs, by which near spellings are found.
 * @param {string} text
 * @returns {string[]}
 */
export function wordsOf(text) {
  return (
    folded(text)
      .replace(/\p{M}/gu, "")
      .match(/[^\s+#]+/g) ?? []
  );
}

/** What was typed, prepared for comparing with many names. */
export class Question {
  /** @param {string} typed */
  constructor(typed) {
    this.typed = typed;
    this.lower = typed.trim().toLowerCase();
    this.words = spellingOf(typed);
    this.letters = this.words.join("");
    this.wholeWords = this.words.map((word) => ` ${word} `);
    this.wordStarts = this.words.map((word) => ` ${word}`);
  }

  /**
   * Returns how a name matches, or null.
   * @param {string} name
   * @param {string} spaced The name folded, with a blank at either end.
   * @param {string} letters The same without blanks.
   */
  match(name, spaced = ` ${spellingOf(name).join(" ")} `, letters = spaced.replaceAll(" ", "")) {
    if (letters.length === this.letters.length) {
      if (name === this.typed) return Match.EXACT;
      if (name.trim().toLowerCase() === this.lower) return Match.OTHER_CASE;
      if (letters && areSameWords(this.words, spaced.trim().split(/ +/))) return Match.SAME_WORDS;
    }
    if (!this.letters) return null;
    const slash = letters.endsWith(this.letters) ? name.lastIndexOf("/") : -1;
    if (slash >= 0 && spellingOf(name.slice(slash)).join("") === this.letters) return Match.LAST_PART;
    if (this.wholeWords.every((word) => spaced.includes(word))) return Match.WHOLE_WORDS;
    if (this.wordStarts.every((start) => spaced.includes(start))) return Match.WORD_STARTS;
    return letters.includes(this.letters) ? Match.INSIDE : null;
  }
}

/** @param {string[]} a @param {string[]} b */
function areSameWords(a, b) {
  return a.join("") === b.join("") || a.toSorted().join() === b.toSorted().join();
}

/**
 * Returns the names that a pasted web address may stand for: the runs of its path's segments, the longest first.
 * @param {string} typed
 */
export function namesInAddress(typed) {
  const path = /^(?:https?:\/\/[^/\s]+|[\w.-]+\.(?:com|org|net|io|fm))\/([^?#\s]+)/i.exec(typed.trim())?.[1] ?? "";
  const segments = path
    .replace(/\.git$/, "")
    .split("/")
    .filter(Boolean)
    .slice(0, MOST_SEGMENTS)
    .map(unquoted);
  const names = [];
  for (let length = segments.length; length > 0; length--) {
    for (let start = 0; start + length <= segments.length; start++)
      names.push(segments.slice(start, start + length).join("/"));
  }
  return names;
}

/** @param {string} segment */
function unquoted(segment) {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment; // A stray percent sign.
  }
}

/**
 * Returns the share of their pairs of letters that two names have in common.
 * @param {string} typed
 * @param {string} name
 */
export function likenessOf(typed, name) {
  const pairsOf = (/** @type {string} */ word) =>
    [...word, " "].map((letter, at, letters) => (letters[at - 1] ?? " ") + letter);
  const [asked, has] = [typed, name].map((text) => new Set(wordsOf(text).flatMap(pairsOf)));
  return (2 * [...asked].filter((pair) => has.has(pair)).length) / Math.max(asked.size + has.size, 1);
}

// How a name matches what was typed. report/search.py has the same rule, and the same test cases.

export const Match = { EXACT: 0, OTHER_CASE: 1, SAME_WORDS: 2, PART: 3 };
export const LEAST_LIKENESS = 0.4;
const PLAIN_LETTERS = {
  ø: "o",
  ł: "l",
  ı: "i",
  đ: "d",
  ð: "d",
  ħ: "h",
  þ: "th",
  æ: "ae",
  œ: "oe",
  ß: "ss",
  ς: "σ",
  "'": "",
  "’": "",
};
const ODD_LETTERS = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}\\p{M}]`, "gu");

// Without case or accents, and with a space for any punctuation. Lines stay, so that many names can be folded at once.
export function folded(text) {
  const lower = text.normalize("NFKD").toLowerCase();
  return lower.replace(ODD_LETTERS, (letter) => PLAIN_LETTERS[letter] ?? "").replace(/[^\p{L}\p{N}\n]/gu, " ");
}

export function wordsOf(text) {
  return folded(text).match(/\S+/g) ?? [];
}

export function matchOf(typed, name) {
  if (typed === name) return Match.EXACT;
  if (typed.trim().toLowerCase() === name.trim().toLowerCase()) return Match.OTHER_CASE;
  const [asked, has] = [typed, name].map(wordsOf);
  if (!asked.length) return null;
  if (asked.join("") === has.join("") || asked.sort().join() === has.sort().join()) return Match.SAME_WORDS;
  return asked.every((start) => has.some((word) => word.startsWith(start))) ? Match.PART : null;
}

// The share of their pairs of letters that two names have in common.
export function likenessOf(typed, name) {
  const pairsOf = (word) => [...word, " "].map((letter, at, letters) => (letters[at - 1] ?? " ") + letter);
  const [asked, has] = [typed, name].map((text) => new Set(wordsOf(text).flatMap(pairsOf)));
  return (2 * [...asked].filter((pair) => has.has(pair)).length) / Math.max(asked.size + has.size, 1);
}

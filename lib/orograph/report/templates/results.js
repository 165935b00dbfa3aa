// What a search box lists for a typed text, and which line Enter takes.

import { choose } from "./choice.js";
import { GOOD_LIKENESS, Match, Question } from "./matching.js";
import { page } from "./page.js";
import { cellText } from "./text.js";

/** @typedef {{ name: string, detail: string, isWhole: boolean, go: (source: Source) => unknown }} Option */
/** @typedef {(subject: Subject) => Promise<string>} Detail Gives the small text under a name. */

/**
 * A panel adds a function here to offer more than rows. The map offers its regions.
 * @type {((question: Question) => Option[])[]}
 */
export const otherOptions = [];

/**
 * Returns the lines, of which the strings are headings, how many more matches there are, and the option for Enter.
 * @param {string} typed
 * @param {number} most
 * @param {Detail} detailOf
 */
export async function resultsFor(typed, most, detailOf) {
  const { matches, count, namesakes, near } = await page.search.find(typed, most);

  /** @param {Subject & { isId: boolean, match?: number }} found @returns {Promise<Option>} */
  async function option({ store, row, isId, match = Infinity }) {
    const id = isId ? `Its id is ${await page.store(store).cell("id", row)}. ` : "";
    const [name, detail] = await Promise.all([page.nameOf({ store, row }), detailOf({ store, row })]);
    return {
      name,
      detail: id + detail,
      isWhole: match <= Match.SAME_WORDS,
      go: (source) => choose({ store, row }, source),
    };
  }

  const [matching, spellings] = await Promise.all([matches, near].map((some) => Promise.all(some.map(option))));
  const others = otherOptions.flatMap((optionsFor) => optionsFor(new Question(typed)));
  // A region of that very name comes before rows that only have its words.
  const leading = namesakes ? [] : others.filter(({ isWhole }) => isWhole);
  const found = [...leading, ...matching, ...others.filter((one) => !leading.includes(one))];
  // A likeness of 1 means other marks or signs, which make another name: C# is no slip for C++.
  const isGoodGuess = near[0]?.likeness >= GOOD_LIKENESS && near[0].likeness < 1;
  const first = found[0] ?? (isGoodGuess ? spellings[0] : undefined);
  // 24154 is not 241540, however alike they are.
  const isOtherNumber = /^\d+$/.test(typed.trim()) && !first?.isWhole && !(matches[0]?.match <= Match.WHOLE_WORDS);
  const forEnter = isOtherNumber ? undefined : first;

  /** @type {(Option | string)[]} */
  const lines = [];
  if (!forEnter) lines.push(absence());
  if (count > 1)
    lines.push(
      `${cellText(count)} matches${namesakes && namesakes < count ? `, ${cellText(namesakes)} of that name` : ""}`,
    );
  lines.push(...found);
  const afterMatches = lines.length;
  if (spellings.length) lines.push("Near spellings:", ...spellings);
  return { lines, afterMatches, count, unlisted: count - matches.length, namesakes, forEnter };
}

function absence() {
  const lacking = page.search.stores
    .filter(({ lacks }) => lacks)
    .map(({ lacks, noun }) => `${cellText(lacks)} ${noun}`);
  return `Not found.${lacking.length ? ` This page lacks ${lacking.join(" and ")}; orograph explain knows them all.` : ""}`;
}

// The card of the chosen row: its sentences, the chains that lead up from it, and its members.

import { CHOICE, choose, chosen, isSameRow } from "./choice.js";
import { button, element, focusLine, keyed, latest, part, refill } from "./dom.js";
import { page } from "./page.js";
import { filled, pieceNode, plainText, sentencesOf } from "./sentences.js";
import { state } from "./state.js";
import { cellText } from "./text.js";

/** @import { Piece } from "./sentences.js" */

const FIRST_LINES = 40;

/**
 * @param {HTMLElement} box
 * @param {Subject | undefined} example The row to tell of while none is chosen.
 */
export function showStory(box, example) {
  /** @param {Source} _source */
  async function content(_source) {
    const subject = await chosen();
    if (subject) return { isIdle: false, parts: await cardOf(subject) };
    const hint = element(
      "p",
      { className: "note" },
      `Choose a name, or search for one.${example ? " For example:" : ""}`,
    );
    return { isIdle: true, parts: [hint, ...(example ? await cardOf(example) : [])] };
  }

  return state.watch(
    CHOICE,
    latest(content, ({ isIdle, parts }, source) => {
      const isClosedByKey = isIdle && box.querySelector(":focus-visible");
      const close = element(
        "button",
        { className: "close", ariaLabel: "Close", onclick: () => choose(null, "sheet") },
        "×",
      );
      refill(box, ...(isIdle ? [] : [keyed("close", close)]), ...parts);
      box.classList.toggle("idle", isIdle);
      box.scrollTop = 0;
      if (isClosedByKey) part(document, "#search").focus({ preventScroll: true });
      if (!isIdle && ["finder", "sheet"].includes(source)) bringIntoView(box);
    }),
  );
}

/** @param {Subject} subject */
async function cardOf(subject) {
  const { card } = page.store(subject.store);
  if (!card) return [];
  const sentences = (await sentencesOf(subject)).flatMap((pieces) => [
    ...pieces.map((piece) => (isSameRow(piece.named, subject) ? element("b", {}, piece.text) : pieceNode(piece))),
    " ",
  ]);
  const lists = await Promise.all([
    ...card.chains.map((one) => chainList(one, subject)),
    ...card.members.map((one) => memberList(one, subject)),
  ]);
  return [element("p", { className: "sentence" }, ...sentences), ...lists.flat()];
}

/**
 * Returns a heading and a list that grows on demand.
 * @param {string} title
 * @param {"ol" | "ul"} tag
 * @param {number[]} rows
 * @param {(row: number) => Promise<Piece[]>} line
 */
async function growingList(title, tag, rows, line) {
  const list = element(tag);
  const more = button("", "more", async () => focusLine((await extend())[0]));
  async function extend() {
    const from = list.children.length;
    const lines = await Promise.all(rows.slice(from, from + Math.min(Math.max(FIRST_LINES, 4 * from), 1000)).map(line));
    const items = lines.map((pieces) => element("li", {}, ...pieces.map((piece) => pieceNode(piece, "name"))));
    list.append(...items);
    more.textContent = `${cellText(rows.length - list.children.length)} more`;
    more.hidden = list.children.length === rows.length;
    return items;
  }
  await extend();
  return [element("h3", {}, title), list, ...(more.hidden ? [] : [more])];
}

/** @param {CardChain} chain @param {Subject} subject */
async function chainList({ title, link }, { store, row }) {
  const rows = [];
  for (; row !== null; row = await page.store(store).cell(link, row)) rows.push(row);
  return rows.length > 1 ? growingList(title, "ol", rows, (one) => filled("{name}", { store, row: one })) : [];
}

/** @param {CardMembers} members @param {Subject} subject */
async function memberList({ title, store, link, line, of, under }, subject) {
  const heading = await filled(title, subject);
  const group = of ? await page.store(subject.store).cell(of, subject.row) : subject.row;
  if (group === null || !heading.length) return [];
  const groups = new Set([group]);
  if (under) {
    const parents = await page.store(page.store(store).links[link]).numbers(under);
    for (const [row, parent] of parents.entries()) if (groups.has(parent)) groups.add(row); // Parents come first.
  }
  const itself = store === subject.store && !of ? group : null;
  const [links, rows] = [await page.store(store).numbers(link), /** @type {number[]} */ ([])];
  for (let row = 0; row < links.length; row++) if (groups.has(links[row]) && row !== itself) rows.push(row);
  if (!rows.length) return [];
  return growingList(plainText(heading), "ul", rows, async (row) =>
    (await Promise.all(line.map((words) => filled(words, { store, row })))).flat(),
  );
}

/**
 * Scrolls to the card. On a phone, the search bar may be so far down that it lies over it.
 * @param {HTMLElement} box
 */
function bringIntoView(box) {
  box.scrollIntoView({ block: "nearest" });
  const [own, bar] = [box, part(document, ".sheet search")].map((one) => one.getBoundingClientRect());
  if (bar.right > own.left && bar.bottom > own.top) scrollBy(0, bar.top);
}

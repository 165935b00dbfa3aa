// The card of the chosen row: its sentences, the chains that lead up from it, and its members.

import { button, element, latest, refill } from "./dom.js";
import { page } from "./page.js";
import { isSameRow } from "./search.js";
import { cellText, filled, pieceNode, plainText, sentencesOf } from "./sentences.js";

export function showStory(box, example) {
  const PAGE = 40;

  // A list that grows on demand. `line` gives the pieces of a row's line.
  async function section(title, tag, rows, line) {
    const list = element(tag);
    const more = button("", "more", extend);
    async function extend() {
      const from = list.children.length;
      const lines = await Promise.all(rows.slice(from, from + Math.min(Math.max(PAGE, 4 * from), 1000)).map(line));
      list.append(...lines.map((pieces) => element("li", {}, ...pieces.map((piece) => pieceNode(piece, "name")))));
      Object.assign(more, {
        textContent: `${cellText(rows.length - list.children.length)} more`,
        hidden: list.children.length === rows.length,
      });
    }
    await extend();
    return [element("h3", {}, title), list, ...(more.hidden ? [] : [more])];
  }

  async function chain({ title, link }, { store, row }) {
    const rows = [];
    for (; row !== null; row = await page.store(store).cell(link, row)) rows.push(row);
    return rows.length > 1 ? section(title, "ol", rows, (one) => filled("{name}", { store, row: one })) : [];
  }

  async function members({ title, store, link, line, of, under }, subject) {
    const heading = await filled(title, subject);
    const group = of ? await page.store(subject.store).cell(of, subject.row) : subject.row;
    if (group === null || !heading.length) return [];
    const groups = new Set([group]);
    if (under)
      (await page.store(page.store(store).links[link]).column(under)).forEach(
        (parent, row) => groups.has(parent) && groups.add(row),
      ); // Parents come first.
    const [links, rows] = [await page.store(store).column(link), []];
    for (let row = 0; row < links.length; row++)
      if ((under ? groups.has(links[row]) : links[row] === group) && !(row === group && store === subject.store && !of))
        rows.push(row);
    return rows.length
      ? section(plainText(heading), "ul", rows, async (row) =>
          (await Promise.all(line.map((part) => filled(part, { store, row })))).flat(),
        )
      : [];
  }

  async function card(subject) {
    const parts = subject && page.store(subject.store).card;
    if (!parts) return [element("p", { className: "note" }, "Choose a name, or search for one.")];
    const own = (piece) => (isSameRow(piece.named, subject) ? element("b", {}, piece.text) : pieceNode(piece));
    const sentences = (await sentencesOf(subject)).flatMap((pieces) => [...pieces.map(own), " "]);
    const lists = await Promise.all([
      ...parts.chains.map((one) => chain(one, subject)),
      ...parts.members.map((one) => members(one, subject)),
    ]);
    const close = Object.assign(
      button("×", "close", () => page.choose(null, "sheet")),
      { ariaLabel: "Close" },
    );
    return [close, element("p", { className: "sentence" }, ...sentences), ...lists.flat()];
  }

  const draw = latest(card, (parts, subject, source) => {
    refill(box, ...parts);
    box.classList.toggle("idle", !page.chosen);
    box.scrollTop = 0;
    if (subject && ["finder", "sheet"].includes(source)) bringIntoView();
  });

  // On a phone, the search bar may be so far down that it lies over the card.
  function bringIntoView() {
    box.scrollIntoView({ block: "nearest" });
    const [own, bar] = [box, document.querySelector(".sheet search")].map((part) => part.getBoundingClientRect());
    if (bar.right > own.left && bar.bottom > own.top) scrollBy(0, bar.top);
  }

  page.onChoice(draw);
  return draw(page.chosen ?? example);
}

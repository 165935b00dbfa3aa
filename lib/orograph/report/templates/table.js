// A table that sorts, and shows its first rows and the chosen one. The address holds the sorted column as
// `sort-N`, with a minus for falling, and the number of rows as `rows-N`.

import { CHOICE, choose } from "./choice.js";
import { button, element, focusLine, keyed, latest, part, refill } from "./dom.js";
import { page } from "./page.js";
import { cellAt, pieceNode } from "./sentences.js";
import { state } from "./state.js";
import { cellText, shortened } from "./text.js";

/** @import { Rows } from "./rows.js" */

const FIRST_ROWS = 20;
/** A cell of so few letters stays on one line. */
const UNBROKEN_LETTERS = 15;

/**
 * A panel adds a function here to give a cell keys, which choosing its row then sets. A timeline's rows so go to their
 * period.
 * @type {((heading: string, text: string) => Keys | null)[]}
 */
export const keysOfCell = [];

/** @param {Rows} rows */
export function showTable(rows) {
  const { view, root } = rows;
  const [table, count, more] = ["table", ".count", ".note .more"].map((selector) => part(root, selector));
  const headings = [...table.querySelectorAll("th")].map(({ textContent }) => textContent);
  const [sortKey, lengthKey] = [`sort-${rows.number}`, `rows-${rows.number}`];
  const length = () => Math.max(Number.parseInt(state.get(lengthKey) ?? "", 10) || 0, FIRST_ROWS);
  /** @type {{ order: string | null, rows: Promise<Int32Array> } | undefined} */
  let sorted;

  async function lines() {
    const order = state.get(sortKey);
    if (sorted?.order !== order) sorted = { order, rows: sortedRows(rows, order) };
    const [kept, marked] = [(await sorted.rows).filter(rows.keptBySlider()), await rows.chosen()];
    const first = [...kept.subarray(0, length())];
    const made = await Promise.all(first.map((row) => rowLine(rows, headings, row, marked.includes(row))));
    if (rows.all.includes(marked[0]) && !first.some((row) => marked.includes(row))) {
      const gap = element("tr", { className: "gap" }, element("td", { colSpan: headings.length }, "⋮"));
      made.push(gap, await rowLine(rows, headings, marked[0], true));
    }
    return { made, visible: first.length, kept: kept.length };
  }

  /** @param {string} field @param {number} place */
  function header(field, place) {
    const [rising, falling, isNumber] = [field, `-${field}`, isNumeric(rows, field)];
    const order = state.get(sortKey);
    const next = order === rising || (isNumber && order !== falling) ? falling : rising;
    const ariaSort = order === rising ? "ascending" : order === falling ? "descending" : null;
    const sort = keyed(
      field,
      button(headings[place], "sort", () => state.change({ [sortKey]: next })),
    );
    return element("th", { scope: "col", className: isNumber ? "number" : "", ariaSort }, sort);
  }

  const draw = latest(lines, ({ made, visible, kept }) => {
    refill(table, element("thead", {}, element("tr", {}, ...view.fields.map(header))), element("tbody", {}, ...made));
    const lacks = view.total - rows.all.length;
    const explain = page.hasStore("nodes") ? ", and orograph explain tells of any name" : "";
    count.textContent = [
      visible < rows.all.length ? `${cellText(visible)} of ${cellText(kept)} rows.` : "",
      lacks > 0 ? `This page lacks ${cellText(lacks)} more; the run's tables have them${explain}.` : "",
    ].join(" ");
    more.hidden = visible === kept;
  });

  more.onclick = async () => {
    const before = length();
    await state.change({ [lengthKey]: before + Math.min(4 * before, 1000) });
    focusLine([...table.querySelectorAll("tr")][before + 1]);
  };
  return state.watch([...CHOICE, rows.limitKey, sortKey, lengthKey], () => draw());
}

/** @param {Rows} rows @param {string} field */
function isNumeric({ store }, field) {
  return store.forms.get(field)?.kind !== "text" && !store.links[field];
}

/** @param {Rows} rows @param {string[]} headings @param {number} row @param {boolean} isChosen */
async function rowLine(rows, headings, row, isChosen) {
  const { store, view } = rows;
  const values = await Promise.all(view.fields.map((field) => cellAt({ store: store.name, row }, field)));
  const texts = values.map(({ value }) => cellText(value));
  /** @type {Keys} */
  const keys = Object.assign(
    {},
    ...texts.flatMap((text, place) => keysOfCell.map((keysOf) => keysOf(headings[place], text))),
  );
  const subject = rows.subject(row);
  const isChoosable = page.isChoosable(subject.store);
  const chooseRow = () => (isChoosable ? choose(subject, "sheet", keys) : state.change(keys, "sheet"));
  const cells = texts.map((text, place) => {
    const isButton = place === view.nameColumn && (isChoosable || Object.keys(keys).length > 0);
    const content = isButton
      ? button(shortened(text, 120), "name", chooseRow)
      : pieceNode({ text, named: values[place].named });
    if (typeof content !== "string") keyed(`${row} ${place}`, content);
    const className = isNumeric(rows, view.fields[place]) ? "number" : text.length <= UNBROKEN_LETTERS ? "short" : "";
    return element("td", { className }, content);
  });
  const line = element("tr", { className: isChosen ? "chosen" : "" }, ...cells);
  line.onclick = ({ target }) => (target instanceof Element && target.closest("button")) || chooseRow();
  return line;
}

/**
 * Returns the rows in this order, which is a field, perhaps after a minus. Empty cells come last either way.
 * @param {Rows} rows
 * @param {string | null} order
 */
async function sortedRows(rows, order) {
  const { store, view, all } = rows;
  const [field, sign] = order?.startsWith("-") ? [order.slice(1), -1] : [order ?? "", 1];
  if (!view.fields.includes(field)) return all;
  if (isNumeric(rows, field)) {
    const values = await store.numbers(field);
    const isEmpty = (/** @type {number} */ row) => Number(Number.isNaN(values[row]));
    return Int32Array.from([...all].sort((a, b) => isEmpty(a) - isEmpty(b) || sign * (values[a] - values[b])));
  }
  const link = store.links[field];
  const names = await (link ? page.store(link).texts("name") : store.texts(field));
  const texts = link ? Array.from(await store.numbers(field), (row) => names[row] ?? "") : names;
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return Int32Array.from(
    [...all].sort((a, b) => Number(!texts[a]) - Number(!texts[b]) || sign * compare(texts[a], texts[b])),
  );
}

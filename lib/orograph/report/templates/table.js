// A table that sorts, and shows its first rows and the chosen one.

import { button, element, keyed, latest, refill } from "./dom.js";
import { page } from "./page.js";
import { cellAt, cellText, pieceNode } from "./sentences.js";

export function showTable(rows) {
  const PAGE = 20;
  const { store, view } = rows;
  const [table, count, more] = ["table", ".count", ".note .more"].map((part) => rows.root.querySelector(part));
  const headers = [...table.querySelectorAll("th")];
  const isNumeric = (field) => store.forms.get(field).kind !== "text" && !store.links[field];
  let [sorted, kept, column, sign, shown] = [rows.all, rows.all, null, 1, PAGE];

  async function line(row, isChosen) {
    const cells = view.fields.map(async (field, place) => {
      const { value, named } = await cellAt({ store: store.name, row }, field);
      const text = cellText(value);
      const content =
        place === view.nameColumn ? pieceNode({ text, named: rows.subject(row) }, "name") : pieceNode({ text, named });
      return element("td", { className: isNumeric(field) ? "number" : "" }, content);
    });
    const onclick = ({ target }) => target.closest("button") || target.closest("tr").querySelector(".name")?.click();
    return element("tr", { className: isChosen ? "chosen" : "", onclick }, ...(await Promise.all(cells)));
  }

  async function lines() {
    const [chosen, first] = [await rows.chosen(), [...kept.subarray(0, shown)]];
    const made = await Promise.all(first.map((row) => line(row, row === chosen)));
    if (first.includes(chosen) || !rows.all.includes(chosen)) return made;
    return [
      ...made,
      element("tr", { className: "gap" }, element("td", { colSpan: headers.length }, "⋮")),
      await line(chosen, true),
    ];
  }

  const draw = latest(lines, (made) => {
    const head = element("thead", {}, element("tr", {}, ...headers.map(heading)));
    refill(table, head, element("tbody", {}, ...made));
    const visible = Math.min(shown, kept.length);
    const lacks = view.total - rows.all.length;
    count.textContent = [
      visible < rows.all.length ? `${cellText(visible)} of ${cellText(kept.length)} rows.` : "",
      lacks > 0
        ? `This page lacks ${cellText(lacks)} more; the run's tables have them${page.store("nodes") ? ", and orograph explain tells of any name" : ""}.`
        : "",
    ].join(" ");
    more.hidden = visible === kept.length;
  });

  function heading({ textContent }, place) {
    const ariaSort = place === column ? (sign > 0 ? "ascending" : "descending") : null;
    return element(
      "th",
      { scope: "col", className: isNumeric(view.fields[place]) ? "number" : "", ariaSort },
      keyed(
        place,
        button(textContent, "sort", () => sort(place)),
      ),
    );
  }

  async function sort(place) {
    const field = view.fields[place];
    [column, sign] = [place, column === place ? -sign : isNumeric(field) ? -1 : 1];
    const values = await store.column(field);
    const names = store.links[field] && (await page.store(store.links[field]).column("name"));
    const value = (row) => (names ? (names[values[row]] ?? "") : values[row]);
    const isEmpty = (row) => value(row) === "" || Number.isNaN(value(row)); // These come last either way.
    const compare = isNumeric(field) ? (a, b) => a - b : new Intl.Collator(undefined, { numeric: true }).compare;
    sorted = Int32Array.from(
      [...rows.all].sort((a, b) => isEmpty(a) - isEmpty(b) || sign * compare(value(a), value(b))),
    );
    return filter();
  }

  function filter() {
    kept = sorted.filter((row) => rows.isKept(row));
    return draw();
  }

  more.onclick = () => {
    shown += Math.min(4 * shown, 1000);
    draw();
  };
  rows.onLimit(filter);
  page.onChoice(() => draw());
  return draw();
}

// A tree that folds. A row that the slider hides hands its children to its nearest kept ancestor, and they say so.

import { button, element, keyed, latest, refill } from "./dom.js";
import { page } from "./page.js";
import { cellText, pieceNode } from "./sentences.js";

export async function showTree(rows) {
  const [FIRST_OPENED, PAGE, DEEPEST] = [12, 8, 60];
  const { store, view } = rows;
  const box = rows.root.querySelector(".tree");
  const [links, values] = await Promise.all([view.tree.parent, view.tree.value].map((column) => store.column(column)));
  const opened = new Set();
  const shown = new Map(); // By parent: how many children.
  let [above, children, revealed, top, chosen] = [null, null, null, null, null];

  function hang() {
    const kept = new Set(rows.all.filter((row) => !Number.isNaN(values[row]) && (rows.isKept(row) || row === chosen)));
    [above, children] = [new Map(), new Map([null, ...kept].map((row) => [row, []]))];
    for (const row of kept) {
      let [parent, hidden] = [links[row], 0];
      for (; !Number.isNaN(parent) && !kept.has(parent); parent = links[parent]) hidden++;
      above.set(row, { parent: Number.isNaN(parent) ? null : parent, hidden });
      children.get(above.get(row).parent).push(row);
    }
    revealed = new Set();
    [...kept].slice(0, FIRST_OPENED).forEach(reveal);
    reveal(chosen);
  }

  // Opens the way to a row. A row too deep to draw from the roots is drawn from an ancestor.
  function reveal(row) {
    const way = [];
    for (; above.has(row); row = above.get(row).parent) way.push(row);
    way.slice(0, DEEPEST).forEach((step, at) => revealed.add(step) && at && opened.add(step));
    top = way.length > DEEPEST ? way[DEEPEST / 6] : null;
  }

  function control(key, text, className, act) {
    return keyed(
      key,
      button(text, className, () => (act(), draw())),
    );
  }

  async function branch(row, depth) {
    const [name, { hidden }] = [await store.cell("name", row), above.get(row)];
    const isParent = children.get(row).length > 0;
    const isOpen = isParent && opened.has(row) && depth < DEEPEST;
    const toggle = () => {
      if (depth >= DEEPEST) top = row;
      if (isOpen) opened.delete(row);
      else opened.add(row);
    };
    const fold = isParent
      ? Object.assign(control(`fold ${row}`, isOpen ? "▾" : "▸", "fold", toggle), {
          ariaExpanded: isOpen,
          ariaLabel: `Rows under ${name}`,
        })
      : element("span", { className: "fold" });
    const label = pieceNode({ text: name, named: rows.subject(row) }, "name");
    label.classList.toggle("chosen", row === chosen);
    const steps = hidden
      ? [
          element(
            "small",
            { className: "steps" },
            `by way of ${await store.cell("name", links[row])}${hidden > 1 ? ` and ${hidden - 1} more` : ""}, hidden`,
          ),
        ]
      : [];
    return element(
      "li",
      {},
      fold,
      label,
      element("small", {}, cellText(values[row])),
      ...steps,
      ...(isOpen ? [await list(row, depth + 1)] : []),
    );
  }

  async function list(parent, depth) {
    const most = shown.get(parent) ?? PAGE;
    const drawn = children.get(parent).filter((row, at) => at < most || revealed.has(row));
    const items = await Promise.all(drawn.map((row) => branch(row, depth)));
    const left = children.get(parent).length - drawn.length;
    const more = control(`more ${parent}`, `${cellText(left)} more`, "more", () => shown.set(parent, most * 5));
    return element(
      "ul",
      {},
      ...items,
      ...(left ? [element("li", {}, element("span", { className: "fold" }), more)] : []),
    );
  }

  const whole = async () =>
    top === null
      ? [await list(null, 0)]
      : [control("roots", "Back to the roots", "more", () => (top = null)), element("ul", {}, await branch(top, 0))];
  const draw = latest(whole, (parts) => refill(box, ...parts));

  async function follow(isLimitNew) {
    const [before, now] = [chosen, await rows.chosen()];
    chosen = now;
    if (isLimitNew || !rows.isKept(before) || !rows.isKept(now)) hang();
    else reveal(chosen);
    await draw();
    const [mark, frame] = [box.querySelector(".chosen"), box].map((part) => part?.getBoundingClientRect());
    if (mark && (mark.top < frame.top || mark.bottom > frame.bottom))
      box.scrollTop += mark.top - frame.top - frame.height / 2;
    if (mark && (mark.left < frame.left || mark.right > frame.right))
      box.scrollLeft += mark.left - frame.left - frame.width / 4;
  }

  rows.onLimit(() => follow(true));
  page.onChoice(() => follow(false));
  return follow(true);
}

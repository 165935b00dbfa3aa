// A tree that folds. A row that the slider hides hands its children to its nearest kept ancestor, and they say so.

import { CHOICE } from "./choice.js";
import { button, element, keyed, latest, part, refill } from "./dom.js";
import { pieceNode } from "./sentences.js";
import { state } from "./state.js";
import { cellText } from "./text.js";

/** @import { Rows } from "./rows.js" */

const [FIRST_OPENED, FIRST_CHILDREN, DEEPEST] = [12, 8, 60];
/** The parent of the roots. */
const ROOTS = -1;

/** The kept rows, each under its nearest kept ancestor. */
class KeptTree {
  /**
   * @type {Map<number, { parent: number, hidden: number }>} By row: its parent here, and how many hidden rows lie
   *   between.
   */
  #above = new Map();
  /** @type {Map<number, number[]>} */
  #children = new Map();

  /**
   * @param {Int32Array} kept
   * @param {Numbers} links By row: its parent in the whole tree, or NaN.
   */
  constructor(kept, links) {
    this.kept = kept;
    for (const row of [ROOTS, ...kept]) this.#children.set(row, []);
    for (const row of kept) {
      let [parent, hidden] = [links[row], 0];
      for (; !Number.isNaN(parent) && !this.#children.has(parent); parent = links[parent]) hidden++;
      if (Number.isNaN(parent)) parent = ROOTS;
      this.#above.set(row, { parent, hidden });
      this.children(parent).push(row);
    }
  }

  /** @param {number} row */
  children(row) {
    return this.#children.get(row) ?? [];
  }

  /** @param {number} row */
  hiddenAbove(row) {
    return this.#above.get(row)?.hidden ?? 0;
  }

  /**
   * Returns a row and its ancestors, up to its root.
   * @param {number} row
   */
  wayUp(row) {
    const way = [];
    for (let step = this.#above.get(row); step; step = this.#above.get(step.parent)) {
      way.push(row);
      row = step.parent;
    }
    return way;
  }
}

/** @param {Rows} rows @param {{ parent: string, value: string }} columns */
export async function showTree(rows, columns) {
  const { store } = rows;
  const box = part(rows.root, ".tree");
  const [links, values] = await Promise.all([store.numbers(columns.parent), store.numbers(columns.value)]);
  /** @type {Map<number, boolean>} The rows that the reader has opened or closed. */
  const isOpenByHand = new Map();
  /** @type {Map<number, number>} By parent: how many children the reader has asked for. */
  const asked = new Map();
  /** @type {number[][]} The ways up from the first rows and from the chosen one, which are always drawn. */
  let ways = [];
  let [tree, treeKey, top, marked] = [new KeptTree(new Int32Array(), links), "", ROOTS, ROOTS];

  /** @param {string} key @param {string} text @param {string} className @param {() => unknown} act */
  function control(key, text, className, act) {
    return keyed(
      key,
      button(text, className, () => {
        act();
        draw();
      }),
    );
  }

  /** @param {number} row @param {number} depth @returns {Promise<HTMLElement>} */
  async function branch(row, depth) {
    const [name, hidden] = [cellText(await store.cell("name", row)), tree.hiddenAbove(row)];
    const isParent = tree.children(row).length > 0;
    const isOpen = isParent && depth < DEEPEST && (isOpenByHand.get(row) ?? ways.some((way) => way.indexOf(row) > 0));
    const fold = control(`fold ${row}`, isOpen ? "▾" : "▸", "fold", () => {
      if (depth >= DEEPEST) top = row;
      isOpenByHand.set(row, !isOpen);
    });
    Object.assign(fold, { ariaExpanded: isOpen, ariaLabel: `Rows under ${name}` });
    const label = pieceNode({ text: name, named: rows.subject(row) }, row === marked ? "name chosen" : "name");
    if (typeof label !== "string") keyed(`name ${row}`, label);
    const item = element(
      "li",
      {},
      isParent ? fold : element("span", { className: "fold" }),
      label,
      element("small", {}, cellText(values[row])),
    );
    if (hidden) {
      const others = hidden > 1 ? ` and ${hidden - 1} more` : "";
      item.append(
        element("small", { className: "steps" }, `by way of ${await store.cell("name", links[row])}${others}, hidden`),
      );
    }
    if (isOpen) item.append(await list(row, depth + 1));
    return item;
  }

  /** @param {number} parent @param {number} depth */
  async function list(parent, depth) {
    const [most, revealed] = [asked.get(parent) ?? FIRST_CHILDREN, new Set(ways.flat())];
    const drawn = tree.children(parent).filter((row, at) => at < most || revealed.has(row));
    const items = await Promise.all(drawn.map((row) => branch(row, depth)));
    const left = tree.children(parent).length - drawn.length;
    const more = control(`more ${parent}`, `${cellText(left)} more`, "more", () => asked.set(parent, most * 5));
    return element(
      "ul",
      {},
      ...items,
      ...(left ? [element("li", {}, element("span", { className: "fold" }), more)] : []),
    );
  }

  async function whole() {
    if (top === ROOTS) return [await list(ROOTS, 0)];
    const back = control("roots", "Back to the roots", "more", () => {
      top = ROOTS;
    });
    return [back, element("ul", {}, await branch(top, 0))];
  }
  const draw = latest(whole, (parts) => refill(box, ...parts));

  const follow = latest(
    () => rows.chosen(),
    async ([row = ROOTS]) => {
      const isKept = rows.keptBySlider();
      const key = `${rows.least} ${isKept(row) || row}`; // The chosen row stays, whatever the slider says.
      if (key !== treeKey)
        tree = new KeptTree(
          rows.all.filter((one) => !Number.isNaN(values[one]) && (isKept(one) || one === row)),
          links,
        );
      [treeKey, marked] = [key, row];
      const way = tree.wayUp(row);
      for (const ancestor of way.slice(1)) if (!isOpenByHand.get(ancestor)) isOpenByHand.delete(ancestor);
      ways = [...tree.kept.subarray(0, FIRST_OPENED), row].map((one) => tree.wayUp(one).slice(0, DEEPEST));
      top = way.length > DEEPEST ? way[DEEPEST / 6] : ROOTS; // A row too deep to draw from the roots is drawn from an ancestor.
      await draw();
      scrollToChosen(box);
    },
  );
  return state.watch([...CHOICE, rows.limitKey], () => follow());
}

/** @param {HTMLElement} box */
function scrollToChosen(box) {
  const [mark, frame] = [box.querySelector(".chosen")?.getBoundingClientRect(), box.getBoundingClientRect()];
  if (mark && (mark.top < frame.top || mark.bottom > frame.bottom))
    box.scrollTop += mark.top - frame.top - frame.height / 2;
  if (mark && (mark.left < frame.left || mark.right > frame.right))
    box.scrollLeft += mark.left - frame.left - frame.width / 4;
}

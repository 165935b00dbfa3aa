// The periods, and each node's heights in them. A node is its row in the store "nodes".

import { choose } from "../choice.js";
import { element, keyed } from "../dom.js";
import { page } from "../page.js";

export const TIMELINE = page.data.timeline;
export const PERIODS = TIMELINE.periods;
export const NODES = page.store("nodes");
/** What heights measure, such as "decks" or "sales_value". */
export const QUANTITY = TIMELINE.quantity ?? TIMELINE.followers;

const SIZES = PERIODS.map(({ followers }) => followers)
  .filter(Boolean)
  .sort((a, b) => a - b);
const USUAL_SIZE = SIZES[SIZES.length >> 1];

/**
 * Returns what the heights of a period are shares of.
 * @param {number} period
 */
export function totalOf(period) {
  return PERIODS[period].total ?? PERIODS[period].followers;
}

/**
 * Returns the top of a scale for these values by period. In a period with a handful of followers a
 * share may be huge, so such a period sets no scale.
 * @param {number[]} values
 */
export function greatest(values) {
  return (
    Math.max(...values.filter((_, period) => PERIODS[period].followers >= USUAL_SIZE / 5)) || Math.max(...values) || 1
  );
}

/**
 * Returns a node's height by period.
 * @param {number} node
 */
export async function heightsOf(node) {
  const [periods, heights] = await Promise.all([NODES.cell("periods", node), NODES.cell("heights", node)]);
  const all = PERIODS.map(() => 0);
  for (const [at, period] of periods.entries()) all[period] = heights[at];
  return all;
}

/** Returns a function from a period to every node's height in it. */
export async function heightsByPeriod() {
  const [periods, heights] = await Promise.all([NODES.lists("periods"), NODES.lists("heights")]);
  /** @type {number[][]} By period: a node, its height, the next node, and so on. */
  const entries = PERIODS.map(() => []);
  for (let node = 0; node < NODES.length; node++) {
    const [when, own] = [periods.at(node), heights.at(node)];
    for (let at = 0; at < when.length; at++) entries[when[at]].push(node, own[at]);
  }
  return (/** @type {number} */ period) => {
    const [all, pairs] = [new Float64Array(NODES.length), entries[period]];
    for (let at = 0; at < pairs.length; at += 2) all[pairs[at]] = pairs[at + 1];
    return all;
  };
}

/** @param {number} node */
export async function nameButton(node) {
  const subject = { store: "nodes", row: node };
  const name = await page.nameOf(subject);
  return keyed(
    String(node),
    element("button", { className: "name", title: name, onclick: () => choose(subject, "timeline") }, name),
  );
}

/** @param {HTMLElement[]} names */
export function withCommas(names) {
  return names.flatMap((name, at) => (at ? [", ", name] : [name]));
}

/**
 * Returns as many periods as have room for their names, evenly spaced.
 * @param {number} width
 */
export function tickedPeriods(width) {
  const step = Math.ceil(PERIODS.length / Math.max(2, Math.floor(width / (8 * PERIODS[0].name.length + 16))));
  const round = { month: [1, 2, 3, 6, 12], quarter: [1, 2, 4] }[TIMELINE.every] ?? [1];
  const year = round[round.length - 1];
  const spacing = round.find((one) => one >= step) ?? Math.ceil(step / year) * year;
  return [...PERIODS.keys()].filter((period) => period % spacing === 0);
}

// The periods, and each node's heights in them. A node is its row in the store "nodes".

import { button } from "../dom.js";
import { page } from "../page.js";

export const TIMELINE = page.data.timeline;
export const PERIODS = TIMELINE.periods;
export const NODES = page.store("nodes");

// In a period with a handful of followers a share may be huge, so such a period sets no scale.
const USUAL = PERIODS.map(({ followers }) => followers)
  .filter(Boolean)
  .sort((a, b) => a - b);
export const greatest = (values) =>
  Math.max(...values.filter((_, period) => PERIODS[period].followers >= USUAL[USUAL.length >> 1] / 5)) ||
  Math.max(...values) ||
  1;

export const shareText = (share) => `${(100 * share).toLocaleString("en", { maximumSignificantDigits: 2 })}%`;

export async function heightsOf(node) {
  const [periods, heights] = await Promise.all([NODES.cell("periods", node), NODES.cell("heights", node)]);
  const all = new Array(PERIODS.length).fill(0);
  periods.forEach((period, at) => (all[period] = heights[at]));
  return all;
}

// A function from a period to every node's height in it.
export async function heightsByPeriod() {
  const [periods, heights] = await Promise.all([NODES.column("periods"), NODES.column("heights")]);
  const entries = PERIODS.map(() => []);
  for (let node = 0; node < NODES.length; node++) {
    const own = heights.at(node);
    periods.at(node).forEach((period, at) => entries[period].push(node, own[at]));
  }
  return (period) => {
    const [all, pairs] = [new Float32Array(NODES.length), entries[period]];
    for (let at = 0; at < pairs.length; at += 2) all[pairs[at]] = pairs[at + 1];
    return all;
  };
}

export async function nameButton(node) {
  const name = await NODES.cell("name", node);
  return Object.assign(
    button(name, "name", () => page.choose({ store: "nodes", row: node }, "timeline")),
    { title: name },
  );
}

// As many names of periods as fit, evenly spaced.
export function tickedPeriods(width) {
  const step = Math.ceil(PERIODS.length / Math.max(2, Math.floor(width / (8 * PERIODS[0].name.length + 16))));
  const round = { month: [1, 2, 3, 6, 12], quarter: [1, 2, 4] }[TIMELINE.every] ?? [1];
  const spacing = round.find((one) => one >= step) ?? Math.ceil(step / round.at(-1)) * round.at(-1);
  return [...PERIODS.keys()].filter((period) => period % spacing === 0);
}

// For each region, a band of the nodes that were its highest, each over the periods in which it was.

import { element, refill } from "../dom.js";
import { greatest, nameButton, PERIODS, TIMELINE, tickedPeriods } from "./history.js";

export async function showRegions(box) {
  const at = (period) => `${(100 * period) / PERIODS.length}%`;

  async function reign([node, first, last]) {
    const made = await nameButton(node);
    made.title += `: ${PERIODS[first].name}${last > first ? ` to ${PERIODS[last].name}` : ""}`;
    return Object.assign(made, { style: `left: ${at(first)}; width: ${at(last - first + 1)}` });
  }

  async function band({ name, shares, reigns }) {
    const best = greatest(shares);
    const shades = shares.map(
      (share, period) =>
        `rgb(29 107 115 / ${(0.42 * Math.min(share / best, 1) ** 2).toFixed(3)}) ${at(period)} ${at(period + 1)}`,
    );
    const style = `background: linear-gradient(to right, ${shades.join()})`;
    return [
      element("span", { title: name }, name),
      element("div", { className: "band", style }, ...(await Promise.all(reigns.map(reign)))),
    ];
  }

  const axis = element("div", { className: "axis" });
  const tick = (period) => element("span", { style: `left: ${at(period)}` }, PERIODS[period].name);
  refill(box, element("span"), axis, ...(await Promise.all(TIMELINE.regions.map(band))).flat());
  new ResizeObserver(() =>
    axis.replaceChildren(
      ...tickedPeriods(axis.clientWidth)
        .filter((period) => (1 - period / PERIODS.length) * axis.clientWidth > 7 * PERIODS[0].name.length)
        .map(tick),
    ),
  ).observe(axis);
}

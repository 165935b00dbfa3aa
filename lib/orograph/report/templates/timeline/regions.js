// For each region, a band of the nodes that were its highest, each over the periods in which it was.

import { element, refill } from "../dom.js";
import { page } from "../page.js";
import { greatest, nameButton, PERIODS, TIMELINE, tickedPeriods } from "./history.js";

/** @param {HTMLElement} box */
export async function showRegions(box) {
  const axis = element("div", { className: "axis" });
  refill(box, element("span"), axis, ...(await Promise.all(TIMELINE.regions.map(band))).flat());
  new ResizeObserver(() => {
    const width = axis.clientWidth;
    const fitting = tickedPeriods(width).filter(
      (period) => (1 - period / PERIODS.length) * width > 7 * PERIODS[0].name.length,
    );
    axis.replaceChildren(
      ...fitting.map((period) => element("span", { style: `left: ${across(period)}` }, PERIODS[period].name)),
    );
  }).observe(axis);
}

/**
 * Returns the share of a band's width that so many periods take.
 * @param {number} periods
 */
function across(periods) {
  return `${(100 * periods) / PERIODS.length}%`;
}

/** @param {RegionHistory} region */
async function band({ number, name: savedName, shares, reigns }) {
  const name = (await (await page.map)?.regionName(number)) ?? savedName; // The same as on the map's cards.
  const best = greatest(shares);
  const shades = shares.map(
    (share, period) =>
      `rgb(29 107 115 / ${(0.42 * Math.min(share / best, 1) ** 2).toFixed(3)}) ${across(period)} ${across(period + 1)}`,
  );
  const style = `background: linear-gradient(to right, ${shades.join()})`;
  return [
    element("span", { title: name }, name),
    element("div", { className: "band", style }, ...(await Promise.all(reigns.map(reign)))),
  ];
}

/** @param {Reign} reign */
async function reign([node, first, last]) {
  const made = await nameButton(node);
  made.title += `: ${PERIODS[first].name}${last > first ? ` to ${PERIODS[last].name}` : ""}`;
  Object.assign(made.style, { left: across(first), width: across(last - first + 1) });
  return made;
}

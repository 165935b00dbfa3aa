// Gives the map the shown period's heights, a slider of its own, and a node's history on its card.

import { button, element, latest, part, redraw, refill } from "../dom.js";
import { cellText, shareText } from "../text.js";
import {
  greatest,
  heightsByPeriod,
  heightsOf,
  nameButton,
  PERIODS,
  QUANTITY,
  TIMELINE,
  totalOf,
  withCommas,
} from "./history.js";
import { shownPeriod, watchPeriod } from "./period.js";
import { showSlider } from "./slider.js";

/** @param {MapHandle} map */
export async function followWithMap(map) {
  const countsIn = await heightsByPeriod();
  const top = greatest(PERIODS.map(({ highest }, period) => highest / unitOf(period)));
  const [slider, headline] = [element("div", { className: "periods" }), element("p", { className: "headline" })];
  map.dock.append(slider, headline);
  showSlider(slider);

  const drawHeadline = latest(topMoves, (sides) => refill(headline, ...sides));
  /** @type {((period: number) => void) | undefined} */
  let drawOnCard;
  await watchPeriod((period) => {
    const counts = countsIn(period);
    const heights = counts.map((count) => count / unitOf(period));
    drawOnCard?.(period);
    return Promise.all([
      map.setHeights({ heights, top, counts, noun: QUANTITY, period: PERIODS[period].name }),
      drawHeadline(period),
    ]);
  });
  await map.addToCard(async (node) => {
    const [heights, box] = [await heightsOf(node), element("div", { className: "history" })];
    drawOnCard = (period) => redraw(box, historyBars(heights, period));
    drawOnCard(shownPeriod());
    return box;
  });
}

/**
 * Hills and bars are shares, since periods differ in size. A network that only grows is shown growing.
 * @param {number} period
 */
function unitOf(period) {
  return TIMELINE.isCumulative ? 1 : totalOf(period) || 1;
}

/** @param {number} period */
async function topMoves(period) {
  /** @param {"risers" | "fallers"} className @param {string} word */
  async function side(className, word) {
    const names = await Promise.all(PERIODS[period][className].slice(0, 5).map(([node]) => nameButton(node)));
    return element("span", { className }, ...(names.length ? [word, ...withCommas(names)] : ["\u00a0"]));
  }
  return [await side("risers", "▲ Rose: "), await side("fallers", "▼ Fell: ")];
}

/**
 * Returns a bar for each period, what the bars measure, and the figures of the shown period.
 * @param {number[]} heights By period.
 * @param {number} now
 */
function historyBars(heights, now) {
  const values = heights.map((height, period) => height / unitOf(period));
  const top = greatest(values);
  const valueText = TIMELINE.isCumulative ? cellText : shareText;
  const bars = values.map((value, period) => {
    const className = `${period === now ? "now" : ""} ${value > top ? "clipped" : ""}`;
    return element("span", {
      className,
      title: `${PERIODS[period].name}: ${valueText(value)}`,
      style: `height: ${100 * Math.min(value / top, 1)}%`,
    });
  });
  const measure = TIMELINE.isCumulative ? `${QUANTITY} so far` : `share of the ${QUANTITY}`;
  const clipped = values.some((value) => value > top)
    ? ` A striped bar, of a small ${TIMELINE.every}, goes higher.`
    : "";
  const size = heights[now]
    ? `${cellText(heights[now])} of ${cellText(totalOf(now))} ${QUANTITY}, or ${shareText(heights[now] / totalOf(now))}`
    : (TIMELINE.absent ?? `no ${QUANTITY}`);
  const onward = button("Compare it with others", "more", () => part(document, "#timeline .lines").scrollIntoView());
  return [
    element("div", { className: "spark", style: PERIODS.length > 60 ? "gap: 0" : "" }, ...bars),
    element(
      "div",
      { className: "ends" },
      ...[0, PERIODS.length - 1].map((period) => element("span", {}, PERIODS[period].name)),
    ),
    element("p", { className: "note measure" }, `Bars: its ${measure}, up to ${valueText(top)}.${clipped}`),
    element("p", { className: "note" }, `In ${PERIODS[now].name}: ${size}. `, onward),
  ];
}

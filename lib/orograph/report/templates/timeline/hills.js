// Gives the map the shown period's heights, a slider of its own, and a node's history on its card.

import { button, element, latest, refill } from "../dom.js";
import { cellText } from "../sentences.js";
import { greatest, heightsByPeriod, heightsOf, nameButton, PERIODS, shareText, TIMELINE } from "./history.js";
import { showSlider } from "./slider.js";

export async function followWithMap(map, clock) {
  const heightsIn = await heightsByPeriod();
  // Hills are shares, since periods differ in size. A network that only grows is shown growing.
  const unit = (period) => (TIMELINE.isCumulative ? 1 : PERIODS[period].followers || 1);
  const top = greatest(PERIODS.map(({ highest }, period) => highest / unit(period)));
  const [slider, headline] = [element("div", { className: "periods" }), element("p", { className: "headline" })];
  map.dock.append(slider, headline);
  showSlider(slider, clock);

  async function surest(period) {
    const side = async (className, word) => {
      const names = await Promise.all(PERIODS[period][className].slice(0, 5).map(([node]) => nameButton(node)));
      return element(
        "span",
        { className },
        ...(names.length ? [word, ...names.flatMap((name) => [", ", name]).slice(1)] : ["\u00a0"]),
      );
    };
    return [await side("risers", "▲ Rose: "), await side("fallers", "▼ Fell: ")];
  }

  let drawOnCard = null;
  map.addToCard(async (node) => {
    const [heights, box] = [await heightsOf(node), element("div")];
    const best = greatest(heights.map((height, period) => height / unit(period)));
    const ends = element(
      "div",
      { className: "ends" },
      ...[PERIODS[0], PERIODS.at(-1)].map(({ name }) => element("span", {}, name)),
    );
    const onward = button("Compare it with others", "more", () =>
      document.querySelector("#timeline .lines").scrollIntoView(),
    );
    function draw(now) {
      const { name, followers } = PERIODS[now];
      const bar = (height, period) =>
        element("span", {
          className: period === now ? "now" : "",
          title: `${PERIODS[period].name}: ${cellText(height)}`,
          style: `height: ${100 * Math.min(height / unit(period) / best, 1)}%`,
        });
      const size = heights[now]
        ? `${cellText(heights[now])} of ${cellText(followers)} ${TIMELINE.followers}, or ${shareText(heights[now] / followers)}`
        : (TIMELINE.absent ?? `no ${TIMELINE.followers}`);
      const spark = element(
        "div",
        { className: "spark", style: PERIODS.length > 60 ? "gap: 0" : "" },
        ...heights.map(bar),
      );
      box.replaceChildren(spark, ends, element("p", { className: "note" }, `In ${name}: ${size}. `, onward));
    }
    drawOnCard = draw;
    draw(clock.period);
    return box;
  });

  const drawHeadline = latest(surest, (sides) => refill(headline, ...sides));
  await clock.listen((period) => {
    map.setHeights(
      heightsIn(period).map((height) => height / unit(period)),
      { top, caption: PERIODS[period].name },
    );
    drawOnCard?.(period);
    return drawHeadline(period);
  });
}

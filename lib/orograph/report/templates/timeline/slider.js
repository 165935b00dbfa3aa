// A slider through the periods, with a button that plays them.

import { element } from "../dom.js";
import { PERIODS, TIMELINE, tickedPeriods } from "./history.js";
import { isPlaying, play, shownPeriod, stopAt, watchPeriod } from "./period.js";

/** @param {HTMLElement} box */
export function showSlider(box) {
  const disabled = PERIODS.length < 2;
  const playButton = element("button", { className: "play", ariaLabel: "Play", title: "Play or pause", disabled });
  const input = element("input", {
    type: "range",
    max: String(PERIODS.length - 1),
    ariaLabel: `The ${TIMELINE.every}`,
    disabled,
  });
  const [ticks, output] = [element("div", { className: "ticks", ariaHidden: "true" }), element("output")];
  playButton.onclick = () => (isPlaying() ? stopAt(shownPeriod()) : play());
  input.oninput = () => stopAt(input.valueAsNumber);
  box.append(playButton, element("div", { className: "track" }, input, ticks), output);
  watchPeriod((period) => {
    const { name, covers, followers } = PERIODS[period];
    Object.assign(input, { value: period, ariaValueText: name });
    playButton.ariaPressed = String(isPlaying());
    output.replaceChildren(name, element("small", {}, followers ? (covers ? "in part" : "") : "empty"));
  });
  new ResizeObserver(() => ticks.replaceChildren(...tickedPeriods(ticks.clientWidth).map(tick))).observe(ticks);
}

/** @param {number} period */
function tick(period) {
  const style = `left: ${(100 * period) / Math.max(PERIODS.length - 1, 1)}%; translate: ${period ? "-50%" : "-8px"}`;
  return element("span", { style }, PERIODS[period].name);
}

// The period that the page shows. Playing and the sliders all move it.

import { button, element } from "../dom.js";
import { PERIODS, TIMELINE, tickedPeriods } from "./history.js";

export class Clock {
  #listeners = [];
  #timer = null;

  constructor() {
    const filled = [...PERIODS.keys()].filter((period) => PERIODS[period].followers);
    this.opening = filled.slice(1).findLast((period) => !PERIODS[period].covers) ?? filled.at(-1);
    this.period = this.opening;
  }

  get isPlaying() {
    return this.#timer !== null;
  }

  listen(listener) {
    this.#listeners.push(listener);
    return listener(this.period);
  }

  go(period) {
    this.period = period;
    this.#listeners.forEach((listener) => listener(period));
  }

  stop(period = this.period) {
    clearInterval(this.#timer);
    this.#timer = null;
    this.go(period);
  }

  // From the end, or from where the page opened, it starts over. Empty periods are skipped.
  play() {
    const after = (period) => PERIODS.findIndex(({ followers }, at) => at > period && followers);
    const step = () => (after(after(this.period)) < 0 ? this.stop(after(this.period)) : this.go(after(this.period)));
    if (after(0) < 0) return;
    this.#timer = setInterval(step, Math.min(Math.max(20000 / PERIODS.length, 250), 1200));
    this.go(this.period === this.opening || after(this.period) < 0 ? 0 : this.period);
  }
}

export function showSlider(box, clock) {
  const play = Object.assign(
    button("", "play", () => (clock.isPlaying ? clock.stop() : clock.play())),
    { ariaLabel: "Play", title: "Play or pause" },
  );
  const input = element("input", {
    type: "range",
    min: 0,
    max: PERIODS.length - 1,
    ariaLabel: `The ${TIMELINE.every}`,
  });
  const [ticks, output] = [element("div", { className: "ticks", ariaHidden: true }), element("output")];
  input.oninput = () => clock.stop(Number(input.value));
  play.disabled = input.disabled = PERIODS.length < 2;
  box.append(play, element("div", { className: "track" }, input, ticks), output);
  clock.listen((period) => {
    const { name, covers, followers } = PERIODS[period];
    Object.assign(input, { value: period, ariaValueText: name });
    play.ariaPressed = clock.isPlaying;
    output.replaceChildren(name, element("small", {}, followers ? (covers ? "in part" : "") : "empty"));
  });
  const tick = (period) =>
    element(
      "span",
      { style: `left: ${(100 * period) / Math.max(PERIODS.length - 1, 1)}%; translate: ${period ? "-50%" : "-8px"}` },
      PERIODS[period].name,
    );
  new ResizeObserver(() => ticks.replaceChildren(...tickedPeriods(ticks.clientWidth).map(tick))).observe(ticks);
}

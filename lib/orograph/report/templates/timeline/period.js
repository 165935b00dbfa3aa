// The period that the page shows, which the address holds by its name, and playing through the periods.

import { notice } from "../notice.js";
import { clamp } from "../numbers.js";
import { state } from "../state.js";
import { PERIODS, TIMELINE } from "./history.js";

export const FILLED = [...PERIODS.keys()].filter((period) => PERIODS[period].followers);
/** The page opens with the last whole period. */
const OPENING = FILLED.slice(1).findLast((period) => !PERIODS[period].covers) ?? FILLED[FILLED.length - 1];
let player = 0;

/**
 * Returns the period with this name, or the one that holds a date such as 2024-09-01, or -1.
 * @param {string} text
 */
export function periodNamed(text) {
  const [, year, month] = /^(\d{4})-(\d\d)\b/.exec(text) ?? [];
  if (year && TIMELINE.every === "quarter") return periodNamed(`${year} Q${Math.ceil(Number(month) / 3)}`);
  const holds = (/** @type {Period} */ { name }) =>
    TIMELINE.every === "week"
      ? name <= text && Date.parse(text.slice(0, 10)) - Date.parse(name) < 7 * 86_400_000
      : text.startsWith(name) && !/\d/.test(text.charAt(name.length));
  return PERIODS.findIndex(holds);
}

export function shownPeriod() {
  const period = periodNamed(state.get("period") ?? "");
  return period < 0 ? OPENING : period;
}

/** @param {(period: number) => unknown} draw */
export function watchPeriod(draw) {
  return state.watch(["period"], () => draw(shownPeriod()));
}

export function isPlaying() {
  return player !== 0;
}

function pause() {
  clearInterval(player);
  player = 0;
}

/** @param {number} period */
export function stopAt(period) {
  pause();
  return state.slide({ period: PERIODS[period].name });
}

/** Plays through the periods that have follows. From the end, or from where the page opened, it starts over. */
export function play() {
  const later = () => FILLED.filter((period) => period > shownPeriod());
  if (FILLED.length < 2) return;
  player = setInterval(
    () => {
      const [next = shownPeriod(), onward] = later();
      if (onward === undefined) pause();
      state.slide({ period: PERIODS[next].name });
    },
    clamp(20000 / PERIODS.length, 250, 1200),
  );
  state.slide({ period: PERIODS[shownPeriod() === OPENING || !later().length ? 0 : shownPeriod()].name });
}

state.watch(["period"], (source) => {
  if (source !== "control") pause();
  const asked = state.get("period");
  const span = `Its ${TIMELINE.every}s run from ${PERIODS[0].name} to ${PERIODS[PERIODS.length - 1].name}.`;
  notice("period", asked !== null && periodNamed(asked) < 0 ? `This page has no period “${asked}”. ${span}` : null);
});

// The map's keys in the address: `view`, the open area as `continent`, `region` or `subregion`, `list` for the
// list of regions, and `layer` with its filter `only`.

import { NO_CHOICE } from "../choice.js";
import { clamp } from "../numbers.js";
import { state } from "../state.js";

/** @import { Area } from "./areas.js" */
/** @import { View } from "./view.js" */

export const NO_AREA = { continent: null, region: null, subregion: null, list: null };

/** @param {Area} area @param {Source} source */
export function openArea({ kind, number }, source = "map card") {
  return state.change({ ...NO_CHOICE, ...NO_AREA, [kind]: number }, source);
}

/**
 * @param {string | null} layer
 * @param {number[]} only The classes to keep, or none for all.
 */
export function askForLayer(layer, only) {
  return state.change({ layer, only: only.join() || null });
}

/**
 * Returns a view in the units of the table `places`: its middle, and its width.
 * @param {View} view
 */
export function viewAsText(view) {
  if (view.isHome) return "whole";
  const { left, top, step } = view.atlas.units;
  const side = (view.width / view.scale) * step;
  const decimals = clamp(Math.ceil(3.3 - Math.log10(side)), 0, 8);
  return [left + view.x * step, top - view.y * step, side].map((number) => number.toFixed(decimals)).join();
}

/**
 * Returns the view that the address holds, or null.
 * @param {View} view
 */
export function addressedView(view) {
  if (state.get("view") === "whole") return view.home;
  const { left, top, step } = view.atlas.units;
  const [x, y, side] = (state.get("view") ?? "").split(",").map(Number);
  if (![x, y, side].every(Number.isFinite) || side <= 0) return null;
  return { x: (x - left) / step, y: (top - y) / step, scale: (view.width / side) * step };
}

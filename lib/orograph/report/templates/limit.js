// The slider that hides a listing's lesser rows. One stands directly above each view that it filters.

import { element } from "./dom.js";
import { state } from "./state.js";
import { cellText } from "./text.js";

/** @import { Rows } from "./rows.js" */

/**
 * Puts a slider before this element. It stops at each value that occurs, so every step changes something.
 * @param {Element} filtered
 * @param {Rows} rows
 */
export function showLimit(filtered, rows) {
  const { values, view, all } = rows;
  if (!values || view.sliderColumn === null) return;
  const sorted = Float64Array.from(all, (row) => values[row]).sort();
  const stops = sorted.filter((value, at) => !Number.isNaN(value) && value !== sorted[at - 1]);
  if (stops.length < 2) return;
  const heading = rows.root.querySelectorAll("th")[view.sliderColumn].textContent.trim();
  const [input, output] = [element("input", { type: "range", max: String(stops.length - 1) }), element("output")];
  input.oninput = () => state.slide({ [rows.limitKey]: input.valueAsNumber ? stops[input.valueAsNumber] : null });
  filtered.before(element("label", { className: "limit" }, `Least ${heading}`, input, output));
  state.watch([rows.limitKey], () => {
    const { least } = rows;
    input.valueAsNumber = stops.findLastIndex((stop) => stop < least) + 1;
    input.ariaValueText = output.value = cellText(Number.isNaN(least) ? stops[0] : least);
  });
}

// Starts the parts of a timeline's page.

import { part, showResult } from "../dom.js";
import { page } from "../page.js";
import { state } from "../state.js";
import { keysOfCell } from "../table.js";
import { followWithMap } from "./hills.js";
import { PERIODS, TIMELINE } from "./history.js";
import { showLines } from "./lines.js";
import { showMovers } from "./movers.js";
import { periodNamed } from "./period.js";
import { showRegions } from "./regions.js";
import { showSlider } from "./slider.js";

/** @param {HTMLElement} root */
async function showTimeline(root) {
  const map = await page.map;
  const moves = part(root, ".moves");
  showSlider(part(root, ".periods"));
  // A row of a table leads to its period, and so to what moved in it.
  state.watch(["period"], (source) => source === "sheet" && showResult(moves));
  await Promise.all([
    map && followWithMap(map),
    showMovers(moves),
    showLines(part(root, ".lines")),
    TIMELINE.regions.length && showRegions(part(root, ".bands")),
  ]);
  root.ariaBusy = "false";
}

keysOfCell.push((heading, text) =>
  heading === "period" && periodNamed(text) >= 0 ? { period: PERIODS[periodNamed(text)].name } : null,
);
showTimeline(part(document, "#timeline"));

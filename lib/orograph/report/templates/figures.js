// The figures that Python has laid out for Plotly.

import { followChart, PLOTLY_CONFIG } from "./chart.js";
import { choose } from "./choice.js";
import { page } from "./page.js";
import { showSkyline } from "./skyline.js";
import { fromPlotly, inPlotly } from "./text.js";

/** @import { Rows } from "./rows.js" */

/** Below so many pixels, a figure takes its form for phones. */
const NARROW = 520;
const LETTERS_IN_LINE = 19;

/**
 * Draws a figure. A point that stands for a row chooses that row. Nothing drags, so a swipe scrolls the page.
 * @param {Chart} box
 * @param {FigureData} figure
 * @param {Rows[]} listings
 */
export async function showFigure(box, figure, listings) {
  await page.plotly();
  const peaks = figure.layout.meta?.skyline && listings.find(({ view }) => view.tree);
  if (peaks) await showSkyline(box, figure, peaks);
  else await Plotly.newPlot(box, figure.data, { ...figure.layout, dragmode: false }, PLOTLY_CONFIG);
  if (!peaks && box.clientWidth < NARROW) await narrow(box, figure.layout);
  followChart(box, ({ customdata: row }) => {
    if (typeof row !== "number") return;
    const subject = figure.store
      ? { store: figure.store, row }
      : row < listings[0]?.store.length && listings[0].subject(row);
    if (subject && page.isChoosable(subject.store)) choose(subject, "sheet");
  });
}

/**
 * Wraps the names beside bars, to leave the bars room on a phone. A figure may also bring settings of its own.
 * @param {Chart} box
 * @param {PlotlySettings} layout
 */
function narrow(box, { yaxis, height, meta }) {
  /** @type {string[][]} */
  const names = (yaxis?.ticktext ?? []).map((/** @type {unknown} */ text) => wrapped(fromPlotly(String(text))));
  const lines = Math.max(1, ...names.map(({ length }) => length));
  const wrapping = lines > 1 && {
    "yaxis.ticktext": names.map((own) => own.map((line) => `${inPlotly(line)} `).join("<br>")),
    "yaxis.tickfont.size": 11,
    height: Math.max(height, 90 + names.length * (15 * lines + 3)),
  };
  return Plotly.update(box, meta?.narrowTraces ?? {}, { ...wrapping, ...meta?.narrow });
}

/**
 * Returns a text in short lines, broken after a blank or a hyphen where it has one.
 * @param {string} text
 */
function wrapped(text) {
  const line = new RegExp(`.{1,${LETTERS_IN_LINE}}$|.{6,${LETTERS_IN_LINE}}[\\s/-]|.{${LETTERS_IN_LINE}}`, "gu");
  return (text.match(line) ?? []).map((one) => one.trim());
}

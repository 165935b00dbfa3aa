// What all charts do: a point can be chosen by a click, and read and chosen by keys.

import { element } from "./dom.js";
import { clamp } from "./numbers.js";
import { cellText, fromPlotly } from "./text.js";

/** @typedef {{ x: number, customdata: unknown }} ChartPoint */

export const PLOTLY_CONFIG = { responsive: true, displayModeBar: false };
/** A finger that moves by more pixels is scrolling. */
const SWIPE = 10;

/** @param {Chart} chart @param {(point: ChartPoint) => unknown} choosePoint */
export function followChart(chart, choosePoint) {
  const wasSwiped = watchSwipes(chart);
  chart.on("plotly_click", ({ points }) => {
    if (!wasSwiped()) choosePoint(points[0]);
  });
  readByKeys(chart, choosePoint);
}

/**
 * Returns a test of whether the last touch was a swipe, whose end Plotly takes for a click.
 * @param {Chart} chart
 */
function watchSwipes(chart) {
  let [start, isSwipe] = [{ clientX: 0, clientY: 0 }, false];
  const early = { capture: true, passive: true };
  chart.addEventListener(
    "pointerdown",
    (event) => {
      [start, isSwipe] = [event, false];
    },
    early,
  );
  chart.addEventListener(
    "touchmove",
    ({ touches: [{ clientX, clientY }] }) => {
      isSwipe ||= Math.hypot(clientX - start.clientX, clientY - start.clientY) > SWIPE;
    },
    early,
  );
  return () => isSwipe;
}

/**
 * Lets left and right go through a series' points, and up and down through the series. A line under
 * the chart says the point's values, to a screen reader too.
 * @param {Chart} chart
 * @param {(point: ChartPoint) => unknown} choosePoint
 */
function readByKeys(chart, choosePoint) {
  const readout = element("p", { className: "note readout", role: "status" });
  let [series, point] = [0, -1];
  Object.assign(chart, { tabIndex: 0, role: "application" });
  chart.after(readout);
  chart.onfocus = () => {
    if (chart.matches(":focus-visible")) readout.textContent = "The arrow keys read the values, and Enter chooses.";
  };
  chart.onblur = () => {
    readout.textContent = "";
    Plotly.Fx.unhover(chart);
  };
  chart.onkeydown = (event) => {
    const traces = chart.data.filter((trace) => trace.hoverinfo !== "skip" && pointCount(trace));
    const along = { ArrowRight: 1, ArrowLeft: -1, End: Infinity, Home: -Infinity }[event.key] ?? 0;
    const across = { ArrowDown: 1, ArrowUp: -1 }[event.key] ?? 0;
    const isChoice = event.key === "Enter" && point >= 0;
    if (!traces.length || event.altKey || event.metaKey || !(along || across || isChoice)) return;
    event.preventDefault();
    series = clamp(series + across, 0, traces.length - 1);
    const trace = traces[series];
    point = clamp(point + along + (traces.length === 1 ? across : 0), 0, pointCount(trace) - 1);
    readout.textContent = pointText(chart.layout, trace, point);
    if (trace.x) {
      const subplot = `${trace.xaxis ?? "x"}${trace.yaxis ?? "y"}`;
      Plotly.Fx.hover(chart, [{ curveNumber: chart.data.indexOf(trace), pointNumber: point }], subplot);
    }
    if (isChoice) choosePoint({ x: trace.x?.[point], customdata: trace.customdata?.[point] });
  };
}

/** @param {PlotlySettings} trace @returns {number} */
function pointCount(trace) {
  return (trace.y ?? trace.x ?? trace.labels ?? []).length;
}

/**
 * Returns a point's hover text, or else its series' name and its values. A bar's length is always said.
 * @param {PlotlySettings} layout
 * @param {PlotlySettings} trace
 * @param {number} point
 */
function pointText(layout, trace, point) {
  const told = Array.isArray(trace.hovertext) ? trace.hovertext[point] : trace.hovertext;
  const axes = !told ? ["x", "y"] : trace.type === "bar" ? [trace.orientation === "h" ? "x" : "y"] : [];
  const values = axes.map((axis) => `${layout[`${axis}axis`]?.title?.text ?? ""} ${cellText(trace[axis]?.[point])}`);
  return [told ?? trace.name, ...values].filter(Boolean).map(fromPlotly).join("; ");
}

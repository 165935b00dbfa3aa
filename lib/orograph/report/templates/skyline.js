// The skyline. Peaks below the slider fade into the background, and the chosen one gets a ring and its name.

import { PLOTLY_CONFIG } from "./chart.js";
import { CHOICE, choose } from "./choice.js";
import { element, latest } from "./dom.js";
import { showLimit } from "./limit.js";
import { overlaps } from "./numbers.js";
import { page } from "./page.js";
import { state } from "./state.js";
import { cellText, inPlotly, shortened } from "./text.js";

/** @import { Rows } from "./rows.js" */

const WARM = "#b5651d";

/**
 * @param {Chart} box
 * @param {FigureData} figure
 * @param {Rows} rows The listing of the peaks.
 */
export async function showSkyline(box, { data: [background, land, summits], layout }, rows) {
  /** @type {{ summits: number[], namesByWidth: [number, PlotlySettings[]][] }} */
  const { summits: pointOf, namesByWidth } = layout.meta.skyline;
  /** @type {number[]} By summit: its row in the listing. */
  const rowOf = summits.customdata;
  const absence = element("p", { className: "note" });
  showLimit(box, rows);
  box.after(absence);

  async function chosenPeak() {
    const [row] = await rows.chosen();
    return rows.all.includes(row) ? { summit: rowOf.indexOf(row), name: await page.nameOf(rows.subject(row)) } : null;
  }

  const draw = latest(chosenPeak, async (peak) => {
    const isKept = rows.keptBySlider();
    const kept = [...rowOf.keys()].filter((summit) => isKept(rowOf[summit]) || summit === peak?.summit);
    const ringed = kept.filter((summit) => summit === peak?.summit);
    const ring = { symbol: "circle-open", size: 13, color: WARM, line: { width: 2.5 } };
    const traces = [
      background,
      {
        ...land,
        ...picked(
          land,
          ["x", "y"],
          profile(
            land.y,
            kept.map((summit) => pointOf[summit]),
          ),
        ),
      },
      { ...summits, ...picked(summits, ["x", "y", "customdata", "hovertext"], kept) },
      { ...picked(summits, ["x", "y"], ringed), mode: "markers", marker: ring, hoverinfo: "skip" },
    ];
    const [, names] = namesByWidth.find(([width]) => box.clientWidth >= width) ?? namesByWidth[namesByWidth.length - 1];
    const annotations = names
      .filter(({ name }) => kept.includes(Number(name)))
      .map((name) => ({ ...name, captureevents: true }));
    const own = annotations.find((/** @type {PlotlySettings} */ { name }) => Number(name) === peak?.summit);
    const isAdded = peak && ringed.length > 0 && !own;
    if (own) Object.assign(own, { font: { ...names[0].font, color: WARM } });
    if (isAdded) annotations.push(nameTag(peak, summits, layout));
    absence.textContent =
      peak && !ringed.length ? `${peak.name} is not among the ${cellText(rowOf.length)} peaks that are drawn.` : "";
    await Plotly.react(box, traces, { ...layout, annotations, dragmode: false }, PLOTLY_CONFIG);
    if (isAdded) await hideNamesUnderLast(box);
  });

  addEventListener("resize", () => draw());
  await state.watch([...CHOICE, rows.limitKey], () => draw());
  await state.drawn(); // The first drawing may have been overtaken, and the box is no chart before one ends.
  box.on("plotly_clickannotation", ({ annotation }) => choose(rows.subject(rowOf[annotation.name]), "sheet"));
}

/**
 * Returns these lists of a trace, with only these points.
 * @param {PlotlySettings} trace
 * @param {string[]} lists
 * @param {number[]} points
 */
function picked(trace, lists, points) {
  return Object.fromEntries(lists.map((list) => [list, points.map((point) => trace[list][point])]));
}

/**
 * Returns the points of the land's outline that join these summits: the lowest between each two, and the feet.
 * @param {number[]} level By point.
 * @param {number[]} summits
 */
function profile(level, summits) {
  const stops = [...summits.toSorted((a, b) => a - b), level.length - 1];
  const points = [0];
  for (const stop of stops) {
    const next = points[points.length - 1] + 1;
    let lowest = next;
    for (let point = next; point < stop; point++) if (level[point] < level[lowest]) lowest = point;
    points.push(points.length === 1 ? stop - 1 : stop === stops.at(-1) ? next : lowest, stop);
  }
  return summits.length ? points : [];
}

/**
 * Returns an annotation for a chosen peak that had no room for its name.
 * @param {{ summit: number, name: string }} peak
 * @param {PlotlySettings} summits
 * @param {PlotlySettings} layout
 */
function nameTag({ summit, name }, summits, layout) {
  const [x, height] = [summits.x[summit], summits.y[summit]];
  return {
    name: String(summit),
    text: inPlotly(shortened(name, 24)),
    x,
    y: layout.yaxis.type === "log" ? Math.log10(height) : height,
    ax: 0,
    ay: -30,
    xanchor: x < 1 / 3 ? "left" : x > 2 / 3 ? "right" : "center",
    yanchor: "bottom",
    arrowhead: 0,
    arrowwidth: 1,
    arrowcolor: WARM,
    bgcolor: "white",
    font: { color: WARM },
    captureevents: true,
  };
}

/** @param {Chart} box */
function hideNamesUnderLast(box) {
  /** @type {PlotlySettings[]} */
  const annotations = box.layout.annotations;
  const boxes = annotations.map((_, at) =>
    box.querySelector(`.annotation[data-index="${at}"] .bg`)?.getBoundingClientRect(),
  );
  const last = boxes.pop();
  const clear = annotations.filter((_, at) => !(last && boxes[at] && overlaps(boxes[at], last)));
  return Plotly.relayout(box, { annotations: clear });
}

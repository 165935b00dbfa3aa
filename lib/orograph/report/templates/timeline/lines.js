// A line for each chosen node. Until the reader chooses one, those of the first movers are shown. The address
// holds their ids as `lines`, which still name the same nodes when the page is made anew, and `show=height`.

import { followChart, PLOTLY_CONFIG } from "../chart.js";
import { alongWithChoice } from "../choice.js";
import { element, keyed, latest, part, refill, showResult } from "../dom.js";
import { notice } from "../notice.js";
import { page } from "../page.js";
import { state } from "../state.js";
import { cellText, inPlotly, shareText, shortened } from "../text.js";
import { heightsOf, NODES, PERIODS, QUANTITY, TIMELINE, tickedPeriods, totalOf } from "./history.js";
import { FILLED, shownPeriod, stopAt, watchPeriod } from "./period.js";

/** @typedef {{ node: number, name: string, heights: number[], colour: string }} Line */

const COLOURS = ["#1d6b73", "#b5651d", "#6a4c93", "#3d85c6", "#a23b52", "#5c7a1e", "#1f2a30", "#c2549d"];
const KEY_COLUMN = NODES.has("id") ? "id" : "name";
/** @type {Promise<string[]> | undefined} By node. */
let allIds;

/** @param {HTMLElement} box */
export async function showLines(box) {
  /** @type {Chart} */
  const chart = part(box, ".chart");
  /** @type {HTMLSelectElement} */
  const select = part(box, "select");
  select.onchange = () => state.change({ show: select.value === "share" ? null : select.value });

  const draw = latest(addressedLines, (lines) => {
    const isShare = state.get("show") !== "height";
    select.value = isShare ? "share" : "height";
    refill(part(box, ".chips"), ...lines.map((line) => chip(line, lines)));
    return Plotly.react(
      chart,
      lines.map((line) => trace(line, isShare)),
      chartLayout(chart.clientWidth, isShare),
      PLOTLY_CONFIG,
    );
  });

  // A choice on the map must not scroll the map away, and a row of movers leads to its period.
  let isWanted = false;
  for (const kind of ["focusin", "pointerdown"]) {
    addEventListener(
      kind,
      ({ target }) => {
        isWanted = target instanceof Element && target.closest(".sheet") !== null && !target.closest(".listing");
      },
      true,
    );
  }
  await state.watch(["lines", "show"], async (source) => {
    await draw();
    if (isWanted && ["finder", "sheet", "timeline"].includes(source)) showResult(box);
  });
  await state.drawn(); // The first drawing may have been overtaken, and the box is no chart before one ends.
  addEventListener("resize", () => draw());
  followChart(chart, ({ x }) => stopAt(x));
  await watchPeriod(() => Plotly.relayout(chart, { shapes: [periodMarker()] }));
}

alongWithChoice.push(async (subject) => {
  if (subject?.store !== "nodes") return {};
  const nodes = (await addressedNodes()) ?? [];
  return keysFor(nodes.includes(subject.row) ? nodes : [...nodes, subject.row]);
});

/** @param {number[]} nodes @returns {Promise<Keys>} */
async function keysFor(nodes) {
  const ids = await NODES.cells(KEY_COLUMN, nodes.slice(-COLOURS.length));
  return { lines: ids.map((id) => String(id).replace(/[%,]/g, encodeURIComponent)).join() };
}

/** Returns the nodes whose lines the address asks for, or null if it does not say. */
async function addressedNodes() {
  const asked = state.get("lines");
  const ids = (asked ?? "")
    .split(",")
    .filter(Boolean)
    .map((id) => id.replace(/%25|%2C/g, decodeURIComponent));
  if (ids.length) allIds ??= NODES.texts(KEY_COLUMN).then((all) => Array.from(all, String));
  const all = (await allIds) ?? [];
  const unknown = ids.filter((id) => !all.includes(id));
  notice("lines", unknown.length ? `This page has no line for ${unknown.join(", ")}.` : null);
  return asked === null
    ? null
    : ids
        .map((id) => all.indexOf(id))
        .filter((node) => node >= 0)
        .slice(-COLOURS.length);
}

/** @returns {Promise<Line[]>} */
async function addressedLines() {
  const [nodes] = await Promise.all([addressedNodes(), page.plotly()]);
  return Promise.all(
    (nodes ?? TIMELINE.lines).map(async (node, at) => ({
      node,
      name: await page.nameOf({ store: "nodes", row: node }),
      heights: await heightsOf(node),
      colour: COLOURS[at],
    })),
  );
}

/** @param {Line} line @param {Line[]} lines */
function chip({ node, name, colour }, lines) {
  const others = lines.map((line) => line.node).filter((other) => other !== node);
  const remove = () => state.awaiting(keysFor(others).then((keys) => state.change(keys)));
  return keyed(
    String(node),
    element("button", { style: `color: ${colour}`, title: "Remove this line", onclick: remove }, shortened(name, 60)),
  );
}

/** @param {Line} line @param {boolean} isShare */
function trace({ name, heights, colour }, isShare) {
  const share = (/** @type {number} */ period) => heights[period] / (totalOf(period) || 1);
  const counted = (/** @type {number} */ period) =>
    (heights[period] ? null : TIMELINE.absent) ??
    `${cellText(heights[period])} ${QUANTITY}, ${shareText(share(period))}`;
  return {
    name: inPlotly(name),
    x: FILLED,
    y: FILLED.map((period) => (isShare ? 100 * share(period) : heights[period])),
    hovertext: FILLED.map((period) => inPlotly(`${shortened(name, 40)}, ${PERIODS[period].name}: ${counted(period)}`)),
    hoverinfo: "text",
    mode: "lines+markers",
    line: { color: colour, width: 2.5 },
    cliponaxis: false,
    marker: {
      size: FILLED.map((period) => (PERIODS[period].covers ? 9 : FILLED.length > 30 ? 1 : 6)),
      symbol: FILLED.map((period) => (PERIODS[period].covers ? "circle-open" : "circle")),
      opacity: 1,
      line: { width: 0 },
    },
  };
}

/** @param {number} width @param {boolean} isShare */
function chartLayout(width, isShare) {
  const [{ layout }, tickvals] = [TIMELINE, tickedPeriods(width - 70)];
  const ticktext = tickvals.map((period) => PERIODS[period].name);
  // Plotly writes into the layout that it is given.
  return structuredClone({
    ...layout,
    xaxis: {
      ...layout.xaxis,
      type: "linear",
      zeroline: false,
      range: [-0.4, PERIODS.length - 0.6],
      tickvals,
      ticktext,
    },
    yaxis: isShare ? layout.yaxis : { ...layout.yaxis, ticksuffix: "", title: { text: inPlotly(QUANTITY) } },
    margin: { ...layout.margin, t: 10 },
    showlegend: false,
    dragmode: false,
    shapes: [periodMarker()],
  });
}

function periodMarker() {
  const x = shownPeriod();
  return {
    type: "line",
    x0: x,
    x1: x,
    yref: "paper",
    y0: 0,
    y1: 1,
    layer: "below",
    line: { color: "#9fb0b7", width: 1.5, dash: "dot" },
  };
}

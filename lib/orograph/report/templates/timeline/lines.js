// A line for each chosen node. Until the reader chooses one, those of the surest movers are shown.

import { PLOTLY_CONFIG } from "../chart.js";
import { button, latest, refill } from "../dom.js";
import { page } from "../page.js";
import { cellText } from "../sentences.js";
import { heightsOf, NODES, PERIODS, shareText, TIMELINE, tickedPeriods } from "./history.js";

export function showLines(box, clock, address) {
  const COLOURS = ["#1d6b73", "#b5651d", "#6a4c93", "#3d85c6", "#a23b52", "#5c7a1e", "#1f2a30", "#c2549d"];
  const [chart, chips, select] = [".chart", ".chips", "select"].map((part) => box.querySelector(part));
  const keyColumn = NODES.has("id") ? "id" : "name";
  const inPlotly = (text) => text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const marker = () => [
    {
      type: "line",
      x0: clock.period,
      x1: clock.period,
      yref: "paper",
      y0: 0,
      y1: 1,
      layer: "below",
      line: { color: "#9fb0b7", width: 1.5, dash: "dot" },
    },
  ];
  let chosen = null;

  function trace({ name, heights, colour }) {
    const filled = [...PERIODS.keys()].filter((period) => PERIODS[period].followers);
    const share = (period) => heights[period] / PERIODS[period].followers;
    const counted = (period) =>
      heights[period] || TIMELINE.absent === null
        ? `${cellText(heights[period])} ${TIMELINE.followers}, ${shareText(share(period))}`
        : TIMELINE.absent;
    return {
      name: inPlotly(name),
      x: filled,
      y: filled.map((period) => (select.value === "share" ? 100 * share(period) : heights[period])),
      hovertext: filled.map((period) => inPlotly(`${name.slice(0, 40)}, ${PERIODS[period].name}: ${counted(period)}`)),
      hoverinfo: "text",
      mode: "lines+markers",
      line: { color: colour, width: 2.5 },
      cliponaxis: false,
      marker: {
        size: filled.map((period) => (PERIODS[period].covers ? 9 : filled.length > 30 ? 1 : 6)),
        opacity: 1,
        line: { width: 0 },
        symbol: filled.map((period) => (PERIODS[period].covers ? "circle-open" : "circle")),
      },
    };
  }

  const line = async (node, at) => ({
    node,
    colour: COLOURS[at],
    name: await NODES.cell("name", node),
    heights: await heightsOf(node),
  });
  const prepare = () => page.plotly().then(() => Promise.all((chosen ?? TIMELINE.lines).map(line)));
  const draw = latest(prepare, (lines) => {
    const chip = ({ node, name, colour }) =>
      Object.assign(
        button(name.slice(0, 60), "", () => choose(lines.map((line) => line.node).filter((other) => other !== node))),
        { style: `color: ${colour}`, title: "Remove this line" },
      );
    refill(chips, ...lines.map(chip));
    const [{ layout }, ticked, isShare] = [TIMELINE, tickedPeriods(chart.clientWidth - 70), select.value === "share"];
    const xaxis = {
      ...layout.xaxis,
      type: "linear",
      zeroline: false,
      range: [-0.4, PERIODS.length - 0.6],
      tickvals: ticked,
      ticktext: ticked.map((period) => PERIODS[period].name),
    };
    const yaxis = isShare
      ? layout.yaxis
      : { ...layout.yaxis, ticksuffix: "", title: { text: inPlotly(TIMELINE.followers) } };
    const own = structuredClone({
      ...layout,
      xaxis,
      yaxis,
      margin: { ...layout.margin, t: 10 },
      showlegend: false,
      dragmode: false,
      shapes: marker(),
    });
    Plotly.react(chart, lines.map(trace), own, PLOTLY_CONFIG);
  });

  // The address holds ids, which still name the same nodes when the page is made anew.
  async function choose(nodes) {
    chosen = nodes.slice(-COLOURS.length);
    const keys = await NODES.cells(keyColumn, chosen);
    address.set("lines", keys.map((key) => String(key).replace(/[%,]/g, encodeURIComponent)).join());
    await draw();
  }

  async function restore() {
    const keys = address
      .get("lines")
      ?.split(",")
      .map((key) => key.replace(/%25|%2C/g, decodeURIComponent));
    const all = keys && Array.from(await NODES.column(keyColumn), String);
    chosen =
      keys
        ?.map((key) => all.indexOf(key))
        .filter((node) => node >= 0)
        .slice(-COLOURS.length) ?? null;
    select.value = address.get("show") === "height" ? "height" : "share";
    await draw();
  }

  // A choice on the map must not scroll the map away.
  let isInSheet = false;
  for (const kind of ["focusin", "pointerdown"])
    addEventListener(kind, ({ target }) => (isInSheet = Boolean(target.closest?.(".sheet"))), true);
  page.onChoice(async (subject, source) => {
    if (subject?.store !== "nodes" || source === "address") return;
    if (!chosen?.includes(subject.row)) await choose([...(chosen ?? []), subject.row]);
    if (isInSheet) box.scrollIntoView({ block: "nearest" });
  });
  select.onchange = () => {
    address.set("show", select.value === "share" ? null : select.value);
    draw();
  };
  address.listen(restore);
  addEventListener("resize", () => draw());
  return restore().then(() => {
    chart.on("plotly_click", ({ points }) => clock.stop(points[0].x));
    clock.listen(() => Plotly.relayout(chart, { shapes: marker() }));
  });
}

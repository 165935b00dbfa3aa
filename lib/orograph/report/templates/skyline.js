// Peaks below the slider fade into the background, and the chosen one gets a ring. A click on a name chooses its peak.

import { PLOTLY_CONFIG } from "./chart.js";
import { page } from "./page.js";
import { isSameRow } from "./search.js";

export async function showSkyline(box, { data: [background, land, summits], layout }, rows) {
  const { summits: pointOf, namesByWidth } = layout.meta.skyline;
  const pick = (values, places) => places.map((place) => values[place]);

  // The kept summits, with the lowest point between each two.
  function profile(kept) {
    const stops = [...pick(pointOf, kept).sort((a, b) => a - b), land.x.length - 1];
    const points = [0];
    for (const stop of stops) {
      let lowest = points.at(-1) + 1;
      for (let point = lowest; point < stop; point += 1) if (land.y[point] < land.y[lowest]) lowest = point;
      const isEnd = points.length === 1 || stop === stops.at(-1);
      const foot = points.length === 1 ? stop - 1 : points.at(-1) + 1;
      points.push(isEnd ? foot : lowest, stop);
    }
    return kept.length ? points : [];
  }

  function draw() {
    const kept = [...summits.customdata.keys()].filter((place) => rows.isKept(summits.customdata[place]));
    const points = profile(kept);
    const ringed = kept.filter((place) => isSameRow(rows.subject(summits.customdata[place]), page.chosen));
    const at = (places) => ({ x: pick(summits.x, places), y: pick(summits.y, places) });
    const ring = { symbol: "circle-open", size: 13, color: "#b5651d", line: { width: 2.5 } };
    const traces = [
      background,
      { ...land, x: pick(land.x, points), y: pick(land.y, points) },
      { ...summits, ...at(kept), customdata: pick(summits.customdata, kept), hovertext: pick(summits.hovertext, kept) },
      { ...at(ringed), mode: "markers", marker: ring, hoverinfo: "skip" },
    ];
    const [, names] = namesByWidth.find(([width]) => box.clientWidth >= width) ?? namesByWidth.at(-1);
    const annotations = names
      .filter((name) => kept.includes(Number(name.name)))
      .map((name) => ({ ...name, captureevents: true }));
    return Plotly.react(box, traces, { ...layout, annotations, dragmode: false }, PLOTLY_CONFIG);
  }

  rows.onLimit(draw);
  page.onChoice(draw);
  addEventListener("resize", draw);
  await draw();
  box.on("plotly_clickannotation", ({ annotation }) =>
    page.choose(rows.subject(summits.customdata[annotation.name]), "sheet"),
  );
}

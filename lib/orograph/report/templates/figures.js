import { PLOTLY_CONFIG } from "./chart.js";
import { page } from "./page.js";
import { showSkyline } from "./skyline.js";

const NARROW = 520;

// A click on a point that stands for a row chooses that row. Nothing drags, so a swipe scrolls the page.
export async function showFigure(box, figure, listings) {
  await page.plotly();
  if (figure.layout.meta?.skyline)
    await showSkyline(
      box,
      figure,
      listings.find(({ view }) => view.tree),
    );
  else await Plotly.newPlot(box, figure.data, { ...figure.layout, dragmode: false }, PLOTLY_CONFIG);
  if (box.clientWidth < NARROW) await narrow(box, figure.layout);
  box.on("plotly_click", ({ points: [{ customdata: row }] }) => {
    if (!Number.isInteger(row)) return;
    const subject = figure.store
      ? { store: figure.store, row }
      : row < listings[0]?.store.length && listings[0].subject(row);
    if (subject && page.isChoosable(subject.store)) page.choose(subject, "sheet");
  });
}

// On a phone, names beside bars are cut short to leave the bars room. A figure may also bring settings of its own.
function narrow(box, { yaxis, meta }) {
  const short = (text) => String(text).replace(/^((?:&#?\w+;|[^&]){17})(?:&#?\w+;|[^&]){3,}$/u, "$1… ");
  const settings = { ...(yaxis?.ticktext && { "yaxis.ticktext": yaxis.ticktext.map(short) }), ...meta?.narrow };
  return Plotly.update(box, meta?.narrowTraces ?? {}, settings);
}

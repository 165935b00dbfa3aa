// Starts the views that every page has: the search, the tables, the card and the figures.

import { element, part } from "./dom.js";
import { showFigure } from "./figures.js";
import { showFinder } from "./finder.js";
import { showLimit } from "./limit.js";
import { DATA, page } from "./page.js";
import { Rows } from "./rows.js";
import { storyOf } from "./sentences.js";
import { showStory } from "./story.js";
import { showTable } from "./table.js";
import { showTree } from "./tree.js";

/** @param {HTMLElement} sheet */
async function showSheet(sheet) {
  const hasCards = sheet.matches(".has-story");
  if (hasCards) {
    showFinder(part(sheet, "search .finder"), "finder", storyOf);
    part(sheet, "search").hidden = false;
  }
  // A map's first picture must not wait for the tables and charts below it.
  await page.map?.catch(() => {});
  const listings = await Promise.all(DATA.listings.map(Rows.open));
  const first = listings.find(({ all }) => all.length);
  for (const rows of listings) showLimit(part(rows.root, ".scroll"), rows);
  await Promise.all([
    ...listings.map(showTable),
    ...listings.map((rows) => rows.view.tree && showTree(rows, rows.view.tree)),
    hasCards && showStory(part(sheet, ".story"), first?.subject(first.all[0])),
  ]);
  for (const [place, figure] of DATA.figures.entries()) {
    /** @type {Chart} */
    const box = part(sheet, `#figure-${place}`);
    // Plotly fails on values near the largest float. The other figures must still come.
    await showFigure(box, figure, listings).catch((error) => {
      console.error(error);
      box.replaceWith(
        element("p", { className: "warning" }, "This figure could not be drawn. The tables have its values."),
      );
    });
  }
  sheet.ariaBusy = "false";
}

showSheet(part(document, ".sheet"));

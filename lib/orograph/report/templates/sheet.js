// Starts the sheet's views.

import { element } from "./dom.js";
import { showFigure } from "./figures.js";
import { showFinder } from "./finder.js";
import { DATA } from "./page.js";
import { Rows } from "./rows.js";
import { cellText, storyOf } from "./sentences.js";
import { showStory } from "./story.js";
import { showTable } from "./table.js";
import { showTree } from "./tree.js";

async function showSheet(sheet) {
  const [finder, slider, story] = ["search .finder", "#slider", ".story"].map((part) => sheet.querySelector(part));
  if (finder) showFinder(finder, { detail: storyOf });
  sheet.querySelector("search")?.removeAttribute("hidden");
  const listings = await Promise.all(
    DATA.listings.map((view, place) => Rows.open(document.getElementById(`listing-${place}`), view)),
  );
  if (slider)
    showSlider(
      slider,
      listings.find(({ values }) => values),
    );
  const first = listings.find(({ all }) => all.length);
  await Promise.all([
    ...listings.map(showTable),
    ...listings.filter(({ view }) => view.tree).map(showTree),
    story && showStory(story, first?.subject(first.all[0])),
  ]);
  for (const [place, figure] of DATA.figures.entries()) {
    const box = document.getElementById(`figure-${place}`);
    // Plotly fails on values near the largest float. The other figures must still come.
    await showFigure(box, figure, listings).catch((error) => {
      console.error(error);
      box.replaceWith(
        element("p", { className: "warning" }, "This figure could not be drawn. The tables have its values."),
      );
    });
  }
  sheet.ariaBusy = false;
}

// The slider stops at each value that occurs, so every step changes something.
function showSlider(slider, rows) {
  const stops = Float64Array.from(new Set(Array.from(rows.all, (row) => rows.values[row])))
    .filter((value) => !Number.isNaN(value))
    .sort();
  const say = () => (slider.ariaValueText = slider.nextElementSibling.value = cellText(stops[slider.value]));
  Object.assign(slider, { max: stops.length - 1, value: 0 });
  slider.oninput = () => {
    say();
    rows.limit(stops[slider.value]);
  };
  slider.parentElement.hidden = stops.length < 2;
  say();
}

showSheet(document.querySelector(".sheet"));

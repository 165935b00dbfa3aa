// Starts the map, and joins its parts to the page's state.

import { choose, NO_CHOICE } from "../choice.js";
import { part } from "../dom.js";
import { showFinder } from "../finder.js";
import { Match } from "../matching.js";
import { page } from "../page.js";
import { otherOptions } from "../results.js";
import { state } from "../state.js";
import { openAtlas } from "./atlas.js";
import { Camera } from "./camera.js";
import { MapCard } from "./card.js";
import { followGestures } from "./gestures.js";
import { otherHeights } from "./heights.js";
import { NO_AREA, openArea } from "./keys.js";
import { Layers } from "./layers.js";
import { saveSlide } from "./picture.js";
import { Scene } from "./scene.js";
import { MapSelection } from "./selection.js";

/** @import { Atlas } from "./atlas.js" */

/** @param {Atlas} atlas @param {HTMLElement} root @returns {Promise<MapHandle>} */
async function showMap(atlas, root) {
  const scene = new Scene(atlas, root);
  const layers = new Layers(scene, root);
  const card = new MapCard(scene, layers, part(root, ".card"));
  const camera = new Camera(scene, card.box);
  const selection = new MapSelection(scene, layers, card, camera);
  const { view, areas } = scene;
  Object.assign(root, { scene }); // For the console, and for tests.

  const tools = {
    in: () => view.fly(view.zoomed(2), 250),
    out: () => view.fly(view.zoomed(0.5), 250),
    whole: () => view.fly(view.home),
    regions: () => state.change({ ...NO_CHOICE, ...NO_AREA, list: "regions" }),
    save: () => saveSlide(scene, layers, root),
  };
  for (const [name, action] of Object.entries(tools)) part(root, `.tools .${name}`).onclick = action;
  root.addEventListener("keydown", ({ key }) => key === "Escape" && !card.box.hidden && card.close());
  followGestures(scene, {
    zoomTo: (place, x, y) => camera.zoomTo(place, x, y),
    choose(target) {
      camera.awaitSecondClick();
      if (target?.area) openArea(target.area, "map");
      else choose(target && atlas.subjectAt(target.place), "map");
    },
  });

  showFinder(part(root, ".finder"), "map card", async ({ store, row }) => {
    const place = store === "nodes" ? atlas.placeOf(row) : null;
    if (place === null) return "not on the map";
    const region = areas.around(place).find(({ kind }) => kind === "region");
    return region ? areas.name(region) : "";
  });
  otherOptions.push((question) =>
    areas.find(question).map(({ area, name, match }) => ({
      name,
      detail: `A ${area.kind} of ${atlas.counted(area.size)}`,
      isWhole: match <= Match.SAME_WORDS,
      go(source) {
        if (source === "finder") root.scrollIntoView();
        return openArea(area);
      },
    })),
  );
  await selection.start();

  return {
    dock: part(root, ".dock"),
    async regionName(number) {
      const region = areas.all.region.get(number);
      return region && areas.name(region);
    },
    addToCard(addition) {
      card.additions.push(addition);
      return selection.draw();
    },
    async setHeights(given) {
      scene.restyle({ heights: given ? otherHeights(atlas, scene.own, given) : scene.own });
      part(root, ".period").textContent = given?.period ?? "";
      if (scene.area) await selection.draw();
    },
  };
}

page.map = openAtlas(page.data.map).then((atlas) => showMap(atlas, part(document, "#map")));

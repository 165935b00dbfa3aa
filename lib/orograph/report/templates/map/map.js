// Joins the map's parts to each other, to the address, and to the page's one choice.

import { showFinder } from "../finder.js";
import { page } from "../page.js";
import { Address, viewAsText, viewFromText } from "./address.js";
import { Areas } from "./areas.js";
import { boxOf, openAtlas } from "./atlas.js";
import { mapCard } from "./card.js";
import { DOUBLE_TAP, followGestures } from "./gestures.js";
import { otherHeights } from "./heights.js";
import { Layers } from "./layers.js";
import { saveSlide } from "./picture.js";
import { Scene } from "./scene.js";

async function showMap(atlas, root) {
  const address = new Address();
  const scene = new Scene(atlas, root, () => isRestored && address.set("view", viewAsText(view)));
  const { view, canvas, areas } = scene;
  const layers = new Layers(scene, root, (layer, only) => {
    address.change({ layer, only: only.join() || null }, true);
    showLayer();
  });
  const card = mapCard(scene, layers, root, { visit, open, close });
  const NOTHING = Object.fromEntries(["place", "row", ...Areas.KINDS].map((key) => [key, null]));
  let [isRestored, turn, settled] = [false, 0, null];

  const nodeAt = (place) => (place === null ? null : { store: "nodes", row: atlas.node[place] });

  function visit(place) {
    page.choose(nodeAt(place), "map card");
  }

  function close() {
    if (card.box.contains(document.activeElement)) canvas.focus({ preventScroll: true });
    page.choose(null, "map");
  }

  // The part of the screen that the card leaves free: beside it, or on a phone above it.
  function margins() {
    const isBelow = card.box.offsetWidth > view.width / 2 && view.width < 600;
    return isBelow
      ? { left: 45, right: 75, top: 35, bottom: card.box.offsetHeight + 25 }
      : { left: card.box.offsetWidth + 90, right: 120, top: 50, bottom: 50 };
  }

  function flyTo(places) {
    view.fly(view.framing(boxOf(atlas, places), margins(), Math.max(view.home.scale * 1.5, 100 / atlas.spacing)));
  }

  // A few may lie far off, and would keep the view from closing in.
  function nearest(places, to, share, beyond) {
    const distance = (place) => Math.hypot(atlas.x[place] - atlas.x[to], atlas.y[place] - atlas.y[to]);
    const sorted = Float32Array.from(places, distance).sort();
    const farthest = Math.min(sorted[Math.ceil(places.length * share) - 1] * 1.001, beyond);
    return places.filter((place) => distance(place) <= farthest);
  }

  function uncover(place) {
    const [[x, y], [, covering]] = [view.at(place), scene.covered()];
    if (!covering || x > covering.right + 60 || y < covering.top - 25 || y > covering.bottom + 25) return;
    const { left, bottom } = margins();
    const [right, down] = bottom > 50 ? [0, view.height - bottom - 30 - y] : [left + 30 - x, 0];
    view.fly({ x: view.x - right / view.scale, y: view.y - down / view.scale, scale: view.scale }, 300);
  }

  // The second click of a double click must find the map as the first did.
  function settle() {
    card.box.classList.add("fresh");
    const own = (settled = new Promise((done) => setTimeout(done, DOUBLE_TAP)));
    own.then(() => own === settled && card.box.classList.remove("fresh"));
  }

  function zoomTo(place, x, y) {
    if (place === null) return view.fly(view.zoomed(2.5, x, y), 300);
    view.fly(view.framing(boxOf(atlas, [place]), margins(), view.allowed(view.scale * 2.5)), 400);
  }

  function showArea(area) {
    if (area !== scene.area) scene.restyle({ area });
  }

  async function wayUp(place) {
    const roles = atlas.isPeak[place]
      ? { key_col: "key col", parent: "line parent" }
      : { nearest_higher: "nearest higher" };
    const stops = Object.entries(roles).map(async ([column, role]) => ({
      role,
      place: atlas.placeOf(await atlas.fact(column, place)),
    }));
    return (await Promise.all(stops)).filter((stop) => stop.place !== null);
  }

  async function showChoice(chosen, source) {
    const own = ++turn;
    const row = chosen?.store === "nodes" ? chosen.row : null;
    const place = atlas.placeOf(row);
    const [name, way, similar] = await Promise.all([
      row === null ? null : page.store("nodes").cell("name", row),
      ...(place === null ? [[], []] : [wayUp(place), atlas.similar(place)]),
    ]);
    if (own !== turn) return;
    if (source !== "address") address.change({ ...NOTHING, place: name, row }, true);
    showArea(null);
    if (row === null) card.hide();
    else await (place === null ? card.showAbsent(row) : card.showPlace(place, way, similar));
    if (own !== turn) return;
    const [stops, others] = [way, similar].map((some) => some.map((one) => one.place));
    scene.setChoice(place === null ? [] : [place, ...stops], others);
    if (place === null || (source === "address" && address.get("view"))) return;
    if (source === "map") return settled.then(() => own === turn && !view.flight && uncover(place));
    // On a large map a line parent may be a continent away, from where the place's own corner is a speck.
    const near = nearest([place, ...others], place, 0.75, 40 * atlas.spacing);
    flyTo([...near, ...nearest(stops, place, 1, (atlas.isPeak[place] ? 130 : 25) * atlas.spacing)]);
  }

  async function open(area, isRestoring = false) {
    page.choose(null, "map area");
    const own = ++turn;
    if (!isRestoring) address.change({ ...NOTHING, ...(area && { [area.kind]: area.number }) }, true);
    showArea(area);
    const members = area && areas.members(area);
    await (area ? card.showArea(area, members) : card.showAreas());
    scene.setChoice([], []);
    if (area && own === turn && !(isRestoring && address.get("view")))
      flyTo(nearest(members, area.summit, 0.98, Infinity));
  }

  async function showLayer() {
    await layers.show(address.get("layer"), (address.get("only") ?? "").split(",").map(Number));
    root.querySelector("[data-sign=colour]").hidden = layers.layer !== null;
  }

  // The row is quick, and tells namesakes apart. The name still holds when the page has been made anew.
  async function addressedNode() {
    const [name, row, nodes] = [address.get("place"), Number(address.get("row") ?? NaN), page.store("nodes")];
    if (name === null) return null;
    if (Number.isInteger(row) && row >= 0 && row < nodes.length && (await nodes.cell("name", row)) === name)
      return { store: "nodes", row };
    for (const found of (await page.find(name)).matches) {
      if (found.store === "nodes" && (await nodes.cell("name", found.row)).toLowerCase() === name.toLowerCase())
        return found;
    }
    return null;
  }

  async function restore() {
    isRestored = false;
    view.set(viewFromText(view, address.get("view")));
    const area = Areas.KINDS.map((kind) => areas.all[kind].get(Number(address.get(kind)))).find(Boolean);
    const [node] = await Promise.all([addressedNode(), showLayer()]);
    if (area) await open(area, true);
    else if (node || page.chosen || scene.area) page.choose(node, "address");
    isRestored = true;
  }

  const zoom = (times) => () => view.fly(view.zoomed(times), 250);
  const tools = {
    in: zoom(2),
    out: zoom(0.5),
    whole: () => view.fly(view.home),
    regions: () => open(null),
    save: () => saveSlide(scene, layers, root),
  };
  for (const [name, action] of Object.entries(tools)) root.querySelector(`.tools .${name}`).onclick = action;
  root.addEventListener("keydown", ({ key }) => key === "Escape" && !card.box.hidden && close());
  followGestures(scene, {
    zoomTo,
    choose(place) {
      settle();
      page.choose(nodeAt(place), "map");
    },
  });
  showFinder(root.querySelector(".finder"), {
    source: "map finder",
    async detail({ store, row }) {
      const place = store === "nodes" ? atlas.placeOf(row) : null;
      return place === null ? "not on the map" : areas.name(areas.around(place).find(({ kind }) => kind === "region"));
    },
  });
  page.onChoice((chosen, source) => source === "map area" || showChoice(chosen, source));
  address.listen(restore);
  root.scene = scene;
  await restore();

  // What another script of the page may do with the map.
  return {
    address,
    dock: root.querySelector(".dock"),
    addToCard: (addition) => card.additions.push(addition),
    setHeights(byNode, options = {}) {
      scene.restyle({ heights: byNode ? otherHeights(atlas, scene.own, byNode, options) : scene.own });
      root.querySelector(".period").textContent = scene.heights.caption;
    },
  };
}

window.MAP = openAtlas(page.data.map).then((atlas) => showMap(atlas, document.getElementById("map")));

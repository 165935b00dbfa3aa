// Draws what the state selects on the map: a place or an area with its card, and a layer.

import { alongWithChoice, CHOICE, chosen } from "../choice.js";
import { notice } from "../notice.js";
import { state } from "../state.js";
import { Areas } from "./areas.js";
import { addressedView, NO_AREA, viewAsText } from "./keys.js";

/** @import { Area } from "./areas.js" */
/** @import { Atlas } from "./atlas.js" */
/** @import { Camera } from "./camera.js" */
/** @import { MapCard } from "./card.js" */
/** @import { Layers } from "./layers.js" */
/** @import { Scene } from "./scene.js" */

export class MapSelection {
  #drawings = 0;
  #moves = 0;
  /** While the map catches up with an address, its view must not overwrite that of the address. */
  #isRestoring = true;
  /** The last drawing, which later ones replace. */
  #drawn = Promise.resolve();

  /** @param {Scene} scene @param {Layers} layers @param {MapCard} card @param {Camera} camera */
  constructor(scene, layers, card, camera) {
    this.scene = scene;
    this.layers = layers;
    this.card = card;
    this.camera = camera;
  }

  start() {
    this.scene.onRest = () => this.#recordView();
    alongWithChoice.push(() => NO_AREA);
    return state.watch([...CHOICE, ...Object.keys(NO_AREA), "layer", "only"], (source) => this.#follow(source));
  }

  /** Draws the layer, the card and the marks. The view stays. */
  draw() {
    this.#drawn = this.#draw(++this.#drawings);
    return state.awaiting(this.#drawn);
  }

  /** An address without a view shows the whole map, or else what it selects. */
  #recordView() {
    const { view, area, way } = this.scene;
    const isUsual = view.isHome && !area && !way.length;
    if (!this.#isRestoring) state.record({ view: isUsual ? null : viewAsText(view) });
  }

  /** @param {Source} source */
  async #follow(source) {
    const { scene, camera } = this;
    const [move, isAddress] = [++this.#moves, source === "link" || source === "history"];
    const addressed = isAddress ? addressedView(scene.view) : null;
    this.#isRestoring = isAddress;
    if (isAddress) scene.view.set(addressed ?? scene.view.home);
    await this.draw();
    await this.#drawn;
    if (move !== this.#moves) return;
    this.#isRestoring = false;
    const [place] = scene.way;
    if (source === "map" && place !== undefined)
      camera.afterClicks(() => move === this.#moves && camera.uncover(place));
    else if (source === "link" && addressed && place !== undefined) camera.uncover(place);
    else if (source !== "control" && !addressed) camera.frameSelection();
    if (!isAddress && !scene.view.flight) this.#recordView();
  }

  /** @param {number} turn */
  async #draw(turn) {
    const { scene, layers, card } = this;
    const { atlas } = scene;
    const isLatest = () => turn === this.#drawings;
    const subject = await chosen();
    if (!isLatest()) return;
    const row = subject?.store === "nodes" ? subject.row : null;
    const [place, area] = [atlas.placeOf(row), row === null ? this.#addressedArea() : null];
    if (area !== scene.area) scene.restyle({ area });
    const [way, similar] = place === null ? [[], []] : await Promise.all([wayUp(atlas, place), atlas.similar(place)]);
    await layers.show();
    if (!isLatest()) return;
    if (place !== null) await card.showPlace(place, way, similar);
    else if (row !== null) await card.showAbsent(row);
    else if (area) await card.showArea(area);
    else if (state.get("list") === "regions") await card.showAreas();
    else card.hide();
    if (!isLatest()) return;
    const [stops, others] = [way, similar].map((some) => some.map((one) => one.place));
    scene.setChoice(place === null ? [] : [place, ...stops], others);
  }

  /** @returns {Area | null} */
  #addressedArea() {
    const found = Areas.KINDS.map((kind) => {
      const asked = state.get(kind);
      const area = this.scene.areas.all[kind].get(Number(asked));
      notice(kind, asked !== null && !area ? `This map has no ${kind} ${asked}.` : null);
      return area;
    });
    return found.find(Boolean) ?? null;
  }
}

/**
 * Returns the places on the way from a place to higher ground, each with its role.
 * @param {Atlas} atlas
 * @param {number} place
 */
async function wayUp(atlas, place) {
  const roles = atlas.isPeak[place]
    ? { key_col: "key col", parent: "line parent" }
    : { nearest_higher: "nearest higher" };
  const stops = [];
  for (const [column, role] of Object.entries(roles)) {
    const stop = await atlas.linkedPlace(column, place);
    if (stop !== null) stops.push({ role, place: stop });
  }
  return stops;
}

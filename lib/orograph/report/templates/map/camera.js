// Moves the view to what is selected, in the part of the screen that the card leaves free.

import { clamp } from "../numbers.js";
import { boxOf } from "./atlas.js";
import { DOUBLE_TAP } from "./gestures.js";

/** @import { Scene } from "./scene.js" */

export class Camera {
  /** @type {Promise<unknown>} */
  #clicksEnded = Promise.resolve();

  /** @param {Scene} scene @param {HTMLElement} card */
  constructor(scene, card) {
    this.scene = scene;
    this.card = card;
  }

  /** Whether the card lies below the free part, as on a phone, and not beside it. */
  get #isCardBelow() {
    const { width } = this.scene.view;
    return this.card.offsetWidth > width / 2 && width < 600;
  }

  /** @returns {Box} */
  get #margins() {
    const { offsetWidth, offsetHeight } = this.card;
    return this.#isCardBelow
      ? { left: 45, right: 75, top: 35, bottom: offsetHeight + 25 }
      : { left: offsetWidth + 90, right: 120, top: 50, bottom: 50 };
  }

  /** Flies to the open area, or to the chosen place with those that it has lines to. */
  frameSelection() {
    const { atlas, areas, area, way, similar } = this.scene;
    if (area) this.#flyTo(this.#nearest(areas.members(area), area.summit, 0.98, Infinity));
    if (!way.length) return;
    const [place, ...stops] = way;
    // On a large map a line parent may be a continent away, from where the place's own corner is a speck.
    const near = this.#nearest([place, ...similar], place, 0.75, 40 * atlas.spacing);
    this.#flyTo([...near, ...this.#nearest(stops, place, 1, (atlas.isPeak[place] ? 130 : 25) * atlas.spacing)]);
  }

  /** @param {number[]} places */
  #flyTo(places) {
    const { view, atlas } = this.scene;
    view.fly(view.framing(boxOf(atlas, places), this.#margins, Math.max(view.home.scale * 1.5, 100 / atlas.spacing)));
  }

  /**
   * Returns the share of these places that is nearest to one. A few may lie far off, and would keep the view from
   * closing in.
   * @param {number[]} places
   * @param {number} to
   * @param {number} share
   * @param {number} beyond
   */
  #nearest(places, to, share, beyond) {
    const { x, y } = this.scene.atlas;
    const distance = (/** @type {number} */ place) => Math.hypot(x[place] - x[to], y[place] - y[to]);
    const sorted = Float32Array.from(places, distance).sort();
    const farthest = Math.min(sorted[Math.ceil(places.length * share) - 1] * 1.001, beyond);
    return places.filter((place) => distance(place) <= farthest);
  }

  /**
   * Shifts the view if the card hides this place, or if a taller screen would have shown it.
   * @param {number} place
   */
  uncover(place) {
    const { view } = this.scene;
    const [[x, y], [, card]] = [view.at(place), this.scene.covered()];
    if (view.flight || !card || x < 0 || x > view.width || Math.abs(y - view.height / 2) > 1.1 * view.width) return;
    const isCovered = x < card.right + 60 && y > card.top - 25 && y < card.bottom + 25;
    if (!isCovered && y > 0 && y < view.height) return;
    const { left, top, bottom } = this.#margins;
    const right = this.#isCardBelow ? 0 : Math.max(left + 30 - x, 0);
    const down = clamp(y, top + 30, view.height - bottom - 30) - y;
    view.fly({ x: view.x - right / view.scale, y: view.y - down / view.scale, scale: view.scale }, 300);
  }

  /** The second click of a double click must find the map as the first did, so the card lets it through. */
  awaitSecondClick() {
    this.card.classList.add("fresh");
    const ended = new Promise((done) => setTimeout(done, DOUBLE_TAP));
    this.#clicksEnded = ended;
    ended.then(() => ended === this.#clicksEnded && this.card.classList.remove("fresh"));
  }

  /** @param {() => unknown} action */
  afterClicks(action) {
    this.#clicksEnded.then(action);
  }

  /** @param {number | null} place @param {number} x @param {number} y */
  zoomTo(place, x, y) {
    const { view, atlas } = this.scene;
    if (place === null) view.fly(view.zoomed(2.5, x, y), 300);
    else view.fly(view.framing(boxOf(atlas, [place]), this.#margins, view.allowed(view.scale * 2.5)), 400);
  }
}

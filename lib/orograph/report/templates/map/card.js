// The card on the map, which tells of a place, of an area, or of all the areas.

import { choose } from "../choice.js";
import { button, element, focusLine, keyed, redraw } from "../dom.js";
import { page } from "../page.js";
import { storyOf } from "../sentences.js";
import { cellText } from "../text.js";
import { Areas } from "./areas.js";
import { askForLayer, openArea } from "./keys.js";
import { swatch } from "./layers.js";

/** @import { Area } from "./areas.js" */
/** @import { Layers } from "./layers.js" */
/** @import { Scene } from "./scene.js" */
/** @typedef {HTMLElement | HTMLElement[] | null} CardPart */

const FIRST_LINES = 20;

export class MapCard {
  /** @type {((node: number) => Promise<HTMLElement>)[]} What other panels add to a place's card. */
  additions = [];
  #turn = 0;

  /** @param {Scene} scene @param {Layers} layers @param {HTMLElement} box */
  constructor(scene, layers, box) {
    this.scene = scene;
    this.atlas = scene.atlas;
    this.areas = scene.areas;
    this.layers = layers;
    this.box = box;
  }

  close() {
    if (this.box.contains(document.activeElement)) this.scene.canvas.focus({ preventScroll: true });
    return choose(null, "map");
  }

  hide() {
    this.#turn++;
    this.box.hidden = true;
  }

  /**
   * @param {number} place
   * @param {{ place: number, role: string }[]} way
   * @param {{ place: number, percent: number }[]} similar
   */
  showPlace(place, way, similar) {
    const { atlas } = this;
    const subject = atlas.subjectAt(place);
    return this.#show(
      page.nameOf(subject),
      story(subject),
      this.#whyNoPeak(place),
      ...this.additions.map((addition) => addition(subject.row)),
      list("Layers", "values", this.#valueLines(place)),
      atlas.isPeak[place]
        ? list("The way up", "way", this.#placeLines(way.map((stop) => [stop.place, stop.role])))
        : null,
      list(
        "Most similar on the map",
        "similar",
        this.#placeLines(similar.map((one) => [one.place, `${one.percent || "<1"}%`])),
      ),
      this.#chain(place),
      this.#liesIn(this.areas.around(place)),
    );
  }

  /** @param {number} row */
  showAbsent(row) {
    const subject = { store: "nodes", row };
    return this.#show(
      page.nameOf(subject),
      note("It is not on this map. A larger --map-size would hold it."),
      story(subject),
    );
  }

  /**
   * Lists the places that the map shows in the area: those that the filter keeps, by the period's heights.
   * @param {Area} area
   */
  showArea(area) {
    const { atlas, areas } = this;
    const { heights, isShown, isKept } = this.scene;
    const counts = heights.counts ?? atlas.height;
    const members = areas
      .members(area)
      .filter(isShown)
      .sort((a, b) => counts[b] - counts[a]);
    const conditions = [isKept && "that the filter keeps", heights.period && `in ${heights.period}`]
      .filter(Boolean)
      .join(" ");
    const size = conditions
      ? `${cellText(members.length)} of its ${atlas.counted(area.size)} ${conditions}`
      : atlas.counted(area.size);
    const around = areas.around(area.summit);
    const within = areas.within(area, members);
    return this.#show(
      areas.name(area),
      note(`${capitalised(area.kind)} ${area.number}: ${size}`),
      area.terms ? element("p", { className: "terms" }, area.terms) : null,
      this.#liesIn(around.slice(0, around.indexOf(area))),
      longList(`By ${heights.measure ?? atlas.heightIs}`, "members", members, (some) =>
        this.#placeLines(some.map((place) => [place, cellText(counts[place])])),
      ),
      longList(`Its ${within[0]?.[0].kind}s`, "within", within, (some) => this.#areaLines(some)),
      atlas.looseBorders ? note(atlas.looseBorders) : null,
    );
  }

  showAreas() {
    const { atlas, areas } = this;
    const lists = Areas.KINDS.slice(0, 2).map((kind) =>
      longList(`${capitalised(kind)}s, with their sizes`, `${kind}s`, [...areas.all[kind].values()], (some) =>
        this.#areaLines(some.map((area) => [area, area.size])),
      ),
    );
    // Words describe a region well, and a continent hardly.
    return this.#show(
      "Regions",
      atlas.looseBorders ? note(atlas.looseBorders) : null,
      ...(areas.hasDescriptions ? lists.reverse() : lists),
    );
  }

  /**
   * Of several cards that are being made, the last one asked for is shown.
   * @param {string | Promise<string>} title
   * @param {(CardPart | Promise<CardPart>)[]} pending
   */
  async #show(title, ...pending) {
    const [turn, { box }] = [++this.#turn, this];
    const [text, parts] = await Promise.all([title, Promise.all(pending)]);
    if (turn !== this.#turn) return;
    const isSame = !box.hidden && box.querySelector("h2")?.textContent === text;
    const hadFocus = box.contains(document.activeElement);
    const heading = element("h2", { tabIndex: -1 }, text);
    const close = element("button", { className: "close", ariaLabel: "Close", onclick: () => this.close() }, "×");
    redraw(box, [close, heading, ...parts.flat().filter((one) => one !== null)]);
    box.hidden = false;
    if (isSame) return;
    box.scrollTop = 0;
    if (hadFocus) heading.focus({ preventScroll: true });
  }

  /** @param {[place: number, detail: string][]} entries */
  async #placeLines(entries) {
    const { atlas, scene } = this;
    const names = await atlas.names(entries.map(([place]) => place));
    const colourOf = scene.colourOf ?? atlas.tintOf;
    return entries.map(([place, detail], at) =>
      line(colourOf(place), names[at], detail, () => choose(atlas.subjectAt(place), "map card")),
    );
  }

  /**
   * While a layer is shown, colours are the layer's, so an area has none.
   * @param {[area: Area, detail: string | number][]} entries
   */
  #areaLines(entries) {
    const colourOf = (/** @type {Area} */ area) => (this.scene.colourOf ? null : this.atlas.tintOf(area.summit));
    return Promise.all(
      entries.map(async ([area, detail]) =>
        line(colourOf(area), await this.areas.name(area), cellText(detail), () => openArea(area)),
      ),
    );
  }

  /** @param {number} place */
  async #valueLines(place) {
    const values = await this.layers.valuesOf(place);
    return values.map(({ name, number, text, colour }) => line(colour, text, name, () => askForLayer(name, [number])));
  }

  /** @param {Area[]} around The largest first. */
  #liesIn(around) {
    return list("Lies in", "areas", this.#areaLines(around.toReversed().map((area) => [area, area.kind])));
  }

  /** @param {number} place */
  async #whyNoPeak(place) {
    const { atlas } = this;
    const other = atlas.isPeak[place] ? null : await atlas.higherNeighbour(place);
    if (other === null || this.scene.heights !== this.scene.own) return null;
    const neighbour = atlas.subjectAt(other);
    const standing =
      atlas.height[other] > atlas.height[place] ? `higher, at ${cellText(atlas.height[other])}` : "just as high";
    const link = button(await page.nameOf(neighbour), "more", () => choose(neighbour, "map card"));
    return element(
      "p",
      { className: "why" },
      "What keeps it from being a peak: its neighbour ",
      link,
      ` is ${standing}.`,
    );
  }

  /** @param {number} place */
  async #chain(place) {
    const { atlas } = this;
    const above = (/** @type {number} */ one) => atlas.linkedPlace("nearest_higher", one);
    /** @type {[number, string][]} */
    const chain = [];
    for (let stop = await above(place); stop !== null; stop = await above(stop))
      chain.push([stop, cellText(atlas.height[stop])]);
    return longList("Each one's nearest higher", "chain", chain, (some) => this.#placeLines(some));
  }
}

/** @param {string} text */
function capitalised(text) {
  return text[0].toUpperCase() + text.slice(1);
}

/** @param {string} text */
function note(text) {
  return element("p", { className: "note" }, text);
}

/** @param {Subject} subject */
async function story(subject) {
  return element("p", { className: "told" }, await storyOf(subject));
}

/** @param {string | null} colour @param {string} text @param {string} detail @param {() => unknown} onclick */
function line(colour, text, detail, onclick) {
  const made = element(
    "button",
    { onclick },
    colour ? swatch(colour) : "",
    element("span", {}, text),
    element("small", {}, detail),
  );
  return element("li", {}, keyed(`${text} ${detail}`, made));
}

/** @param {string} title @param {string} className @param {Promise<HTMLElement[]>} pending */
async function list(title, className, pending) {
  const lines = await pending;
  return lines.length ? [element("h3", {}, title), element("ol", { className }, ...lines)] : [];
}

/**
 * Returns a list of any length, which grows on request.
 * @template Item
 * @param {string} title
 * @param {string} className
 * @param {Item[]} items
 * @param {(some: Item[]) => Promise<HTMLElement[]>} linesOf
 */
async function longList(title, className, items, linesOf) {
  const parts = await list(title, className, linesOf(items.slice(0, FIRST_LINES)));
  if (items.length <= FIRST_LINES) return parts;
  let listed = FIRST_LINES;
  const label = () => `Show more (${cellText(items.length - listed)} left)`;
  const more = button(label(), "more", async () => {
    const next = items.slice(listed, listed + 5 * FIRST_LINES);
    listed += next.length;
    const lines = await linesOf(next);
    parts[1].append(...lines);
    focusLine(lines[0]);
    Object.assign(more, { textContent: label(), hidden: listed === items.length });
  });
  return [...parts, more];
}

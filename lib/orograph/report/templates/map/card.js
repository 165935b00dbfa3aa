// The card on the map, which tells of a place, of an area, or of all the areas.

import { button, element } from "../dom.js";
import { page } from "../page.js";
import { storyOf } from "../sentences.js";
import { inFigures } from "./atlas.js";
import { swatch } from "./layers.js";

export function mapCard(scene, layers, root, { visit, open, close }) {
  const { atlas, areas } = scene;
  const [box, additions] = [root.querySelector(".card"), []];
  const AT_ONCE = 20;
  let turn = 0;

  const tintOf = (place) => `#${atlas.parts.tint[atlas.part[place]].toString(16).padStart(6, "0")}`;
  const line = (colour, text, detail, onclick) =>
    element(
      "li",
      {},
      element("button", { onclick }, swatch(colour), element("span", {}, text), element("small", {}, detail)),
    );
  const part = (title, className, lines) =>
    lines.length ? [element("h3", {}, title), element("ol", { className }, ...lines)] : [];
  const capital = (text) => text[0].toUpperCase() + text.slice(1);

  async function placeLines(places, detailOf) {
    const names = await atlas.names(places);
    return places.map((place, at) => line(tintOf(place), names[at], detailOf(place, at), () => visit(place)));
  }

  function areaLines(some, detailOf = ({ size }) => inFigures(size)) {
    return Promise.all(
      some.map(async (area) => line(tintOf(area.summit), await areas.name(area), detailOf(area), () => open(area))),
    );
  }

  // A list of any length, which grows on request.
  async function longPart(title, className, items, linesOf) {
    const parts = part(title, className, await linesOf(items.slice(0, AT_ONCE)));
    if (items.length <= AT_ONCE) return parts;
    let listed = AT_ONCE;
    const label = () => `Show more (${inFigures(items.length - listed)} left)`;
    const more = button(label(), "more", async () => {
      const next = items.slice(listed, (listed += 5 * AT_ONCE));
      Object.assign(more, { textContent: label(), hidden: listed >= items.length });
      const lines = await linesOf(next);
      parts[1].append(...lines);
      lines[0].firstChild.focus({ preventScroll: true });
    });
    return [...parts, more];
  }

  // Of several cards that are being made, the last one asked for is shown.
  async function show(title, ...pending) {
    const own = ++turn;
    const [text, ...parts] = await Promise.all([title, ...pending]);
    if (own !== turn) return;
    const hadFocus = box.contains(document.activeElement);
    const heading = element("h2", { tabIndex: -1 }, text);
    box.replaceChildren(
      Object.assign(button("×", "close", close), { ariaLabel: "Close" }),
      heading,
      ...parts.flat().filter(Boolean),
    );
    Object.assign(box, { hidden: false, scrollTop: 0 });
    if (hadFocus) heading.focus({ preventScroll: true });
  }

  const story = async (row) => element("p", { className: "told" }, (await storyOf({ store: "nodes", row })) ?? "");
  async function whyNoPeak(place) {
    const other = atlas.isPeak[place] ? null : await atlas.higherNeighbour(place);
    if (other === null) return null;
    const [name] = await atlas.names([other]);
    const standing = atlas.height[other] > atlas.height[place] ? `higher, at ${heightOf(other)}` : "just as high";
    return element(
      "p",
      { className: "why" },
      "What keeps it from being a peak: its neighbour ",
      button(name, "more", () => visit(other)),
      ` is ${standing}.`,
    );
  }

  async function chainOf(place) {
    const chain = [];
    while ((place = atlas.placeOf(await atlas.fact("nearest_higher", place))) !== null) chain.push(place);
    return longPart("Each one's nearest higher", "chain", chain, (some) => placeLines(some, heightOf));
  }

  const heightOf = (place) => inFigures(atlas.height[place]);
  const kindOf = ({ kind }) => kind;

  return {
    box,
    additions,
    hide() {
      turn++;
      box.hidden = true;
    },
    showPlace(place, way, similar) {
      const valueLine = ({ name, number, text, colour }) => line(colour, text, name, () => layers.ask(name, [number]));
      return show(
        atlas.names([place]).then(([name]) => name),
        story(atlas.node[place]),
        whyNoPeak(place),
        ...additions.map((addition) => addition(atlas.node[place])),
        layers.valuesOf(place).then((values) => part("Layers", "values", values.map(valueLine))),
        atlas.isPeak[place]
          ? placeLines(
              way.map((stop) => stop.place),
              (_, at) => way[at].role,
            ).then((lines) => part("The way up", "way", lines))
          : null,
        placeLines(
          similar.map((other) => other.place),
          (_, at) => `${similar[at].percent || "<1"}%`,
        ).then((lines) => part("Most similar on the map", "similar", lines)),
        chainOf(place),
        areaLines(areas.around(place).reverse(), kindOf).then((lines) => part("Lies in", "areas", lines)),
      );
    },
    showAbsent: (row) =>
      show(
        page.store("nodes").cell("name", row),
        element("p", { className: "note" }, "It is not on this map. A larger --map-size would hold it."),
        story(row),
      ),
    showArea(area, members) {
      const around = areas.around(area.summit);
      const within = areas.within(area);
      return show(
        areas.name(area),
        element(
          "p",
          { className: "note" },
          `${capital(area.kind)} ${area.number}: ${inFigures(area.size)} ${atlas.nouns[area.size === 1 ? 0 : 1]}`,
        ),
        areaLines(around.slice(0, around.indexOf(area)).reverse(), kindOf).then((lines) =>
          part("Lies in", "areas", lines),
        ),
        longPart(`By ${atlas.heightIs}`, "members", members, (some) => placeLines(some, heightOf)),
        longPart(`Its ${within[0]?.kind}s`, "within", within, areaLines),
      );
    },
    showAreas: () =>
      show(
        "Regions",
        ...["continent", "region"].map((kind) =>
          longPart(`${capital(kind)}s, with their sizes`, `${kind}s`, [...areas.all[kind].values()], areaLines),
        ),
      ),
  };
}

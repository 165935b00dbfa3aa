// Which names the view may get, the most important first, and how each is written.

import { isInside, ramp } from "../numbers.js";
import { shortened } from "../text.js";
import { Areas } from "./areas.js";

/** @import { Area } from "./areas.js" */
/** @import { Scene } from "./scene.js" */
/**
 * @typedef {object} Label
 * @property {number} place For an area, its summit.
 * @property {Area} [area] A described area is named at its middle, and has no mark.
 * @property {string} text The whole name.
 * @property {Point} cell Where it belongs on the map.
 * @property {string[]} lines
 * @property {string} font
 * @property {string} spacing Between letters.
 * @property {number} size The height of a line, in pixels, as are the rest.
 * @property {number} room How far it keeps from other names.
 * @property {number} radius Of its mark.
 * @property {number} ring The radius of the ring around a place on the way up.
 */

const PLACES_TRIED = 1400;
/** An area is named once it is so many pixels across. */
const WIDE = { continent: 0, region: 52, subregion: 110 };
const DESCRIBED_WIDE = { region: 20, subregion: 130 };

/** @param {Scene} scene @returns {Promise<Label[]>} */
export async function labelsInView(scene) {
  const { atlas, index, view, heights, company, isShown } = scene;
  const roles = summitRoles(scene);
  const ranked = index.find(view.box, heights.ranking, PLACES_TRIED, isShown);
  const summits = [...roles.keys()];
  const continents = summits.filter((place) => roles.get(place) === "continent");
  const places = [
    ...new Set([...company, ...ranked.slice(0, 1), ...continents, ...ranked.slice(0, 12), ...summits, ...ranked]),
  ];
  const described = describedAreas(scene).map((area) => areaLabel(scene, area));
  const texts = await atlas.names(places);
  const top = ranked.reduce((most, place) => Math.max(most, heights.weight[place]), 1e-9);
  const labels = places.map((place, at) => {
    const standing = Math.min(Math.sqrt(heights.weight[place] / top), 1) * (0.6 + 0.4 * Math.sqrt(top));
    return placeLabel(scene, place, texts[at], roles.get(place), standing, at < company.length + 20);
  });
  return labels.toSpliced(new Set(company).size, 0, ...described);
}

/**
 * Returns the summits in view that stand for their areas, each with the kind of its largest one.
 * @param {Scene} scene
 */
function summitRoles({ atlas, areas, view, own, heights, isShown }) {
  /** @type {Map<number, AreaKind>} */
  const roles = new Map();
  // Among described regions, a continent's summit in capitals would be read as a region's name.
  for (const kind of Areas.KINDS.slice(areas.hasDescriptions ? 1 : 0)) {
    for (const area of areas.wide(kind, WIDE[kind] / view.scale).filter(({ about }) => !about)) {
      const summit = heights === own ? area.summit : areas.summitUnder(heights, area);
      if (!roles.has(summit) && isInside(view.box, atlas.x[summit], atlas.y[summit]) && isShown(summit))
        roles.set(summit, kind);
    }
  }
  return roles;
}

/**
 * Returns the described regions and subregions in view, the largest first.
 * @param {Scene} scene
 */
function describedAreas({ areas, view, area: open }) {
  const regions = areas.wide("region", DESCRIBED_WIDE.region / view.scale);
  const subregions = areas.wide("subregion", DESCRIBED_WIDE.subregion / view.scale);
  const addsNothing = (/** @type {Area} */ area) =>
    areas.around(area.summit).some((outer) => outer.kind === "region" && outer.about === area.about);
  const { box } = view;
  return [...regions, ...subregions.filter((area) => !addsNothing(area))].filter(
    (area) => area.about && isInside(box, area.x, area.y) && (!open || areas.holds(open, area.summit)),
  );
}

/** @param {Scene} scene @param {Area} area @returns {Label} */
function areaLabel({ atlas, view, serif }, area) {
  const [text, isRegion, isSmall] = [area.about ?? "", area.kind === "region", view.width < 600];
  const pixels = Math.sqrt(area.size) * atlas.spacing * view.scale;
  const size = Math.round(Math.max((isRegion ? 11 + 6 * ramp(pixels, 35, 130) : 13) * (isSmall ? 0.8 : 1), 10.5));
  const lines = text.split(" · ").flatMap((term) => linesOf(isRegion ? term.toUpperCase() : term, 14, 22));
  const font = `${isRegion ? "" : "italic "}700 ${size}px ${serif}`;
  return {
    place: area.summit,
    area,
    text,
    cell: [area.x, area.y],
    lines,
    font,
    spacing: isRegion ? "1px" : "0.5px",
    size,
    room: 7,
    radius: 0,
    ring: 0,
  };
}

/**
 * @param {Scene} scene
 * @param {number} place
 * @param {string} text
 * @param {AreaKind | undefined} role The kind of area whose summit it is.
 * @param {number} standing From 0 to 1 for the highest in view.
 * @param {boolean} isChief
 * @returns {Label}
 */
function placeLabel({ atlas, areas, view, company, way, serif }, place, text, role, standing, isChief) {
  const isSmall = view.width < 600;
  const isCapital = role === "continent" || role === "region";
  // Beside the names of regions, those of places stand back.
  const isBold = isCapital || company.includes(place) || (!areas.hasDescriptions && (role !== undefined || isChief));
  const lines = linesOf(displayed(atlas, text, isCapital), isSmall ? 14 : isCapital ? 16 : 20, isSmall ? 20 : 28);
  const grown =
    role === "continent"
      ? 14 + 6 * standing
      : isCapital
        ? 10.5 + 4 * standing
        : isBold
          ? 12 + 4.5 * standing
          : 11.5 + 2 * standing;
  const size = Math.round(
    Math.max(grown * (isSmall ? 0.76 : 1) * (lines.length > 1 ? 0.88 : 1), isSmall || isCapital ? 10.5 : 11.5),
  );
  // Lesser names keep their distance, or they would bury the land. A view with few places names them all.
  const crowding = ramp(view.scale * atlas.spacing, 90, 25);
  const room = company.includes(place)
    ? 1
    : isChief
      ? 5
      : role
        ? 6 + 7 * crowding
        : 3 + crowding * (28 - 14 * standing);
  return {
    place,
    text,
    cell: [atlas.x[place], atlas.y[place]],
    lines,
    font: `${isBold ? 700 : 400} ${size}px ${serif}`,
    spacing: isCapital ? "1px" : "0px",
    size,
    room,
    radius: atlas.isPeak[place] ? 2.6 + 2 * standing : 2.3,
    ring: way.includes(place) ? 10 : 0,
  };
}

/**
 * Returns a name without what all names share: the folders of paths, and capitals, which here mark an area.
 * @param {MapData} atlas
 * @param {string} name
 * @param {boolean} isCapital
 */
function displayed({ areNamesPaths, areNamesCapitals }, name, isCapital) {
  const text = areNamesPaths ? name.slice(name.lastIndexOf("/") + 1) || name : name;
  if (isCapital) return text.toUpperCase();
  return areNamesCapitals ? text.replace(/(?<=\p{L}'?)\p{L}/gu, (letter) => letter.toLowerCase()) : text;
}

/**
 * Breaks a text of more than `long` letters at the blank nearest its middle. Lines are cut at `longest`.
 * @param {string} text
 * @param {number} long
 * @param {number} longest
 */
function linesOf(text, long, longest) {
  const middle = Math.min(text.length / 2, longest - 4);
  const blanks = [...text.matchAll(/(?<=\S) (?=.*\S)/g)]
    .map(({ index }) => index)
    .sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle));
  const lines =
    text.length > long && blanks[0] <= longest ? [text.slice(0, blanks[0]), text.slice(blanks[0] + 1)] : [text];
  return lines.map((line) => shortened(line.trim(), longest));
}

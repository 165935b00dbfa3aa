// The land and the sea as pixels: tinted by region, lit from the north-west, with coasts and borders.

import { element, penOf } from "../dom.js";
import { clamp, ramp } from "../numbers.js";
import { Borders } from "./borders.js";
import { dice, roughness, sampler } from "./raster.js";
import { lightIn } from "./terrain.js";

/** @import { Area } from "./areas.js" */
/** @import { Atlas } from "./atlas.js" */
/** @import { Heights } from "./heights.js" */
/** @import { SpatialIndex } from "./index.js" */

export const DEEP_SEA = [159, 195, 211];

/** @typedef {{ heights: Heights, area: Area | null, isPlain: boolean }} Look */
/**
 * @typedef {Record<"above" | "here" | "below" | "light", Float32Array>} RowLevels The land along three rows of pixels,
 *   and the light.
 */
/**
 * @typedef {object} RowLook
 * @property {number} left
 * @property {number} step
 * @property {number} width
 * @property {number} pen The width of a hairline, in pixels.
 * @property {number} octaves How much roughness the coasts and borders get.
 * @property {number} summits From 0 to 1: how much rock and snow there is.
 * @property {number} divided From 0 to 1: how clearly subregions show.
 * @property {boolean} isPlain
 * @property {Uint8Array | null} isOpen By part: whether it lies in the open area.
 */

/** @param {Atlas} atlas @param {SpatialIndex} index @param {Heights} own */
export function groundPainter(atlas, index, own) {
  const [SHALLOWS, SHORE, ROCK, SNOW, SHADOW] = [
    [214, 234, 234],
    [70, 105, 120],
    [196, 176, 156],
    [255, 254, 250],
    [58, 62, 96],
  ];
  const [PLAIN, OPENED] = [0xe4dfd2, [120, 30, 24]];
  const [borders, { parts }] = [new Borders(atlas), atlas];

  /**
   * How much of a pixel a line covers, given how many pixels away its middle is.
   * @param {number} distance
   * @param {number} width
   */
  const inked = (distance, width) => clamp(width / 2 + 0.5 - Math.abs(distance), 0, 1);

  /**
   * @param {Uint8ClampedArray} pixels
   * @param {number} at
   * @param {number} y
   * @param {RowLevels} levels
   * @param {RowLook} look
   */
  function paintRow(
    pixels,
    at,
    y,
    { above, here, below, light },
    { left, step, width, pen, octaves, summits, divided, isPlain, isOpen },
  ) {
    const perOwner = atlas.cellsPerOwner / step;
    for (let column = 0; column < width; column++, at += 4) {
      const x = left + (column + 0.5) * step;
      let level = here[column + 1];
      const slope =
        Math.sqrt((here[column + 2] - here[column]) ** 2 + (below[column + 1] - above[column + 1]) ** 2) / 2 + 1e-9;
      if (octaves && Math.abs(level) < 0.05)
        level += 0.03 * (1 - Math.abs(level) / 0.05) * roughness(x / 2.5, y / 2.5, octaves + 1);
      const ashore = clamp(level / slope + 0.5, 0, 1);
      const coast = 0.55 * inked(level / slope, pen);
      let deep = 0,
        tint = 0,
        rock = 0,
        white = 0,
        shadow = 0,
        border = 0,
        rim = 0;
      if (ashore < 1) {
        deep = Math.sqrt(ramp(-level, 0, 0.97));
        if (level < -0.06 && level > -0.56)
          deep += 0.66 * (1 - deep) * inked((level - Math.round(level * 8) / 8) / slope, pen);
      }
      if (ashore > 0) {
        borders.look(x / atlas.cellsPerOwner, y / atlas.cellsPerOwner, octaves);
        const { part, rival } = borders;
        const isFaded = isOpen && !isOpen[part];
        tint = isPlain || isFaded ? PLAIN : parts.tint[part];
        const snow = summits * ramp(level, 0.55, 0.78);
        const sun =
          0.08 +
          0.22 * ramp(level, 0.3, 0) +
          Math.max(light[column], 0) * 1.35 +
          (parts.subregion[part] ? 0.09 * divided * dice(part, 7) : 0);
        const shade = Math.max(-light[column], 0);
        rock = isPlain || isFaded ? 0 : 0.55 * summits * ramp(level, 0.35, 0.65);
        white = snow + sun - snow * sun;
        shadow = ((isPlain || isFaded ? 0.26 : 0.36 + 0.08 * summits) * shade) / (0.55 + shade);
        border = Math.max(
          0.75 * inked(borders.toRegion * perOwner, pen * clamp(0.6 / Math.sqrt(step * pen), 0.7, 2.4)),
          0.55 * divided * inked(borders.toPart * perOwner, pen),
        );
        if (isOpen && isOpen[part] !== isOpen[rival]) rim = 0.85 * inked(borders.toRegion * perOwner, 2.2 * pen);
      }
      for (let channel = 0; channel < 3; channel++) {
        let value = (tint >> (16 - 8 * channel)) & 255;
        if (ashore > 0) {
          value += (ROCK[channel] - value) * rock;
          value += (SNOW[channel] - value) * white;
          value += (SHADOW[channel] - value) * shadow;
          value += (SNOW[channel] - value) * border;
          value += (OPENED[channel] - value) * rim;
        }
        value += (SHALLOWS[channel] + (DEEP_SEA[channel] - SHALLOWS[channel]) * deep - value) * (1 - ashore);
        pixels[at + channel] = value + (SHORE[channel] - value) * coast;
      }
      pixels[at + 3] = 255;
    }
  }

  /**
   * Paints the frame, on which a hairline is `pen` pixels wide. It pauses often, so that the page stays awake.
   * @param {Frame} frame
   * @param {number} pen
   * @param {Look} look
   * @returns {Generator<undefined, Painted>}
   */
  return function* paint(frame, pen, { heights, area, isPlain }) {
    const { left, top, step, width, height } = frame;
    const coarser = Math.max(1.35 * pen, 1);
    const lit = {
      left: left - 2 * coarser * step,
      top: top - 2 * coarser * step,
      step: step * coarser,
      width: Math.ceil(width / coarser) + 5,
      height: Math.ceil(height / coarser) + 5,
    };
    const light = sampler(
      yield* lightIn(atlas, index, own, heights, lit),
      lit.width,
      2.5 + 0.5 / coarser,
      1 / coarser,
      width,
    );
    const land = sampler(heights.land, atlas.columns, left - step / 2, step, width + 2);
    const scale = 1 / step / pen;
    const look = {
      left,
      step,
      width,
      pen,
      isPlain,
      octaves: clamp(Math.floor(Math.log2(scale)), 0, 5),
      summits: ramp(scale, 8, 3),
      divided: area?.kind === "subregion" ? 1 : ramp(scale * atlas.subregionWidth, 30, 60),
      isOpen: area && Uint8Array.from(parts[area.kind], (number) => Number(number === area.number)),
    };
    const image = new ImageData(width, height);
    const [above, here, below] = [-1.5, -0.5, 0.5].map((row) => land(top + row * step, new Float32Array(width + 2)));
    const lines = { above, here, below, light: new Float32Array(width) };
    for (let row = 0; row < height; row++) {
      [lines.above, lines.here, lines.below] = [lines.here, lines.below, land(top + (row + 1.5) * step, lines.above)];
      light(2.5 + (row + 0.5) / coarser, lines.light);
      paintRow(image.data, 4 * row * width, top + (row + 0.5) * step, lines, look);
      if (row % 16 === 15) yield;
    }
    const picture = element("canvas", { width, height });
    penOf(picture).putImageData(image, 0, 0);
    return { picture, left, top, across: width * step, down: height * step };
  };
}

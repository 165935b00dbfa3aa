// The places as marks on a painted picture: the most important, as many as there is room for.
// A triangle is a peak, always.

import { penOf } from "../dom.js";
import { clamp } from "../numbers.js";

/** @import { Atlas } from "./atlas.js" */
/** @import { SpatialIndex } from "./index.js" */

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 * @param {number | boolean} isPeak
 */
export function traceMark(context, x, y, radius, isPeak) {
  context.beginPath();
  if (!isPeak) return context.arc(x, y, radius, 0, 2 * Math.PI);
  context.moveTo(x, y - 1.35 * radius);
  context.lineTo(x + 1.35 * radius, y + radius);
  context.lineTo(x - 1.35 * radius, y + radius);
  context.closePath();
}

/**
 * Returns the places that it drew. `colourOf` is null for plain dots.
 * @param {Atlas} atlas
 * @param {SpatialIndex} index
 * @param {Painted} painted
 * @param {number} density
 * @param {{ ranking: Ranking, isShown: (place: number) => boolean, colourOf: ((place: number) => string) | null }} look
 */
export function* paintDots(
  atlas,
  index,
  { picture, left, top, across, down },
  density,
  { ranking, isShown, colourOf },
) {
  const context = penOf(picture);
  const [area, scale] = [(picture.width * picture.height) / density ** 2, picture.width / across];
  const box = { left, top, right: left + across, bottom: top + down };
  const places = index.find(box, ranking, Math.ceil(area / (colourOf ? 12 : 170)), isShown);
  const gap = (scale / density) * atlas.spacing;
  const radius =
    density *
    (colourOf
      ? clamp(Math.max(gap * 0.22, 0.08 * Math.sqrt(area / places.length)), 0.9, 4)
      : clamp(gap * 0.11, 0.55, 2));
  context.fillStyle = `rgb(60 48 38 / ${clamp((radius / density) * 0.36, 0.2, 0.6)})`;
  for (let at = places.length - 1; at >= 0; at--) {
    const place = places[at];
    const x = (atlas.x[place] - left) * scale,
      y = (atlas.y[place] - top) * scale;
    if (colourOf) context.fillStyle = colourOf(place);
    if (radius < 1.4 * density) context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    else {
      traceMark(context, x, y, radius, atlas.isPeak[place]);
      context.fill();
    }
    if (at % 4096 === 0) yield;
  }
  return places;
}

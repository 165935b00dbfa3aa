// Names go where there is room, the most important first. So they multiply as the reader zooms.

import { overlaps, padded } from "../numbers.js";
import { traceMark } from "./dots.js";

/** @import { Label } from "./labels.js" */
/** @import { Scene } from "./scene.js" */
/** @typedef {Label & { x: number, y: number, side: number, box: Box }} PlacedName */

const [RIGHT, LEFT] = [1, 2];

export class Names {
  /** @type {PlacedName[]} */
  placed = [];
  /** @type {Map<string, number>} */
  #widths = new Map();

  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
  }

  /** @param {string} text @param {Label} label */
  #widthOf(text, { font, spacing }) {
    const key = `${font} ${spacing} ${text}`;
    if (this.#widths.size > 20000) this.#widths.clear();
    const width =
      this.#widths.get(key) ??
      Object.assign(this.scene.context, { font, letterSpacing: spacing }).measureText(text).width;
    this.#widths.set(key, width);
    return width;
  }

  /**
   * Places as many of the labels as fit, and none on the covered boxes.
   * @param {(Label & { side?: number })[]} labels
   * @param {Box[]} covered
   */
  place(labels, covered) {
    const { view } = this.scene;
    const taken = new Boxes();
    for (const box of covered) taken.add(box);
    /** @param {Box} box */
    const isOnScreen = (box) =>
      box.left >= 2 && box.top >= 2 && box.right <= view.width - 2 && box.bottom <= view.height - 2;
    this.placed = [];
    for (const label of labels) {
      const { cell, size, radius, ring, room, lines, area } = label;
      const [x, y] = [view.screenX(cell[0]), view.screenY(cell[1])];
      const mark = padded({ left: x, right: x, top: y, bottom: y }, radius);
      if (!isOnScreen(mark) || taken.meets(padded(mark, room / 2))) continue;
      const [width, height] = [Math.max(...lines.map((line) => this.#widthOf(line, label))), size * lines.length];
      const boxes = corners(width, height, area ? null : Math.max(radius, ring) + 3).map(([right, down]) => ({
        left: x + right,
        right: x + right + width,
        top: y + down,
        bottom: y + down + height,
      }));
      // A name keeps its side while the view moves.
      const side = [label.side ?? 0, ...boxes.keys()].find(
        (one) => isOnScreen(boxes[one]) && !taken.meets(padded(boxes[one], room, 0.7 * room)),
      );
      if (side === undefined) continue;
      taken.add(mark);
      taken.add(boxes[side]);
      this.placed.push({ ...label, x, y, side, box: boxes[side] });
    }
  }

  /** @param {CanvasRenderingContext2D} context */
  draw(context) {
    const { atlas, company, way, colourOf } = this.scene;
    for (const { place, area, x, y, box, side, lines, size, font, spacing, radius } of this.placed) {
      const ink = area || !company.includes(place) ? "#2b2622" : way.includes(place) ? "#9c1c15" : "#0d4659";
      if (!area) {
        traceMark(context, x, y, colourOf ? radius + 1.2 : radius, atlas.isPeak[place]);
        Object.assign(context, {
          fillStyle: colourOf?.(place) ?? ink,
          strokeStyle: colourOf ? ink : "#fffdf7cc",
          lineWidth: 2,
        });
        context.stroke();
        context.fill();
      }
      const textAlign = !area && side === RIGHT ? "left" : !area && side === LEFT ? "right" : "center";
      const at = textAlign === "center" ? x : box[textAlign];
      const halo = { strokeStyle: colourOf ? "#fffdf7" : "#fffdf7c0", lineWidth: colourOf ? 4 : 3 };
      Object.assign(context, { font, letterSpacing: spacing, textAlign, fillStyle: ink, ...halo });
      for (const [number, line] of lines.entries()) context.strokeText(line, at, box.top + (number + 0.5) * size + 1);
      for (const [number, line] of lines.entries()) context.fillText(line, at, box.top + (number + 0.5) * size + 1);
    }
  }
}

/**
 * Returns where a name's top left corner may go: above, right of, left of and below a mark, at this gap.
 * Without a mark, the name lies on its point, or just above or below it.
 * @param {number} width
 * @param {number} height
 * @param {number | null} gap
 * @returns {Point[]}
 */
function corners(width, height, gap) {
  if (gap === null) return [-0.5, -1, 0].map((lines) => [-width / 2, lines * height]);
  return [
    [-width / 2, -gap - height],
    [gap, -height / 2],
    [-gap - width, -height / 2],
    [-width / 2, gap],
  ];
}

/** Boxes on the screen, by the squares of 64 pixels that they touch. */
class Boxes {
  /** @type {Map<number, Box[]>} */
  #squares = new Map();

  /** @param {Box} box */
  *#touched({ left, top, right, bottom }) {
    for (let x = left >> 6; x <= right >> 6; x++) for (let y = top >> 6; y <= bottom >> 6; y++) yield x * 1000 + y;
  }

  /** @param {Box} box */
  add(box) {
    for (const square of this.#touched(box)) this.#squares.set(square, [...(this.#squares.get(square) ?? []), box]);
  }

  /** @param {Box} box */
  meets(box) {
    for (const square of this.#touched(box))
      if (this.#squares.get(square)?.some((other) => overlaps(box, other))) return true;
    return false;
  }
}

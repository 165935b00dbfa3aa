// The view as a PNG for a slide: the title above it, and the legend below.

import { element, part, penOf } from "../dom.js";
import { traceMark } from "./dots.js";
import { labelsInView } from "./labels.js";
import { finished } from "./scene.js";

/** @import { Layers } from "./layers.js" */
/** @import { Scene } from "./scene.js" */

/** @typedef {(x: number, y: number) => void} Sign Draws a sign of the legend. */
/** @typedef {{ text: string, sign?: Sign }} Phrase */
/**
 * @typedef {{ placed: (Phrase & { x: number, line: number })[], font: string, lines: number, height?: number, ink?:
 *   string }} Block
 */

/** @param {Scene} scene @param {Layers} layers @param {HTMLElement} root */
function slideOf(scene, layers, root) {
  const [MARGIN, LINE, SANS] = [22, 22, "14px system-ui, sans-serif"];
  const { view } = scene;
  const density = Math.max(2, Math.ceil(1600 / view.width));
  const slide = element("canvas");
  const context = penOf(slide);
  const textOf = (/** @type {string} */ selector) => part(root, selector).textContent.trim().replace(/\s+/g, " ");

  /**
   * Breaks pieces into lines.
   * @param {Phrase[]} pieces
   * @param {string} font
   * @param {number} gap
   */
  function flowed(pieces, font, gap) {
    context.font = font;
    let [x, line] = [MARGIN, 0];
    const placed = pieces.map((piece) => {
      const width = context.measureText(piece.text).width + (piece.sign ? 26 : 0);
      if (x > MARGIN && x + width > view.width - MARGIN) [x, line] = [MARGIN, line + 1];
      x += width + gap;
      return { ...piece, x: x - width - gap, line };
    });
    return { placed, font, lines: pieces.length && line + 1 };
  }
  /** @param {string} text @param {string} font */
  const words = (text, font) =>
    flowed(
      text
        .split(" ")
        .filter(Boolean)
        .map((word) => ({ text: `${word} ` })),
      font,
      0,
    );

  /** @type {(fillStyle: string, radius: number, isPeak: boolean) => Sign} */
  const mark = (fillStyle, radius, isPeak) => (x, y) => {
    traceMark(Object.assign(context, { fillStyle }), x + 12, y, radius, isPeak);
    context.fill();
  };
  /** @type {(strokeStyle: string, dashes: number[]) => Sign} */
  const rule = (strokeStyle, dashes) => (x, y) => {
    Object.assign(context, { strokeStyle, lineWidth: 2 }).setLineDash(dashes);
    context.stroke(new Path2D(`M${x} ${y}h20`));
  };
  /** @type {Record<string, Sign>} */
  const signs = {
    peak: mark("#2b2622", 4, true),
    place: mark("#2b2622", 2.5, false),
    similar: rule("#14566b", []),
    way: rule("#b3261e", [5, 3]),
  };
  /** @type {Record<string, boolean>} */
  const isDrawn = { similar: scene.similar.length > 0, way: scene.way.length > 1 };
  const keys = [...root.querySelectorAll(".legend [data-sign]:not([hidden])")]
    .map((key) => ({ text: key.textContent.trim(), name: key.getAttribute("data-sign") ?? "" }))
    .filter(({ name }) => isDrawn[name] ?? true)
    .map(({ text, name }) => ({ text, sign: signs[name] }));
  const classes = layers.entries
    .filter(({ isKept }) => isKept)
    .map(({ label, colour }) => ({ text: label, sign: mark(colour, 5, false) }));
  const caption = [textOf(".title"), textOf(".period"), scene.area?.name].filter(Boolean).join(" · ");
  const head = [
    { ...words(caption, `700 26px ${scene.serif}`), height: 32, ink: "#1f2a30" },
    words(textOf(".about"), SANS),
  ];
  const foot = [
    flowed(layers.layer ? [{ text: `${layers.layer.name}:` }, ...classes, { text: layers.remark }] : [], SANS, 12),
    flowed(keys, SANS, 16),
  ];
  /** @param {Block[]} blocks */
  const heightOf = (blocks) => blocks.reduce((sum, { lines, height = LINE }) => sum + lines * height, 24);

  /** @param {Block[]} blocks @param {number} top */
  function write(blocks, top) {
    for (const { placed, font, lines, height = LINE, ink = "#4a5960" } of blocks) {
      for (const { text, sign, x, line } of placed) {
        const y = top + 12 + (line + 0.5) * height;
        sign?.(x, y);
        Object.assign(context, { font, fillStyle: ink, textBaseline: "middle" }).fillText(
          text,
          sign ? x + 26 : x,
          y,
          view.width - 2 * MARGIN,
        );
      }
      top += lines * height;
    }
  }

  Object.assign(slide, {
    width: view.width * density,
    height: (heightOf(head) + view.height + heightOf(foot)) * density,
  });
  context.scale(density, density);
  Object.assign(context, { fillStyle: "#fffdf7" }).fillRect(0, 0, slide.width, slide.height);
  write(head, 0);
  write(foot, heightOf(head) + view.height);
  context.setLineDash([]);
  context.translate(0, heightOf(head));
  context.clip(new Path2D(`M0 0h${view.width}v${view.height}H0z`));
  scene.drawPicture(context, finished(scene.paintView(density)));
  scene.drawMarks(context);
  return slide;
}

/** @param {Scene} scene @param {Layers} layers @param {HTMLElement} root */
export async function saveSlide(scene, layers, root) {
  const labels = await labelsInView(scene);
  scene.names.place(labels, []); // The picture has no card and no buttons.
  const slide = slideOf(scene, layers, root);
  scene.names.place(labels, scene.covered());
  const href = URL.createObjectURL(
    await new Promise((done) => slide.toBlob((blob) => done(/** @type {Blob} */ (blob)))),
  );
  element("a", { download: "map.png", href }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

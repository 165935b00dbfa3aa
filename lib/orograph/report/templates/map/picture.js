// The view as a PNG for a slide: the title above it, and the legend below.

import { element } from "../dom.js";
import { traceMark } from "./dots.js";
import { finished } from "./scene.js";

function slideOf(scene, layers, root) {
  const [MARGIN, LINE, SANS] = [22, 22, "14px system-ui, sans-serif"];
  const { view } = scene;
  const density = Math.max(2, Math.ceil(1600 / view.width));
  const slide = element("canvas");
  const context = slide.getContext("2d");
  const textOf = (part) => root.querySelector(part).textContent.trim().replace(/\s+/g, " ");

  // Breaks pieces into lines. A piece is {text}, and perhaps a colour or a function that draws its sign.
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
  const words = (text, font) =>
    flowed(
      text
        .split(" ")
        .filter(Boolean)
        .map((word) => ({ text: `${word} ` })),
      font,
      0,
    );

  const mark = (fillStyle, radius, isPeak) => (x, y) => {
    traceMark(Object.assign(context, { fillStyle }), x + 12, y, radius, isPeak);
    context.fill();
  };
  const rule = (strokeStyle, dashes) => (x, y) => {
    Object.assign(context, { strokeStyle, lineWidth: 2 }).setLineDash(dashes);
    context.stroke(new Path2D(`M${x} ${y}h20`));
  };
  const signs = {
    peak: mark("#2b2622", 4, true),
    place: mark("#2b2622", 2.5),
    similar: rule("#14566b", []),
    way: rule("#b3261e", [5, 3]),
  };
  const isDrawn = { similar: scene.similar.length > 0, way: scene.way.length > 1 };
  const keys = [...root.querySelectorAll(".legend [data-sign]")]
    .filter(({ dataset, hidden }) => !hidden && (isDrawn[dataset.sign] ?? true))
    .map((key) => ({ text: key.textContent.trim(), sign: signs[key.dataset.sign] }));
  const classes = layers.entries
    .filter(({ isKept }) => isKept)
    .map(({ label, colour }) => ({ text: label, sign: mark(colour, 5) }));
  const caption = [textOf(".title"), textOf(".period"), scene.area?.name].filter(Boolean).join(" · ");
  const head = [
    { ...words(caption, `700 26px ${scene.names.serif}`), height: 32, ink: "#1f2a30" },
    words(textOf(".about"), SANS),
  ];
  const foot = [
    flowed(layers.layer ? [{ text: `${layers.layer.name}:` }, ...classes, { text: layers.remark }] : [], SANS, 12),
    flowed(keys, SANS, 16),
  ];
  const heightOf = (blocks) => blocks.reduce((sum, { lines, height = LINE }) => sum + lines * height, 24);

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

export async function saveSlide(scene, layers, root) {
  const candidates = await scene.names.candidates();
  scene.names.place(candidates, []); // The picture has no card and no buttons.
  const slide = slideOf(scene, layers, root);
  scene.names.place(candidates, scene.covered());
  const href = URL.createObjectURL(await new Promise((done) => slide.toBlob(done)));
  element("a", { download: "map.png", href }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

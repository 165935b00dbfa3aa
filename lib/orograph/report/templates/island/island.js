// Draws the chosen island, or that of the chosen vertex.

import { CHOICE, choose, chosen } from "../choice.js";
import { element, latest, part, penOf, showResult } from "../dom.js";
import { clamp } from "../numbers.js";
import { page } from "../page.js";
import { filled, plainText, storyOf } from "../sentences.js";
import { state } from "../state.js";
import { cellText, shortened } from "../text.js";
import { grownFrom, labelCentres, stressLayout } from "./layout.js";

/** @import { IslandLine } from "./layout.js" */

const [MOST_LINES, MOST_LETTERS] = [400, 28];
const root = part(document, "#island");
const drawing = part(root, "svg");
const [nodes, islands, allLines] = ["nodes", "islands", "lines"].map(page.store);

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Returns what to draw: the vertices around the island's top or around the chosen vertex, and their lines. */
async function islandPart() {
  const { mostVertices, lines: linesAre } = page.data.island;
  const [subject, islandOf] = await Promise.all([chosen(), nodes.numbers("island")]);
  const vertex = subject?.store === "nodes" ? subject.row : null;
  const island = vertex === null ? (subject?.row ?? 0) : islandOf[vertex];
  if (subject && !(island >= 0)) {
    const title = `${await page.nameOf(subject)}: no island to draw`;
    return {
      vertex,
      vertices: [],
      names: [],
      values: [],
      points: [],
      lines: [],
      title,
      caption: await storyOf(subject),
    };
  }
  const own = await linesOfIsland(island, islandOf);
  const start = own[0]?.src ?? islandOf.indexOf(island);
  const top = start < 0 ? [] : grownFrom(start, own, mostVertices);
  const vertices = vertex === null || top.includes(vertex) ? top : grownFrom(vertex, own, mostVertices);
  const lines = own
    .map(({ src, dst, weight }) => ({ src: vertices.indexOf(src), dst: vertices.indexOf(dst), weight }))
    .filter(({ src, dst }) => src >= 0 && dst >= 0);
  const [names, values, size] = await Promise.all([
    nodes.cells("name", vertices),
    nodes.cells("value", vertices),
    islands.cell("size", island),
  ]);
  const told = async (/** @type {string} */ sentence) =>
    plainText(await filled(sentence, { store: "islands", row: island }));
  const notes = [
    await told(`{type}, from {level} up to {top}. The drawing shows ${linesAre}, the heavier ones thicker.`),
    vertices.length < size
      ? `These are the ${vertices.length} vertices around ${vertices === top ? "its top" : names[0]}.`
      : "",
    lines.length > MOST_LINES ? `Only the ${MOST_LINES} heaviest lines are drawn.` : "",
  ];
  return {
    vertex,
    vertices,
    names: names.map(cellText),
    values,
    points: vertices.length ? stressLayout(vertices.length, lines) : [],
    lines: lines.slice(0, MOST_LINES),
    title: await told("{name}: {size:member|members}"),
    caption: notes.join(" "),
  };
}

/**
 * @param {number} island
 * @param {Numbers} islandOf By vertex.
 * @returns {Promise<IslandLine[]>}
 */
async function linesOfIsland(island, islandOf) {
  const [src, dst, weight] = await Promise.all(["src", "dst", "weight"].map((column) => allLines.numbers(column)));
  const own = [];
  for (let line = 0; line < src.length; line++)
    if (islandOf[src[line]] === island) own.push({ src: src[line], dst: dst[line], weight: weight[line] });
  return own;
}

/**
 * Returns sizes that follow the order of the values, as the islands do: from 0 for the least to below 1.
 * @param {number[]} values
 */
function standings(values) {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  return values.map((value) => distinct.indexOf(value) / distinct.length);
}

/**
 * Returns the drawing's height, and the points in its pixels. On a narrow screen, the long axis runs down.
 * @param {Point[]} points
 * @param {number} width
 */
function fitted(points, width) {
  const isNarrow = width < 520;
  const height = clamp((isNarrow ? 90 : 75) * Math.sqrt(points.length), 160, 680);
  const room = [Math.min(width - (isNarrow ? 70 : 180), 2 * height), height - 50];
  const [xs, ys] = (isNarrow ? [1, 0] : [0, 1]).map((axis, side) => {
    const values = points.map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return values.map(
      (value) => ((value - (least + most) / 2) / Math.max(most - least, 1)) * room[side] + [width, height][side] / 2,
    );
  });
  return { height, at: xs.map((x, vertex) => /** @type {Point} */ ([x, ys[vertex]])) };
}

const drawIsland = latest(islandPart, ({ vertex, vertices, names, values, points, lines, title, caption }) => {
  part(root, "h2").textContent = title;
  part(root, ".note").textContent = caption;
  const { height, at } = fitted(points, root.clientWidth);
  const texts = names.map((name) => shortened(name, MOST_LETTERS));
  const pen = Object.assign(penOf(element("canvas")), { font: `11px ${getComputedStyle(root).fontFamily}` });
  const labels = labelCentres(
    at,
    texts.map((text) => pen.measureText(text).width + 4),
    root.clientWidth,
  );
  const [thickness, size] = [lines.map(({ weight }) => weight), values].map(standings);
  const strokes = lines.map(({ src, dst }, line) =>
    shape("line", {
      x1: at[src][0],
      y1: at[src][1],
      x2: at[dst][0],
      y2: at[dst][1],
      "stroke-width": 0.8 + 3.4 * thickness[line],
    }),
  );
  const dots = vertices.map((row, a) => {
    const dot = shape(
      "g",
      { class: row === vertex ? "chosen" : "" },
      shape("title", {}, values[a] === null ? names[a] : `${names[a]}: ${cellText(values[a])}`),
      shape("circle", { cx: at[a][0], cy: at[a][1], r: 4.5 + 4 * size[a] }),
      shape("text", { x: labels[a].x, y: labels[a].y }, texts[a]),
    );
    dot.onclick = () => choose({ store: "nodes", row }, "island");
    return dot;
  });
  drawing.setAttribute("height", String(vertices.length ? height : 0));
  drawing.replaceChildren(...strokes, ...dots);
});

state.watch(CHOICE, async (source) => {
  await drawIsland();
  if (["finder", "sheet"].includes(source) && (await chosen()) && drawing.children.length) showResult(root);
});
addEventListener("resize", () => drawIsland());

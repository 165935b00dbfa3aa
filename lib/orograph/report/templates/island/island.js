// Draws the chosen island, or that of the chosen vertex.

import { element, latest } from "../dom.js";
import { page } from "../page.js";
import { isSameRow } from "../search.js";
import { cellText, filled, plainText, shortened } from "../sentences.js";
import { grownFrom, labelCentres, stressLayout } from "./layout.js";

const root = document.getElementById("island");
const [nodes, islands, allLines] = ["nodes", "islands", "lines"].map(page.store);
const drawing = root.querySelector("svg");
let drawnIsland = 0;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(drawing.namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

async function islandPart() {
  const MOST_LINES = 400;
  const [islandOf, src, dst, weight] = await Promise.all([
    nodes.column("island"),
    ...["src", "dst", "weight"].map((column) => allLines.column(column)),
  ]);
  const isOfVertex = page.chosen?.store === "nodes" && islandOf[page.chosen.row] >= 0;
  const vertex = isOfVertex ? page.chosen.row : null;
  const island = isOfVertex ? islandOf[vertex] : page.chosen?.store === "islands" ? page.chosen.row : drawnIsland;
  const own = [];
  src.forEach((end, line) => islandOf[end] === island && own.push({ src: end, dst: dst[line], weight: weight[line] }));
  const start = own[0]?.src ?? islandOf.indexOf(island);
  const top = start < 0 ? [] : grownFrom(start, own, page.data.island.mostVertices);
  const vertices = !isOfVertex || top.includes(vertex) ? top : grownFrom(vertex, own, page.data.island.mostVertices);
  const place = new Map(vertices.map((one, at) => [one, at]));
  const lines = own
    .filter((line) => place.has(line.src) && place.has(line.dst))
    .map((line) => ({ ...line, ends: [place.get(line.src), place.get(line.dst)] }));
  const [names, values, size] = await Promise.all([
    nodes.cells("name", vertices),
    nodes.cells("value", vertices),
    islands.cell("size", island),
  ]);
  const around = vertices === top ? "its top" : names[0];
  const told = async (sentence) => plainText(await filled(sentence, { store: "islands", row: island }));
  const notes = [
    await told(
      `{type}, from {level} up to {top}. The drawing shows ${page.data.island.lines}, the heavier ones thicker.`,
    ),
    vertices.length < size ? `These are the ${vertices.length} vertices around ${around}.` : "",
    lines.length > MOST_LINES ? `Only the ${MOST_LINES} heaviest lines are drawn.` : "",
  ];
  const points = vertices.length
    ? stressLayout(
        vertices.length,
        lines.map(({ ends }) => ends),
      )
    : [];
  return {
    island,
    vertices,
    names,
    values,
    points,
    lines: lines.slice(0, MOST_LINES),
    title: await told("{name}: {size:member|members}"),
    caption: notes.join(" "),
  };
}

// Sizes follow the order of the values, as the islands do: from 0 for the least to below 1.
function standings(values) {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  return values.map((value) => distinct.indexOf(value) / distinct.length);
}

// On a narrow screen, the long axis runs down.
function fitted(points, width) {
  const isNarrow = width < 520;
  const height = Math.min(Math.max((isNarrow ? 90 : 75) * Math.sqrt(points.length), 160), 680);
  const room = [Math.min(width - (isNarrow ? 70 : 180), 2 * height), height - 50];
  const [xs, ys] = (isNarrow ? [1, 0] : [0, 1]).map((axis, side) => {
    const values = points.map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return values.map(
      (value) => ((value - (least + most) / 2) / Math.max(most - least, 1)) * room[side] + [width, height][side] / 2,
    );
  });
  return { height, at: xs.map((x, vertex) => [x, ys[vertex]]) };
}

const drawIsland = latest(islandPart, ({ island, vertices, names, values, points, lines, title, caption }) => {
  const LETTERS = 28;
  drawnIsland = island;
  root.querySelector("h2").textContent = title;
  root.querySelector(".note").textContent = caption;
  const { height, at } = fitted(points, root.clientWidth);
  const texts = names.map((name) => shortened(name, LETTERS));
  const pen = Object.assign(element("canvas").getContext("2d"), { font: `11px ${getComputedStyle(root).fontFamily}` });
  const labels = labelCentres(
    at,
    texts.map((text) => pen.measureText(text).width + 4),
    root.clientWidth,
  );
  const [thickness, size] = [lines.map(({ weight }) => weight), values].map(standings);
  const strokes = lines.map(({ ends: [a, b] }, line) =>
    shape("line", {
      x1: at[a][0],
      y1: at[a][1],
      x2: at[b][0],
      y2: at[b][1],
      "stroke-width": 0.8 + 3.4 * thickness[line],
    }),
  );
  const dots = vertices.map((row, a) => {
    const subject = { store: "nodes", row };
    const parts = [
      shape("title", {}, values[a] === null ? names[a] : `${names[a]}: ${cellText(values[a])}`),
      shape("circle", { cx: at[a][0], cy: at[a][1], r: 4.5 + 4 * size[a] }),
      shape("text", { x: labels[a].x, y: labels[a].y }, texts[a]),
    ];
    return Object.assign(shape("g", { class: isSameRow(subject, page.chosen) ? "chosen" : "" }, ...parts), {
      onclick: () => page.choose(subject, "island"),
    });
  });
  drawing.setAttribute("height", height);
  drawing.replaceChildren(...strokes, ...dots);
});

page.onChoice(async (chosen, source) => {
  await drawIsland();
  const isDrawn = chosen?.store === "islands" || drawing.querySelector(".chosen");
  if (isDrawn && source !== "island") root.scrollIntoView({ block: "nearest" });
});
addEventListener("resize", () => drawIsland());
drawIsland();

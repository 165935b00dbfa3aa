// Names go where there is room, the most important first. So they multiply as the reader zooms.

import { padded, ramp } from "./atlas.js";
import { traceMark } from "./dots.js";

export class Names {
  static TRIED = 1400;
  // An area's summit stands out once the area is so many pixels across.
  static WIDE = { continent: 0, region: 52, subregion: 110 };

  constructor(scene, serif) {
    Object.assign(this, { scene, serif, placed: [], widths: new Map() });
  }

  // The places in view that may get a name, in order, each with its style.
  async candidates() {
    const { atlas, areas, index, view, own, heights, company, isShown } = this.scene;
    const box = view.box;
    const isInView = (place) =>
      atlas.x[place] >= box.left &&
      atlas.x[place] <= box.right &&
      atlas.y[place] >= box.top &&
      atlas.y[place] <= box.bottom;
    const roles = new Map();
    for (const [kind, pixels] of Object.entries(Names.WIDE)) {
      for (const area of areas.wide(kind, pixels / view.scale)) {
        const summit = heights === own ? area.summit : areas.summitUnder(heights, area);
        if (!roles.has(summit) && isInView(summit) && isShown(summit)) roles.set(summit, kind);
      }
    }
    const ranked = index.find(box, heights.ranking, Names.TRIED, isShown);
    const summits = [...roles.keys()];
    const continents = summits.filter((place) => roles.get(place) === "continent");
    const places = [
      ...new Set([...company, ...ranked.slice(0, 1), ...continents, ...ranked.slice(0, 12), ...summits, ...ranked]),
    ];
    const texts = await atlas.names(places);
    const top = ranked.reduce((most, place) => Math.max(most, heights.weight[place]), 1e-9);
    return places.map((place, at) => {
      const standing = Math.min(Math.sqrt(heights.weight[place] / top), 1) * (0.6 + 0.4 * Math.sqrt(top));
      return this.styled(place, texts[at], roles.get(place), standing, at < company.length + 20);
    });
  }

  styled(place, name, role, standing, isChief) {
    const { atlas, view, company, way } = this.scene;
    const isSmall = view.width < 600;
    const isCapital = role === "continent" || role === "region";
    const lines = linesOf(this.shortened(name, isCapital), isSmall ? 14 : isCapital ? 16 : 20, isSmall ? 20 : 28);
    const grown =
      role === "continent"
        ? 14 + 6 * standing
        : isCapital
          ? 10.5 + 4 * standing
          : role || isChief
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
      size,
      room,
      lines,
      ring: way.includes(place) ? 10 : 0,
      font: `${role || isChief ? 700 : 400} ${size}px ${this.serif}`,
      spacing: isCapital ? "1px" : "0px",
      radius: atlas.isPeak[place] ? 2.6 + 2 * standing : 2.3,
    };
  }

  // Without what all names share: the folders of paths, and capitals, which here mark an area's summit.
  shortened(name, isCapital) {
    const { areNamesPaths, areNamesCapitals } = this.scene.atlas;
    const text = areNamesPaths ? name.slice(name.lastIndexOf("/") + 1) || name : name;
    if (isCapital) return text.toUpperCase();
    return areNamesCapitals ? text.replace(/(?<=\p{L}'?)\p{L}/gu, (letter) => letter.toLowerCase()) : text;
  }

  widthOf(text, { font, spacing }) {
    const key = `${font} ${spacing} ${text}`;
    if (this.widths.size > 20000) this.widths.clear();
    if (!this.widths.has(key))
      this.widths.set(key, Object.assign(this.scene.context, { font, letterSpacing: spacing }).measureText(text).width);
    return this.widths.get(key);
  }

  // Nothing is put on the boxes in `covered`.
  place(candidates, covered) {
    const { view } = this.scene;
    const taken = new Boxes();
    covered.forEach((box) => taken.add(box));
    const isOnScreen = (box) =>
      box.left >= 2 && box.top >= 2 && box.right <= view.width - 2 && box.bottom <= view.height - 2;
    this.placed = [];
    for (const name of candidates) {
      const [[x, y], { size, radius, ring, room }] = [view.at(name.place), name];
      const mark = padded({ left: x, right: x, top: y, bottom: y }, radius);
      if (!isOnScreen(mark) || taken.meets(padded(mark, room / 2))) continue;
      const [width, height] = [
        Math.max(...name.lines.map((line) => this.widthOf(line, name))),
        size * name.lines.length,
      ];
      const gap = Math.max(radius, ring) + 3;
      const corners = [
        [-width / 2, -gap - height],
        [gap, -height / 2],
        [-gap - width, -height / 2],
        [-width / 2, gap],
      ];
      const boxes = corners.map(([right, down]) => ({
        left: x + right,
        right: x + right + width,
        top: y + down,
        bottom: y + down + height,
      }));
      // A name keeps its side while the view moves.
      const side = [name.side ?? 0, 0, 1, 2, 3].find(
        (one) => isOnScreen(boxes[one]) && !taken.meets(padded(boxes[one], room, 0.7 * room)),
      );
      if (side === undefined) continue;
      taken.add(mark);
      taken.add(boxes[side]);
      this.placed.push({ ...name, x, y, side, box: boxes[side] });
    }
  }

  draw(context) {
    const { atlas, company, way, colourOf } = this.scene;
    for (const { place, x, y, box, side, lines, size, font, spacing, radius } of this.placed) {
      const ink = way.includes(place) ? "#9c1c15" : company.includes(place) ? "#0d4659" : "#2b2622";
      traceMark(context, x, y, colourOf ? radius + 1.2 : radius, atlas.isPeak[place]);
      Object.assign(context, {
        font,
        letterSpacing: spacing,
        fillStyle: colourOf?.(place) ?? ink,
        strokeStyle: colourOf ? ink : "#fffdf7cc",
        lineWidth: 2,
      });
      context.stroke();
      context.fill();
      const [textAlign, at] = side === 1 ? ["left", box.left] : side === 2 ? ["right", box.right] : ["center", x];
      Object.assign(context, {
        textAlign,
        fillStyle: ink,
        strokeStyle: colourOf ? "#fffdf7" : "#fffdf7c0",
        lineWidth: colourOf ? 4 : 3,
      });
      for (const pass of ["strokeText", "fillText"])
        lines.forEach((line, number) => context[pass](line, at, box.top + (number + 0.5) * size + 1));
    }
  }
}

// A text of more than `long` letters breaks at the blank nearest its middle. Lines are cut at `longest`.
function linesOf(text, long, longest) {
  const middle = Math.min(text.length / 2, longest - 4);
  const blanks = [...text.matchAll(/(?<=\S) (?=.*\S)/g)]
    .map(({ index }) => index)
    .sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle));
  const lines =
    text.length > long && blanks[0] <= longest ? [text.slice(0, blanks[0]), text.slice(blanks[0] + 1)] : [text];
  return lines
    .map((line) => [...line.trim()])
    .map((letters) =>
      letters.length > longest
        ? `${letters
            .slice(0, longest - 1)
            .join("")
            .trimEnd()}…`
        : letters.join(""),
    );
}

// Boxes on the screen, by the squares that they touch.
class Boxes {
  squares = new Map();

  *near({ left, top, right, bottom }) {
    for (let x = left >> 6; x <= right >> 6; x++) for (let y = top >> 6; y <= bottom >> 6; y++) yield x * 1000 + y;
  }

  add(box) {
    for (const square of this.near(box)) this.squares.set(square, [...(this.squares.get(square) ?? []), box]);
  }

  meets(a) {
    for (const square of this.near(a)) {
      if (
        this.squares
          .get(square)
          ?.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
      )
        return true;
    }
    return false;
  }
}

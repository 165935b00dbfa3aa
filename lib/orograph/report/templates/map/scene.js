// Draws the map. While the view moves, it stretches the last picture and moves the names, which costs
// the same on any map. At rest it paints a sharp picture.

import { Areas } from "./areas.js";
import { paintDots, traceMark } from "./dots.js";
import { DEEP_SEA, groundPainter } from "./ground.js";
import { ownHeights } from "./heights.js";
import { SpatialIndex } from "./index.js";
import { Names } from "./names.js";
import { isStill, View } from "./view.js";

export class Scene {
  constructor(atlas, root, onRest) {
    const canvas = root.querySelector("canvas");
    const [index, areas, own] = [new SpatialIndex(atlas), new Areas(atlas), ownHeights(atlas)];
    Object.assign(this, {
      atlas,
      root,
      canvas,
      index,
      areas,
      own,
      onRest,
      context: canvas.getContext("2d", { alpha: false }),
    });
    Object.assign(this, {
      heights: own,
      area: null,
      colourOf: null,
      isKept: null,
      way: [],
      similar: [],
      dots: [],
      turn: 0,
      frame: 0,
      rest: 0,
      namedAt: 0,
    });
    this.paintGround = groundPainter(atlas, index, own);
    this.names = new Names(this, getComputedStyle(root).getPropertyValue("--serif"));
    this.view = new View(atlas, canvas, () => this.moved());
    this.paintBackdrop();
    this.view.resize();
    new ResizeObserver(() => this.view.resize()).observe(canvas);
  }

  get density() {
    return Math.min(devicePixelRatio, 2);
  }

  // The chosen place, and those to which it has lines.
  get company() {
    return [...this.way, ...this.similar];
  }

  get isShown() {
    const { heights, isKept, area, areas } = this;
    return (place) => heights.isPresent(place) && (!isKept || isKept(place)) && (!area || areas.holds(area, place));
  }

  get look() {
    return { heights: this.heights, area: this.area, isPlain: this.colourOf !== null };
  }

  // Other heights, another open area, or another layer. The new picture fades in.
  restyle(changes) {
    Object.assign(this, changes, { isStale: true });
    // A slider that is dragged leaves no time for a sharp picture.
    if (this.isRestyling) this.show(finished(this.paintView(0.4)));
    this.isRestyling = true;
    this.moved(0);
  }

  setChoice(way, similar) {
    Object.assign(this, { way, similar });
    this.redraw();
    return this.rename();
  }

  moved(wait = 90) {
    this.root.ariaBusy = true;
    this.turn++;
    if (this.isStale && wait) this.paintBackdrop();
    this.redraw();
    if (performance.now() > this.namedAt + 250) this.rename();
    clearTimeout(this.rest);
    this.rest = setTimeout(() => (this.view.flight ? this.moved() : this.sharpen()), wait);
  }

  async rename() {
    const asked = (this.namedAt = performance.now());
    const candidates = await this.names.candidates();
    if (asked !== this.namedAt) return;
    this.names.place(candidates, this.covered());
    this.redraw();
  }

  paintBackdrop() {
    const step = this.atlas.columns / 560;
    this.backdrop = finished(
      this.paintGround(
        { left: 0, top: 0, step, width: 560, height: Math.ceil(this.atlas.rows / step) },
        0.5,
        this.look,
      ),
    );
    this.isStale = false;
  }

  // With this many pixels for one of the page's.
  *paintView(density) {
    const { view, atlas, index, isShown, colourOf } = this;
    const [width, height] = [view.width, view.height].map((side) => Math.max(Math.round(side * density), 1));
    const frame = { left: view.box.left, top: view.box.top, step: 1 / view.scale / density, width, height };
    const painted = yield* this.paintGround(frame, density, this.look);
    const dots = yield* paintDots(atlas, index, painted, density, { ranking: this.heights.ranking, isShown, colourOf });
    return { ...painted, dots };
  }

  async sharpen() {
    const [turn, painting] = [this.turn, this.paintView(this.density)];
    this.onRest();
    await this.rename();
    for (let until = 0; turn === this.turn; ) {
      const { done, value } = painting.next();
      if (done) {
        this.show(value);
        this.isRestyling = this.root.ariaBusy = false;
        return;
      }
      if (performance.now() < until) continue;
      await new Promise((resume) => setTimeout(resume));
      until = performance.now() + 30;
    }
  }

  show(painted) {
    this.fading =
      this.isRestyling && !isStill() && this.sharp ? { painted: this.sharp, until: performance.now() + 400 } : null;
    Object.assign(this, { sharp: painted, dots: painted.dots });
    this.draw();
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { canvas, context, view, density } = this;
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const [width, height] = [view.width, view.height].map((side) => Math.round(side * density));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(density, 0, 0, density, 0, 0);
    context.fillStyle = `rgb(${DEEP_SEA})`;
    context.fillRect(0, 0, view.width, view.height);
    this.drawPicture(context, this.backdrop);
    if (this.sharp) this.drawPicture(context, this.sharp);
    const left = this.fading ? (this.fading.until - performance.now()) / 400 : 0;
    if (left > 0) {
      context.globalAlpha = left;
      this.drawPicture(context, this.fading.painted);
      context.globalAlpha = 1;
      this.redraw();
    }
    this.names.place(this.names.placed, this.covered());
    this.drawMarks(context);
    if (this.names.placed.length) this.firstPictureAt ??= performance.now();
  }

  drawPicture(context, { picture, left, top, across, down }) {
    const { view } = this;
    context.drawImage(picture, view.screenX(left), view.screenY(top), across * view.scale, down * view.scale);
  }

  drawMarks(context) {
    Object.assign(context, { lineJoin: "round", lineCap: "round", textBaseline: "middle" });
    if (this.way.length) this.drawChoice(context);
    this.names.draw(context);
  }

  // The boxes of the controls that lie on the map.
  covered() {
    const origin = this.canvas.getBoundingClientRect();
    return [...this.root.querySelectorAll(".tools, .card:not([hidden])")]
      .map((part) => part.getBoundingClientRect())
      .map(({ left, right, top, bottom }) => ({
        left: left - origin.left,
        right: right - origin.left,
        top: top - origin.top,
        bottom: bottom - origin.top,
      }));
  }

  // Lines to the most similar places, and the way over the key col.
  drawChoice(context) {
    const { view, way, similar } = this;
    function stroke(strokeStyle, lineWidth, dashes = []) {
      Object.assign(context, { strokeStyle, lineWidth }).setLineDash(dashes);
      context.stroke();
      context.setLineDash([]);
    }
    function bend([x, y], [toX, toY]) {
      context.moveTo(x, y);
      context.quadraticCurveTo((x + toX) / 2 + (toY - y) / 8, (y + toY) / 2 - (toX - x) / 8, toX, toY);
    }
    context.beginPath();
    for (const other of similar) bend(view.at(way[0]), view.at(other));
    stroke("#fffdf7aa", 3.2);
    stroke("#14566b", 1.2);
    context.fillStyle = "#14566b";
    for (const other of similar) {
      traceMark(context, ...view.at(other), 2.6, this.atlas.isPeak[other]);
      context.fill();
    }
    context.beginPath();
    way.slice(1).forEach((place, leg) => bend(view.at(way[leg]), view.at(place)));
    stroke("#fffdf7dd", 6);
    stroke("#b3261e", 2.6, [7, 6]);
    for (const place of way) {
      traceMark(context, ...view.at(place), place === way[0] ? 10 : 7, false);
      stroke("#fffdf7dd", 5);
      stroke("#b3261e", 2.2);
    }
  }

  // The place whose name is at this point of the screen, or else the nearest mark within reach, or null.
  placeAt(x, y, reach = 12, among = this.dots) {
    const {
      names: { placed },
      view,
      atlas,
    } = this;
    const named = placed.find(({ box }) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom);
    if (named) return named.place;
    let nearest = null;
    function consider(place, lead) {
      const distance =
        Math.sqrt((view.screenX(atlas.x[place]) - x) ** 2 + (view.screenY(atlas.y[place]) - y) ** 2) - lead;
      if (distance < reach) [nearest, reach] = [place, distance];
    }
    for (const { place } of placed) consider(place, 5);
    for (const place of [...this.company, ...among]) consider(place, 0);
    return nearest;
  }
}

// What a generator returns, without its pauses.
export function finished(steps) {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

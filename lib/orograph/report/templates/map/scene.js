// Draws the map. While the view moves, it stretches the last picture and moves the names, which costs
// the same on any map. At rest it paints a sharp picture.

import { part, penOf } from "../dom.js";
import { isInside } from "../numbers.js";
import { Areas } from "./areas.js";
import { paintDots, traceMark } from "./dots.js";
import { DEEP_SEA, groundPainter } from "./ground.js";
import { ownHeights } from "./heights.js";
import { SpatialIndex } from "./index.js";
import { labelsInView } from "./labels.js";
import { Names } from "./names.js";
import { isStill, View } from "./view.js";

/** @import { Area } from "./areas.js" */
/** @import { Atlas } from "./atlas.js" */

/** @typedef {{ place: number, area?: Area }} Target What a point of the screen stands for. */

export class Scene {
  /** @type {Area | null} The open area. */
  area = null;
  /** @type {((place: number) => string) | null} A layer's colours. */
  colourOf = null;
  /** @type {((place: number) => boolean) | null} A layer's filter. */
  isKept = null;
  /** @type {number[]} The chosen place, and those on its way up. */
  way = [];
  /** @type {number[]} */
  similar = [];
  /** @type {number[]} The places that have a mark in the sharp picture. */
  dots = [];
  /** Called when the view has come to rest. */
  onRest = () => {};
  /** @type {number | undefined} When land with names was first drawn. */
  firstPictureAt;
  /** @type {Painted | undefined} A rough picture of the whole map. */
  backdrop;
  /** @type {Painted | undefined} */
  sharp;
  /** @type {{ painted: Painted, until: number } | null} */
  fading = null;
  isStale = false;
  isRestyling = false;
  turn = 0;
  frame = 0;
  rest = 0;
  namedAt = 0;
  namings = 0;

  /** @param {Atlas} atlas @param {HTMLElement} root */
  constructor(atlas, root) {
    /** @type {HTMLCanvasElement} */
    const canvas = part(root, "canvas");
    this.atlas = atlas;
    this.root = root;
    this.canvas = canvas;
    this.context = penOf(canvas, { alpha: false });
    this.serif = getComputedStyle(root).getPropertyValue("--serif");
    this.index = new SpatialIndex(atlas);
    this.areas = new Areas(atlas);
    this.own = ownHeights(atlas);
    this.heights = this.own;
    this.paintGround = groundPainter(atlas, this.index, this.own);
    this.names = new Names(this);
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
    return (/** @type {number} */ place) =>
      heights.isPresent(place) && (!isKept || isKept(place)) && (!area || areas.holds(area, place));
  }

  get look() {
    return { heights: this.heights, area: this.area, isPlain: this.colourOf !== null };
  }

  /**
   * Takes other heights, another open area, or another layer. The new picture fades in.
   * @param {Partial<Pick<Scene, "heights" | "area" | "colourOf" | "isKept">>} changes
   */
  restyle(changes) {
    Object.assign(this, changes, { isStale: true });
    // A slider that is dragged leaves no time for a sharp picture.
    if (this.isRestyling) this.show(finished(this.paintView(0.4)));
    this.isRestyling = true;
    this.moved(0);
  }

  /** @param {number[]} way @param {number[]} similar */
  setChoice(way, similar) {
    Object.assign(this, { way, similar });
    this.redraw();
    return this.rename();
  }

  moved(wait = 90) {
    this.root.ariaBusy = "true";
    this.turn++;
    if (this.isStale && wait) this.paintBackdrop();
    this.redraw();
    if (performance.now() > this.namedAt + 250) this.rename();
    clearTimeout(this.rest);
    this.rest = setTimeout(() => (this.view.flight ? this.moved() : this.sharpen()), wait);
  }

  async rename() {
    const asked = ++this.namings;
    this.namedAt = performance.now();
    const labels = await labelsInView(this);
    if (asked !== this.namings) return;
    this.names.place(labels, this.covered());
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

  /**
   * Paints the view, with this many pixels for one of the page's.
   * @param {number} density
   */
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
        this.isRestyling = false;
        this.root.ariaBusy = "false";
        return;
      }
      if (performance.now() < until) continue;
      await new Promise((resume) => setTimeout(resume));
      until = performance.now() + 30;
    }
  }

  /** @param {Painted & { dots: number[] }} painted */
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
    for (const painted of [this.backdrop, this.sharp]) if (painted) this.drawPicture(context, painted);
    const left = this.fading ? (this.fading.until - performance.now()) / 400 : 0;
    if (this.fading && left > 0) {
      context.globalAlpha = left;
      this.drawPicture(context, this.fading.painted);
      context.globalAlpha = 1;
      this.redraw();
    }
    this.names.place(this.names.placed, this.covered());
    this.drawMarks(context);
    if (this.names.placed.length) this.firstPictureAt ??= performance.now();
  }

  /** @param {CanvasRenderingContext2D} context @param {Painted} painted */
  drawPicture(context, { picture, left, top, across, down }) {
    const { view } = this;
    context.drawImage(picture, view.screenX(left), view.screenY(top), across * view.scale, down * view.scale);
  }

  /** @param {CanvasRenderingContext2D} context */
  drawMarks(context) {
    Object.assign(context, { lineJoin: "round", lineCap: "round", textBaseline: "middle" });
    if (this.way.length) this.drawChoice(context);
    this.names.draw(context);
  }

  // Returns the boxes of the controls that lie on the map.
  covered() {
    const origin = this.canvas.getBoundingClientRect();
    return [...this.root.querySelectorAll(".tools, .card:not([hidden])")]
      .map((control) => control.getBoundingClientRect())
      .map(({ left, right, top, bottom }) => ({
        left: left - origin.left,
        right: right - origin.left,
        top: top - origin.top,
        bottom: bottom - origin.top,
      }));
  }

  /**
   * Draws lines to the most similar places, and the way over the key col.
   * @param {CanvasRenderingContext2D} context
   */
  drawChoice(context) {
    const { view, way, similar } = this;
    /** @param {string} strokeStyle @param {number} lineWidth @param {number[]} dashes */
    function stroke(strokeStyle, lineWidth, dashes = []) {
      Object.assign(context, { strokeStyle, lineWidth }).setLineDash(dashes);
      context.stroke();
      context.setLineDash([]);
    }
    /** @param {Point} from @param {Point} to */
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
    for (let leg = 1; leg < way.length; leg++) bend(view.at(way[leg - 1]), view.at(way[leg]));
    stroke("#fffdf7dd", 6);
    stroke("#b3261e", 2.6, [7, 6]);
    for (const place of way) {
      traceMark(context, ...view.at(place), place === way[0] ? 10 : 7, false);
      stroke("#fffdf7dd", 5);
      stroke("#b3261e", 2.2);
    }
  }

  /**
   * Returns the name at this point of the screen, or else the nearest mark within reach, or null.
   * @param {number} x
   * @param {number} y
   * @returns {Target | null}
   */
  targetAt(x, y, reach = 12, among = this.dots) {
    const {
      names: { placed },
      view,
      atlas,
    } = this;
    const named = placed.find(({ box }) => isInside(box, x, y));
    if (named) return named;
    /** @type {Target | null} */
    let nearest = null;
    /** @param {number} place @param {number} lead */
    function consider(place, lead) {
      const distance =
        Math.sqrt((view.screenX(atlas.x[place]) - x) ** 2 + (view.screenY(atlas.y[place]) - y) ** 2) - lead;
      if (distance < reach) [nearest, reach] = [{ place }, distance];
    }
    for (const { place, area } of placed) if (!area) consider(place, 5);
    for (const place of [...this.company, ...among]) consider(place, 0);
    return nearest;
  }
}

/**
 * Returns what a generator does, without its pauses.
 * @template Result
 * @param {Generator<unknown, Result>} steps
 */
export function finished(steps) {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

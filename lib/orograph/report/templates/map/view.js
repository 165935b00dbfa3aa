// What part of the map is on the screen: its middle in cells, and the pixels for a cell.

import { clamp, padded } from "../numbers.js";

/** @import { Atlas } from "./atlas.js" */

/** @typedef {{ x: number, y: number, scale: number }} Viewpoint */

export class View {
  x = 0;
  y = 0;
  scale = 1;
  /** The view of the whole map. */
  home = { x: 0, y: 0, scale: 1 };
  // In pixels.
  width = 0;
  height = 0;
  /** The animation frame that a flight is waiting for, or 0. */
  flight = 0;

  /** @param {Atlas} atlas @param {HTMLCanvasElement} canvas @param {() => void} onChange */
  constructor(atlas, canvas, onChange) {
    this.atlas = atlas;
    this.canvas = canvas;
    this.onChange = onChange;
  }

  resize() {
    const wasWhole = this.isHome;
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight].map((side) => Math.max(side, 60));
    if (width === this.width && height === this.height) return;
    Object.assign(this, { width, height });
    const margin = this.width < 600 ? 6 : 22;
    this.home = this.framing(
      this.atlas.shores,
      { left: margin, right: margin, top: margin, bottom: margin },
      (2 * this.width) / this.atlas.columns,
    );
    if (this.flight) this.onChange();
    else this.set(wasWhole ? this.home : this);
  }

  get zoom() {
    return this.scale / this.home.scale;
  }

  get isWhole() {
    return this.zoom < 1.001;
  }

  get isHome() {
    return this.scale === this.home.scale && this.x === this.home.x && this.y === this.home.y;
  }

  // In cells.
  get box() {
    return padded(
      { left: this.x, right: this.x, top: this.y, bottom: this.y },
      this.width / 2 / this.scale,
      this.height / 2 / this.scale,
    );
  }

  /** @param {number} x */
  screenX(x) {
    return (x - this.x) * this.scale + this.width / 2;
  }

  /** @param {number} y */
  screenY(y) {
    return (y - this.y) * this.scale + this.height / 2;
  }

  /** @param {number} place @returns {Point} */
  at(place) {
    return [this.screenX(this.atlas.x[place]), this.screenY(this.atlas.y[place])];
  }

  /**
   * Returns the view that shows a box within these margins, at no more than this scale.
   * @param {Box} box
   * @param {Box} margin
   * @param {number} most
   */
  framing(box, margin, most) {
    const [across, down] = [this.width - margin.left - margin.right, this.height - margin.top - margin.bottom];
    const fitting = Math.min(across / (box.right - box.left), down / (box.bottom - box.top), most);
    const scale = Math.max(fitting, 0.05);
    const x = (box.left + box.right + (margin.right - margin.left) / scale) / 2;
    return { x, y: (box.top + box.bottom + (margin.bottom - margin.top) / scale) / 2, scale };
  }

  /** @param {number} scale */
  allowed(scale) {
    return clamp(scale, this.home.scale * 0.4, Math.max(this.home.scale * 8, 600 / this.atlas.spacing));
  }

  /** @param {Viewpoint} viewpoint */
  set({ x, y, scale }) {
    cancelAnimationFrame(this.flight);
    this.flight = 0;
    Object.assign(this, {
      x: clamp(x, 0, this.atlas.columns),
      y: clamp(y, 0, this.atlas.rows),
      scale: this.allowed(scale),
    });
    this.onChange();
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    this.set({ x: this.x - right / this.scale, y: this.y - down / this.scale, scale: this.scale });
  }

  /**
   * Returns the view in which the land under this point of the screen has stayed there.
   * @param {number} times
   */
  zoomed(times, left = this.width / 2, top = this.height / 2) {
    const scale = clamp(this.scale * times, Math.min(this.scale, this.home.scale), this.allowed(Infinity));
    const shift = 1 / this.scale - 1 / scale;
    return { x: this.x + (left - this.width / 2) * shift, y: this.y + (top - this.height / 2) * shift, scale };
  }

  /**
   * Moves to a view. On a long way it rises first, so that the reader keeps their bearings.
   * @param {Viewpoint} to
   */
  fly(to, milliseconds = 900) {
    if (isStill()) return this.set(to);
    // The whole map may change its size on the way, as when a legend appears.
    const isHomeward = to === this.home;
    const [{ x, y, scale }, began] = [this, performance.now()];
    const rise = Math.log(Math.max((Math.hypot(to.x - x, to.y - y) * Math.min(scale, to.scale)) / this.width, 1));
    const step = () => {
      const time = Math.min((performance.now() - began) / milliseconds, 1);
      const part = time * time * (3 - 2 * time);
      const now = scale * (to.scale / scale) ** part * Math.exp(-4 * rise * part * (1 - part));
      this.set(
        time < 1 ? { x: x + (to.x - x) * part, y: y + (to.y - y) * part, scale: now } : isHomeward ? this.home : to,
      );
      if (time < 1) this.flight = requestAnimationFrame(step);
    };
    step();
  }
}

export function isStill() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

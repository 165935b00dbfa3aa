// The page's state after the # of its address, so that a link, a reload and Back all keep it.

import { clamp } from "./atlas.js";

export class Address {
  constructor() {
    this.listeners = [];
    this.keys = new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");
    addEventListener("popstate", () => {
      if (location.hash && !location.hash.includes("=")) return; // A link to a part of the page.
      this.keys = new URLSearchParams(location.hash.slice(1));
      this.listeners.forEach((listener) => listener());
    });
  }

  get(key) {
    return this.keys.get(key);
  }

  set(key, value) {
    this.change({ [key]: value }, false);
  }

  // A key that is null goes. With `isStep`, Back undoes the change.
  change(values, isStep) {
    const before = this.keys.toString();
    for (const [key, value] of Object.entries(values)) {
      if (value === null) this.keys.delete(key);
      else this.keys.set(key, value);
    }
    if (this.keys.toString() === before) return;
    const hash = this.keys.toString().replace(/%2C|%2F/g, decodeURIComponent);
    try {
      history[isStep ? "pushState" : "replaceState"](null, "", `${location.href.split("#")[0]}#${hash}`);
    } catch (error) {
      if (error.name !== "SecurityError") throw error; // A frame in a notebook has no address of its own.
    }
  }

  // Called when the reader goes Back or Forward, or edits the address.
  listen(listener) {
    this.listeners.push(listener);
  }
}

// A view in the units of the table `places`: its middle, and its width.
export function viewAsText(view) {
  const { left, top, step } = view.atlas.units;
  const side = (view.width / view.scale) * step;
  const decimals = clamp(Math.ceil(3.3 - Math.log10(side)), 0, 8);
  return view.isHome
    ? null
    : [left + view.x * step, top - view.y * step, side].map((number) => number.toFixed(decimals)).join();
}

export function viewFromText(view, text) {
  const { left, top, step } = view.atlas.units;
  const [x, y, side] = (text ?? "").split(",").map(Number);
  if (![x, y, side].every(Number.isFinite) || side <= 0) return view.home;
  return { x: (x - left) / step, y: (top - y) / step, scale: (view.width / side) * step };
}

// Mouse, fingers and keys on the map.

import { clamp } from "../numbers.js";
import { page } from "../page.js";

/** @import { Scene, Target } from "./scene.js" */

export const DOUBLE_TAP = 450; // In milliseconds.

/**
 * @param {Scene} scene
 * @param {{ choose(target: Target | null): void, zoomTo(place: number | null, x: number, y: number): void }} actions
 */
export function followGestures(scene, { choose, zoomTo }) {
  const { canvas, view } = scene;
  /** @type {Map<number, { x: number, y: number }>} */
  const pointers = new Map();
  /**
   * @type {{ x: number, y: number, timeStamp: number, target: Target | null } | null} A tap that a second may follow.
   */
  let tap = null;
  /** @type {Target | null} */
  let hovered = null;
  let travelled = 0;

  function grip() {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  /** @param {Target | null} target */
  async function hover(target) {
    if (target?.place === hovered?.place && target?.area === hovered?.area) return;
    hovered = target;
    canvas.style.cursor = target ? "pointer" : "";
    const name = target ? (target.area?.about ?? (await page.nameOf(scene.atlas.subjectAt(target.place)))) : "";
    if (target === hovered) canvas.title = name;
  }

  canvas.onpointerdown = ({ pointerId, offsetX: x, offsetY: y, button }) => {
    if (button) return;
    travelled = pointers.size ? Infinity : 0;
    pointers.set(pointerId, { x, y });
    canvas.setPointerCapture(pointerId);
  };
  canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
    if (!pointers.has(pointerId)) return hover(scene.targetAt(x, y));
    const before = grip();
    pointers.set(pointerId, { x, y });
    const now = grip();
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    view.pan(now.x - before.x, now.y - before.y);
    if (before.span && now.span) view.set(view.zoomed(now.span / before.span, now.x, now.y));
  };
  canvas.onpointerup = ({ pointerId, offsetX: x, offsetY: y, timeStamp, pointerType }) => {
    const reach = pointerType === "touch" ? 22 : 12;
    if (!pointers.delete(pointerId) || travelled >= reach / 2) return;
    const first =
      tap && timeStamp - tap.timeStamp < DOUBLE_TAP && Math.hypot(x - tap.x, y - tap.y) < reach ? tap : null;
    tap = first ? null : { x, y, timeStamp, target: scene.targetAt(x, y, reach) };
    if (tap) choose(tap.target);
    else zoomTo(first?.target && !first.target.area ? first.target.place : null, x, y);
  };
  canvas.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
  // Or the browser follows a tap with a click, on the card that the tap has just opened.
  canvas.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());

  /**
   * The map fills the window, so the wheel scrolls the page where it cannot zoom, or the page is scrolled.
   * @param {WheelEvent} event
   */
  function wheel(event) {
    if (!event.ctrlKey && (scrollY > 0 || (event.deltaY > 0 && view.isWhole))) return;
    event.preventDefault();
    const turn = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    view.set(view.zoomed(Math.exp(-clamp(turn, -300, 300) / 400), event.offsetX, event.offsetY));
  }
  canvas.addEventListener("wheel", wheel, { passive: false });

  /** @type {Record<string, () => unknown>} */
  const keys = {
    ArrowLeft: () => view.pan(80, 0),
    ArrowRight: () => view.pan(-80, 0),
    ArrowUp: () => view.pan(0, 80),
    ArrowDown: () => view.pan(0, -80),
    "+": () => view.set(view.zoomed(1.5)),
    "=": () => view.set(view.zoomed(1.5)),
    "-": () => view.set(view.zoomed(1 / 1.5)),
    Home: () => view.fly(view.home),
    Enter: () => choose(scene.targetAt(view.width / 2, view.height / 2, Infinity, [])),
  };
  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  };
}

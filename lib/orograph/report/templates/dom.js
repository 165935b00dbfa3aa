// Helpers that make and find elements. Users' text reaches the page only as text nodes, never as markup.

/**
 * Returns a new element with these properties and children.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<Omit<HTMLElementTagNameMap[Tag], "style">> & { style?: string }} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties).append(...children);
  return made;
}

/** @param {string} text @param {string} className @param {() => unknown} onclick */
export function button(text, className, onclick) {
  return element("button", { className, onclick }, text);
}

/**
 * Returns an element that the template is known to have.
 * @template {Element} [Found=HTMLElement]
 * @param {ParentNode} root
 * @param {string} selector
 * @returns {Found}
 */
export function part(root, selector) {
  const found = root.querySelector(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return /** @type {Found} */ (found);
}

/** @param {HTMLCanvasElement} canvas @param {CanvasRenderingContext2DSettings} [settings] */
export function penOf(canvas, settings) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", settings));
}

/**
 * Returns a function that draws what `prepare` gives, unless a later call has overtaken it.
 * @template {unknown[]} Given
 * @template Prepared
 * @param {(...given: Given) => Promise<Prepared>} prepare
 * @param {(prepared: Prepared, ...given: Given) => unknown} draw
 * @returns {(...given: Given) => Promise<void>}
 */
export function latest(prepare, draw) {
  let turn = 0;
  return async (...given) => {
    const own = ++turn;
    const prepared = await prepare(...given);
    if (own === turn) await draw(prepared, ...given);
  };
}

/**
 * Gives a button a key, by which the focus finds it again when its box is drawn anew.
 * @param {string} key
 * @param {HTMLButtonElement} made
 */
export function keyed(key, made) {
  made.dataset.key = key;
  return made;
}

/**
 * Replaces a box's content. The focus stays on the button with the same key, or else at the same
 * place among the buttons, or else on the box. Returns the button that got it, if any.
 * @param {HTMLElement} box
 * @param {(Node | string)[]} children
 */
export function redraw(box, children) {
  const focused = /** @type {HTMLButtonElement} */ (document.activeElement);
  const hadFocus = box.contains(focused);
  const place = [...box.querySelectorAll("button")].indexOf(focused);
  box.replaceChildren(...children);
  if (!hadFocus) return undefined;
  const buttons = [...box.querySelectorAll("button")];
  const { key } = focused.dataset;
  const heir =
    buttons.find(({ dataset }) => key && dataset.key === key) ?? buttons[Math.min(place, buttons.length - 1)];
  if (!heir) box.tabIndex = -1;
  (heir ?? box).focus({ preventScroll: true });
  return heir;
}

/**
 * Redraws a box that has many buttons. They make one Tab stop, and the arrow keys move among them.
 * @param {HTMLElement} box
 * @param {(Node | string)[]} children
 */
export function refill(box, ...children) {
  const stop =
    redraw(box, children) ??
    box.querySelector(".chosen.name, .chosen .name") ??
    box.querySelector(".name") ??
    box.querySelector("button");
  for (const one of box.querySelectorAll("button")) one.tabIndex = one === stop ? 0 : -1;
  box.onkeydown = (event) => followArrows(box, event);
}

/**
 * Moves the focus: up and down from name to name, and left and right through all buttons.
 * @param {HTMLElement} box
 * @param {KeyboardEvent} event
 */
function followArrows(box, event) {
  const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
  if (!step) return;
  const isVertical = ["ArrowDown", "ArrowUp"].includes(event.key);
  const buttons = [...box.querySelectorAll("button")];
  const focused = /** @type {HTMLButtonElement} */ (event.target);
  const at = buttons.indexOf(focused);
  const onward = step > 0 ? buttons.slice(at + 1) : buttons.slice(0, at).reverse();
  const next = (isVertical && onward.find((one) => one.matches(".name"))) || onward[0];
  if (!next) return;
  event.preventDefault();
  [focused.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
}

/**
 * Moves the focus to a line that has just been added to a list, or to its first button.
 * @param {HTMLElement | undefined} line
 */
export function focusLine(line) {
  const target = line?.querySelector("button") ?? line;
  if (!target) return;
  if (target === line) target.tabIndex = -1;
  target.focus({ preventScroll: true });
}

/**
 * Scrolls to the result of a choice, unless that would take a keyboard's user from the button that has the focus.
 * @param {HTMLElement} box
 */
export function showResult(box) {
  if (!document.activeElement?.matches("button:focus-visible")) box.scrollIntoView({ block: "nearest" });
}

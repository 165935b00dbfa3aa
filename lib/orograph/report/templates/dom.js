// Users' text reaches the page only as text nodes, never as markup.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text, className, onclick) {
  return element("button", { className, onclick }, text);
}

// Draws what `prepare` gives, unless a later call has overtaken it.
export function latest(prepare, draw) {
  let turn = 0;
  return async (...given) => {
    const own = ++turn;
    const prepared = await prepare(...given);
    if (own === turn) draw(prepared, ...given);
  };
}

// Replaces a box's content. All its buttons make one Tab stop, and the focus stays on the button with the same key.
export function refill(box, ...children) {
  const focused = box.contains(document.activeElement) ? document.activeElement.dataset.key : null;
  box.replaceChildren(...children);
  const buttons = [...box.querySelectorAll("button")];
  const stop =
    buttons.find(({ dataset }) => focused && dataset.key === focused) ??
    box.querySelector(".chosen.name, .chosen .name") ??
    box.querySelector(".name") ??
    buttons[0];
  buttons.forEach((one) => (one.tabIndex = one === stop ? 0 : -1));
  if (focused !== null) stop?.focus({ preventScroll: true });
  box.onkeydown = followArrows;
}

// Up and down go from name to name, and left and right through all buttons.
function followArrows(event) {
  const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
  if (!step) return;
  const isVertical = ["ArrowDown", "ArrowUp"].includes(event.key);
  const buttons = [...event.currentTarget.querySelectorAll("button")];
  const at = buttons.indexOf(event.target);
  const onward = step > 0 ? buttons.slice(at + 1) : buttons.slice(0, at).reverse();
  const next = (isVertical && onward.find((one) => one.matches(".name"))) || onward[0];
  if (!next) return;
  event.preventDefault();
  [event.target.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
}

export function keyed(key, made) {
  made.dataset.key = key;
  return made;
}

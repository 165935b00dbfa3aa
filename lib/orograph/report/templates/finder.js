// The search box. Typing only fills its list: nothing else on the page changes before Enter or a click.

import { element, latest, part } from "./dom.js";
import { clamp } from "./numbers.js";
import { page } from "./page.js";
import { resultsFor } from "./results.js";
import { cellText } from "./text.js";

/** @import { Detail, Option } from "./results.js" */

const [FIRST_MATCHES, MORE_MATCHES] = [8, 300];

/**
 * @param {HTMLElement} box It has an input and a list.
 * @param {Source} source
 * @param {Detail} detailOf
 */
export function showFinder(box, source, detailOf) {
  /** @type {HTMLInputElement} */
  const input = part(box, "input");
  const list = part(box, "ul");
  /** @type {{ line: HTMLElement, take: () => unknown }[]} */
  let options = [];
  let [active, searching, isTextOld] = [-1, Promise.resolve(), false];
  Object.assign(list, { id: `${input.id}-matches`, role: "listbox", ariaLabel: "Matches", tabIndex: -1 });
  Object.assign(input, { role: "combobox", ariaExpanded: false, autocomplete: "off", spellcheck: false });
  input.setAttribute("aria-controls", list.id);

  /** @param {boolean} isOpen */
  function open(isOpen) {
    list.hidden = !isOpen;
    input.ariaExpanded = String(isOpen);
  }

  /** @param {Option} option */
  function take(option) {
    open(false);
    isTextOld = true;
    input.select(); // So that the next name replaces this one.
    if (matchMedia("(pointer: coarse)").matches) input.blur(); // Or the keyboard hides the result.
    option.go(source);
  }

  /** @param {number} place */
  function mark(place) {
    active = place;
    for (const [at, { line }] of options.entries()) line.ariaSelected = String(at === active);
    const line = options[active]?.line;
    input.setAttribute("aria-activedescendant", line?.id ?? "");
    if (line)
      list.scrollTop = clamp(list.scrollTop, line.offsetTop + line.offsetHeight - list.clientHeight, line.offsetTop);
  }

  /** @param {() => unknown} onclick @param {(Node | string)[]} content */
  function optionLine(onclick, ...content) {
    const line = element("li", { id: `${list.id}-${options.length}`, role: "option", onclick }, ...content);
    options.push({ line, take: onclick });
    return line;
  }

  /**
   * @param {string} typed
   * @param {number} most
   * @param {number} _listed How many the reader has seen already.
   */
  const lookUp = (typed, most, _listed) => resultsFor(typed, most, detailOf);
  const search = latest(lookUp, ({ lines, afterMatches, count, unlisted, forEnter }, typed, most, listed) => {
    options = [];
    const made = lines.flatMap((line, at) => {
      const own =
        typeof line === "string"
          ? element("li", { className: "remark", role: "status" }, line)
          : optionLine(() => take(line), line.name, element("small", {}, line.detail));
      if (at !== afterMatches - 1 || !unlisted) return [own];
      const label = unlisted <= MORE_MATCHES ? `Show all ${cellText(count)}` : `Show ${MORE_MATCHES} more`;
      return [
        own,
        optionLine(() => search(typed, most + MORE_MATCHES, most), element("span", { className: "more" }, label)),
      ];
    });
    list.replaceChildren(...made);
    open(typed.trim() !== "" && document.activeElement === input);
    if (!listed) list.scrollTop = 0;
    mark(listed || (forEnter ? 0 : -1));
  });

  input.onfocus = () => {
    page.search.prepare();
    input.select();
  };
  input.onclick = () => {
    if (isTextOld) input.select();
    isTextOld = false;
    open(input.value.trim() !== "");
  };
  input.oninput = () => {
    isTextOld = false;
    searching = search(input.value, FIRST_MATCHES, 0);
  };
  input.onkeydown = async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && options.length) {
      event.preventDefault();
      open(true);
      mark(active < 0 ? 0 : (active + step + options.length) % options.length);
    } else if (event.key === "Escape" && !list.hidden) {
      event.preventDefault();
      event.stopPropagation();
      open(false);
    } else if (event.key === "Enter" && !event.isComposing) {
      await searching;
      options[active]?.take();
    }
  };
  input.onblur = () => {
    isTextOld = true;
    open(false);
  };
  list.onmousedown = (event) => event.preventDefault(); // The box keeps the focus, and so the list stays for the click.
}

// Tells the reader when the address asks for something that this page does not have.

import { element, part } from "./dom.js";
import { state } from "./state.js";
import { shortened } from "./text.js";

/** @type {Map<string, string>} */
const notices = new Map();

/**
 * Shows a sentence about a key of the address, or with null takes it away. Dismissing it removes the key.
 * @param {string} key
 * @param {string | null} sentence
 */
export function notice(key, sentence) {
  if ((notices.get(key) ?? null) === sentence) return;
  if (sentence === null) notices.delete(key);
  else notices.set(key, sentence);
  const lines = [...notices].sort().map(([name, text]) => {
    const dismiss = element("button", { ariaLabel: "Dismiss", onclick: () => state.change({ [name]: null }) }, "×");
    return element("p", {}, element("span", {}, shortened(text, 240)), dismiss);
  });
  part(document, "#notices").replaceChildren(...lines);
}

// Makes a search box of the input and the list in `box`. `detail` gives the small text under a name.

import { element, latest } from "./dom.js";
import { page } from "./page.js";
import { cellText } from "./sentences.js";

export function showFinder(box, { detail = async () => "", source = "finder" } = {}) {
  const [input, list] = ["input", "ul"].map((part) => box.querySelector(part));
  let [found, active, searching] = [[], 0, null];
  list.id ||= `${input.id || source}-matches`;
  Object.assign(list, { role: "listbox", ariaLabel: "Matches" });
  Object.assign(input, { role: "combobox", ariaExpanded: false, autocomplete: "off", spellcheck: false });
  input.setAttribute("aria-controls", list.id);

  function open(isOpen) {
    list.hidden = !isOpen;
    input.ariaExpanded = isOpen;
  }

  function go(option) {
    open(false);
    input.value = option.name;
    if (matchMedia("(pointer: coarse)").matches) input.blur(); // Or the keyboard hides the result.
    page.choose(option, source);
  }

  function mark(place) {
    active = place;
    list.querySelectorAll("[role=option]").forEach((line, at) => (line.ariaSelected = at === active));
    input.setAttribute("aria-activedescendant", found[active] ? `${list.id}-${active}` : "");
  }

  async function lookUp(typed) {
    const { matches, near } = await page.find(typed);
    const described = async (one) => ({
      ...one,
      name: cellText(await page.store(one.store).cell("name", one.row)),
      detail: await detail(one),
    });
    return { isFound: matches.length > 0, options: await Promise.all([...matches, ...near].map(described)) };
  }

  function absence() {
    const lacking = page.search.stores
      .filter(({ lacks }) => lacks)
      .map(({ lacks, noun }) => `${cellText(lacks)} ${noun}`);
    const limit = lacking.length ? ` This page lacks ${lacking.join(" and ")}; orograph explain knows them all.` : "";
    return element(
      "li",
      { className: "absent", role: "status" },
      `Not found.${limit}${found.length ? " Near spellings:" : ""}`,
    );
  }

  const search = latest(lookUp, ({ isFound, options }, typed) => {
    found = options;
    const lines = found.map((option, at) =>
      element(
        "li",
        { id: `${list.id}-${at}`, role: "option", onclick: () => go(option) },
        option.name,
        element("small", {}, option.detail),
      ),
    );
    list.replaceChildren(...(isFound ? [] : [absence()]), ...lines);
    mark(isFound ? 0 : -1); // Enter must not take a guess for the name.
    open(typed.trim() !== "");
    if (!isFound && typed.trim()) page.choose(null, source);
  });

  input.onfocus = () => page.search.prepare();
  input.oninput = () => (searching = search(input.value));
  input.onkeydown = async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && found.length) {
      event.preventDefault();
      open(true);
      mark(active < 0 ? 0 : (active + step + found.length) % found.length);
    } else if (event.key === "Enter") {
      await searching;
      if (found[active]) go(found[active]);
    }
  };
  input.onblur = () => open(false);
  list.onmousedown = (event) => event.preventDefault(); // The box keeps the focus, and so the list stays for the click.
}

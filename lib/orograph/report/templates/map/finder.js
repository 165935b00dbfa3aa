// The map's search box. Whole names come first, then beginnings, and within each the more important.
function showFinder(atlas, root, visit) {
  const MOST = 7;
  const [input, list] = [".finder input", ".finder ul"].map((part) => root.querySelector(part));
  let [names, found, active] = [null, [], 0];

  function matches(query) {
    names ??= atlas.name.map(folded);
    const quality = (place) => (names[place] === query ? 0 : ` ${names[place]}`.includes(` ${query}`) ? 1 : 2);
    const all = atlas.all.filter((place) => names[place].includes(query));
    return [0, 1, 2].flatMap((wanted) => all.filter((place) => quality(place) === wanted).slice(0, MOST)).slice(0, MOST);
  }

  function open(isOpen) {
    list.hidden = !isOpen;
    input.ariaExpanded = isOpen;
  }

  function go(place) {
    open(false);
    input.value = atlas.name[place];
    if (matchMedia("(pointer: coarse)").matches) input.blur(); // Or the keyboard hides the map.
    visit(place);
  }

  function draw() {
    const options = found.map((place, at) => {
      const region = element("small", {}, atlas.regions[atlas.region[place]].name);
      return element("li", { id: `map-match-${at}`, role: "option", ariaSelected: at === active, onclick: () => go(place) }, atlas.name[place], region);
    });
    list.replaceChildren(...(found.length ? options : [element("li", {}, `None of the map's ${atlas.all.length.toLocaleString("en")} places`)]));
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
    open(input.value.trim() !== "");
  }

  input.oninput = () => {
    const query = folded(input.value.trim());
    [found, active] = [query ? matches(query) : [], 0];
    draw();
  };
  input.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!found.length) return;
    if (event.key === "Enter") go(found[active]);
    if (!step) return;
    event.preventDefault();
    active = (active + step + found.length) % found.length;
    draw();
  };
  input.onblur = () => open(false);
  list.onmousedown = (event) => event.preventDefault(); // The box keeps the focus, and so the list stays for the click.
}

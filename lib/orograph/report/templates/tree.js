// A tree that folds. A row that the slider hides hands its children to its nearest kept ancestor.
function showTree(rows) {
  const [FIRST_OPENED, PAGE, DEEPEST] = [12, 8, 60];
  const box = rows.root.querySelector(".tree");
  const opened = new Set();
  const shown = new Map(); // By parent: how many children.
  let parent, children;

  function reveal(row) {
    for (let depth = 0; parent.has(row) && depth < DEEPEST; depth++, row = parent.get(row)) {
      const above = parent.get(row);
      opened.add(above);
      shown.set(above, Math.max(shown.get(above) ?? PAGE, children.get(above).indexOf(row) + 1));
    }
  }

  function hang() {
    const kept = new Set(rows.query ? rows.matches() : rows.all.filter((row) => rows.isKept(row)));
    rows.data.tree.absent?.forEach((row) => kept.delete(row));
    const wanted = [...kept].slice(0, FIRST_OPENED);
    const above = (row) => rows.ancestor(row, (other) => rows.isKept(other));
    for (const row of kept) if (above(row) !== null) kept.add(above(row));
    parent = new Map([...kept].sort((a, b) => a - b).map((row) => [row, above(row)]));
    children = new Map([[null, []]]);
    for (const row of parent.keys()) children.set(row, []);
    for (const [row, over] of parent) children.get(over).push(row);
    wanted.forEach(reveal);
  }

  function branch(row, depth) {
    const below = children.get(row);
    const isOpen = opened.has(row) && depth < DEEPEST;
    const toggle = () => {
      if (!opened.delete(row)) opened.add(row);
      draw(`.fold[data-row="${row}"]`);
    };
    const fold = below.length ? button(isOpen ? "▾" : "▸", "fold", toggle) : element("span", { className: "fold" });
    if (below.length) Object.assign(fold, { ariaExpanded: isOpen, ariaLabel: `Rows under ${rows.name(row)}` });
    const name = button(rows.name(row), row === rows.chosen ? "name chosen" : "name", () => rows.choose(row));
    fold.dataset.row = name.dataset.row = row;
    const value = element("small", {}, rows.cells[row][rows.data.sliderColumn] ?? "");
    return element("li", {}, fold, name, value, ...(isOpen && below.length ? [list(row, depth + 1)] : []));
  }

  function list(above, depth) {
    const [below, most] = [children.get(above), shown.get(above) ?? PAGE];
    const items = below.slice(0, most).map((row) => branch(row, depth));
    const showMore = () => {
      shown.set(above, most * 5);
      draw(`.name[data-row="${below[most]}"]`);
    };
    if (below.length > most) {
      const more = button(`${(below.length - most).toLocaleString("en")} more`, "more", showMore);
      items.push(element("li", {}, element("span", { className: "fold" }), more));
    }
    return element("ul", {}, ...items);
  }

  function draw(focused) {
    box.replaceChildren(list(null, 0));
    if (focused) box.querySelector(focused)?.focus();
  }

  rows.listen((change) => {
    if (change === "filter") hang();
    if (change === "choice") reveal(rows.chosen);
    draw(box.contains(document.activeElement) && `.name[data-row="${rows.chosen}"]`);
    const top = box.querySelector(".chosen")?.getBoundingClientRect().top - box.getBoundingClientRect().top;
    if (top < 0 || top > box.clientHeight - 20) box.scrollTop += top - box.clientHeight / 2;
  });
}

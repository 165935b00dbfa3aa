// The card on the map, which tells of a place or of the regions.
function mapCard(atlas, root, { visit, visitRegion, close }) {
  const MOST_REGIONS = 100;
  const box = root.querySelector(".card");

  function line(region, text, detail, onclick) {
    const chip = element("i");
    chip.style.background = atlas.regions[region].tint;
    return element("li", {}, element("button", { onclick }, chip, text, element("small", {}, detail)));
  }

  const placeLine = (place, detail) => line(atlas.region[place], atlas.name[place], detail, () => visit(place));
  const regionLine = (region) => line(region, atlas.regions[region].name, atlas.regions[region].size.toLocaleString("en"), () => visitRegion(region));
  const part = (title, className, lines) => (lines.length ? [element("h3", {}, title), element("ol", { className }, ...lines)] : []);

  function show(title, ...parts) {
    const hadFocus = box.contains(document.activeElement);
    const heading = element("h2", { tabIndex: -1 }, title);
    box.replaceChildren(Object.assign(button("×", "close", close), { ariaLabel: "Close" }), heading, ...parts);
    Object.assign(box, { hidden: false, scrollTop: 0 });
    if (hadFocus) heading.focus({ preventScroll: true });
  }

  return {
    box,
    hide: () => (box.hidden = true),
    showRegions: () => show("Regions", ...part("The largest, with their sizes", "regions", atlas.regions.slice(0, MOST_REGIONS).map((_, region) => regionLine(region)))),
    showPlace(place) {
      const { sentence, keyCol, parent } = atlas.route(place);
      const way = [[keyCol, "key col"], [parent, "line parent"]].filter(([other]) => other !== null);
      show(
        atlas.name[place],
        element("p", { className: "note" }, `${root.dataset.height}: ${atlas.height[place]}`),
        ...(sentence ? [element("p", { className: "told" }, sentence)] : []),
        ...part("The way up", "way", way.map((stop) => placeLine(...stop))),
        ...part("Most similar on the map", "similar", atlas.similar[place].map((other, rank) => placeLine(other, `${atlas.similarity[place][rank] || "<1"}%`))),
        ...part("Region", "regions", [regionLine(atlas.region[place])]),
      );
    },
  };
}

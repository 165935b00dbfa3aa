// Joins the map's parts to each other, and to the rows that the skyline, the tree and the table show.
function showMap(atlas, root, rows) {
  const scene = new Scene(atlas, root);
  const { view, canvas } = scene;
  const card = mapCard(atlas, root, { visit, visitRegion, close });
  const placeOfRow = new Map(Object.keys(atlas.routes).map((place) => [atlas.route(place).row, Number(place)]));
  let chosenRow = rows.chosen;

  function choose(place) {
    scene.chosen = place;
    if (place === null) card.hide();
    else card.showPlace(place);
    scene.redraw();
    const { row } = atlas.route(place);
    if (row !== null && row !== rows.chosen && row < rows.all.length) rows.choose((chosenRow = row));
  }

  function close() {
    if (card.box.contains(document.activeElement)) canvas.focus({ preventScroll: true });
    choose(null);
  }

  // Beside the card, or on a phone above it.
  function flyTo(box) {
    const isBelow = card.box.offsetWidth > view.width / 2;
    const margin = isBelow ? { left: 50, right: 70, top: 90, bottom: card.box.offsetHeight + 30 } : { left: card.box.offsetWidth + 110, right: 130, top: 80, bottom: 80 };
    view.fly(view.framing(box, margin, Math.max(view.home.scale * 1.5, Math.sqrt(atlas.all.length) / 8)));
  }

  // A few of the similar places may lie far off, and would keep the view from closing in.
  function nearest(places, to, share) {
    const distance = (place) => Math.hypot(atlas.x[place] - atlas.x[to], atlas.y[place] - atlas.y[to]);
    return [...places].sort((a, b) => distance(a) - distance(b)).slice(0, Math.ceil(places.length * share));
  }

  function visit(place) {
    choose(place);
    const { keyCol, parent } = atlas.route(place);
    flyTo(boxOf(atlas, [place, keyCol ?? place, parent ?? place, ...nearest(atlas.similar[place], place, 0.7)]));
  }

  function visitRegion(region) {
    const members = atlas.all.filter((place) => atlas.region[place] === region);
    flyTo(boxOf(atlas, nearest(members, atlas.regions[region].summit, 0.95)));
  }

  function listRegions() {
    choose(null);
    card.showRegions();
  }

  function save() {
    element("a", { download: "map.png", href: canvas.toDataURL() }).click();
  }

  const zoom = (times) => () => view.fly(view.zoomed(times), 250);
  const tools = { in: zoom(2), out: zoom(0.5), whole: () => view.fly(view.home), regions: listRegions, save };
  for (const [name, action] of Object.entries(tools)) root.querySelector(`.tools .${name}`).onclick = action;
  root.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  followGestures(scene, choose);
  showFinder(atlas, root, visit);
  rows.listen((change) => {
    if (rows.chosen === chosenRow && (change === "filter" || atlas.route(scene.chosen).row === chosenRow)) return;
    chosenRow = rows.chosen;
    if (placeOfRow.has(chosenRow)) visit(placeOfRow.get(chosenRow));
    else choose(null);
  });
  root.scene = scene;
}

openAtlas(DATA.map).then((atlas) => showMap(atlas, document.getElementById("map"), listings[0]));

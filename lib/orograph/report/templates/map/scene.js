// Draws the map. While the view moves it stretches the last relief, and paints a sharp one at rest.
class Scene {
  constructor(atlas, root) {
    const canvas = root.querySelector("canvas");
    Object.assign(this, { atlas, root, canvas, context: canvas.getContext("2d"), chosen: null, names: [], visible: [], frame: 0, rest: 0 });
    this.paint = reliefPainter(atlas);
    this.placeNames = namePlacer(atlas, this.context, getComputedStyle(root).getPropertyValue("--serif"));
    this.view = new View(atlas, canvas, () => this.moved());
    this.backdrop = [...this.paint(0, 0, 1.5, Math.ceil(atlas.columns / 1.5), Math.ceil(atlas.rows / 1.5), 0.6)].pop();
    this.view.resize();
    new ResizeObserver(() => this.view.resize()).observe(canvas);
  }

  get density() {
    return Math.min(devicePixelRatio, 2);
  }

  moved() {
    this.root.ariaBusy = true;
    this.redraw();
    clearTimeout(this.rest);
    this.rest = setTimeout(() => (this.view.flight ? this.moved() : this.sharpen()), 90);
  }

  sharpen() {
    const { x, y, scale, width, height } = this.view;
    const pixels = [width, height].map((side) => Math.max(Math.round(side * this.density), 1));
    const painting = this.paint(x - width / 2 / scale, y - height / 2 / scale, 1 / scale / this.density, ...pixels, 0.9 * this.density);
    const goOn = () => {
      let done = null;
      for (const until = performance.now() + 30; !done && performance.now() < until; ) done = painting.next().value;
      if (!done) return (this.rest = setTimeout(goOn));
      this.sharp = done;
      this.draw();
      this.root.ariaBusy = false;
    };
    goOn();
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { atlas, canvas, context, view } = this;
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const [width, height] = [view.width, view.height].map((side) => Math.round(side * this.density));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(this.density, 0, 0, this.density, 0, 0);
    Object.assign(context, { fillStyle: `rgb(${DEEP_SEA})`, lineJoin: "round", lineCap: "round", textBaseline: "middle" });
    context.fillRect(0, 0, view.width, view.height);
    for (const { picture, left, top, across, down } of [this.backdrop, this.sharp ?? this.backdrop]) {
      context.drawImage(picture, view.screenX(left), view.screenY(top), across * view.scale, down * view.scale);
    }
    const isInside = (x, y) => x >= 0 && y >= 0 && x <= view.width && y <= view.height;
    this.visible = atlas.all.filter((place) => isInside(view.screenX(atlas.x[place]), view.screenY(atlas.y[place])));
    this.drawBorders();
    this.drawDots();
    const company = this.chosen === null ? [] : this.drawChoice();
    this.names = this.placeNames(view, this.visible, company, this.covered());
    this.names.forEach((name) => this.drawName(name, company));
  }

  // The boxes of the controls that lie on the map.
  covered() {
    const origin = this.canvas.getBoundingClientRect();
    return [...this.root.querySelectorAll(".finder input, .tools, .card:not([hidden])")]
      .map((part) => part.getBoundingClientRect())
      .map(({ left, right, top, bottom }) => ({ left: left - origin.left, right: right - origin.left, top: top - origin.top, bottom: bottom - origin.top }));
  }

  stroke(strokeStyle, lineWidth, dashes = []) {
    Object.assign(this.context, { strokeStyle, lineWidth }).setLineDash(dashes);
    this.context.stroke();
    this.context.setLineDash([]);
  }

  drawBorders() {
    const { context, view } = this;
    context.beginPath();
    for (const [x, y, toX, toY] of this.atlas.borders) {
      context.moveTo(view.screenX(x), view.screenY(y));
      context.lineTo(view.screenX(toX), view.screenY(toY));
    }
    this.stroke("#fffdf799", clamp(view.scale * 0.7, 0.7, 2));
  }

  drawDots() {
    const { atlas, context, view } = this;
    const size = clamp(Math.sqrt((view.scale * view.scale * 2500) / atlas.all.length) * 0.8, 0.45, 1.8);
    context.fillStyle = `rgb(60 48 38 / ${clamp(size * 0.4, 0.25, 0.55)})`;
    for (const place of this.visible) {
      const [x, y] = view.at(place);
      if (size < 1) context.fillRect(x - size, y - size, 2 * size, 2 * size);
      else this.disc(x, y, size).fill();
    }
  }

  disc(x, y, radius) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    return this.context;
  }

  // Lines to the most similar places, and the way over the key col. Returns the places that they touch.
  drawChoice() {
    const { atlas, context, view, chosen } = this;
    const bend = ([x, y], [toX, toY]) => {
      context.moveTo(x, y);
      context.quadraticCurveTo((x + toX) / 2 + (toY - y) / 8, (y + toY) / 2 - (toX - x) / 8, toX, toY);
    };
    context.beginPath();
    for (const other of atlas.similar[chosen]) bend(view.at(chosen), view.at(other));
    this.stroke("#fffdf7aa", 3.2);
    this.stroke("#14566b", 1.2);
    for (const other of atlas.similar[chosen]) Object.assign(this.disc(...view.at(other), 3), { fillStyle: "#14566b" }).fill();

    const { keyCol, parent } = atlas.route(chosen);
    this.way = [chosen, keyCol, parent].filter((place) => place !== null);
    context.beginPath();
    this.way.slice(1).forEach((place, leg) => bend(view.at(this.way[leg]), view.at(place)));
    this.stroke("#fffdf7dd", 6);
    this.stroke("#b3261e", 2.6, [7, 6]);
    for (const place of this.way) {
      this.disc(...view.at(place), place === chosen ? 10 : 7);
      this.stroke("#fffdf7dd", 5);
      this.stroke("#b3261e", 2.2);
    }
    return [...this.way, ...atlas.similar[chosen]];
  }

  drawName({ place, x, y, box, text, font, spacing, colour, radius }, company) {
    const { context } = this;
    const fillStyle = !company.includes(place) ? colour : this.way.includes(place) ? "#9c1c15" : "#0d4659";
    Object.assign(context, { font, letterSpacing: spacing, fillStyle });
    if (this.atlas.isMarked[place]) {
      context.beginPath();
      [[0, -1], [1, 0.75], [-1, 0.75]].forEach(([right, down]) => context.lineTo(x + right * radius, y + down * radius));
      context.closePath();
    } else this.disc(x, y, radius);
    this.stroke("#fffdf7cc", 2);
    context.fill();
    Object.assign(context, { strokeStyle: "#fffdf7c0", lineWidth: 3 });
    context.strokeText(text, box.left, (box.top + box.bottom) / 2 + 1);
    context.fillText(text, box.left, (box.top + box.bottom) / 2 + 1);
  }

  // The place whose name is at this point of the screen, or else the nearest within reach, or null.
  placeAt(x, y, reach = 12, among = this.visible) {
    const named = this.names.find(({ box }) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom);
    if (named) return named.place;
    const isNamed = new Set(this.names.map(({ place }) => place));
    let nearest = null;
    for (const place of among) {
      const [left, top] = this.view.at(place);
      const distance = Math.hypot(left - x, top - y) - (isNamed.has(place) ? 4 : 0);
      if (distance < reach) [nearest, reach] = [place, distance];
    }
    return nearest;
  }
}

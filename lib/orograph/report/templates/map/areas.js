// Continents, regions and subregions. An area is {kind, number}, with the number that its table gives it.

export class Areas {
  static KINDS = ["continent", "region", "subregion"];

  constructor(atlas) {
    this.atlas = atlas;
    const { part, parts, byHeight } = atlas;
    const [size, summit, partsBySummit] = [
      new Int32Array(parts.region.length),
      new Int32Array(parts.region.length),
      [],
    ];
    for (let at = 0; at < byHeight.length; at++) {
      const own = part[byHeight[at]];
      if (size[own]++) continue;
      summit[own] = byHeight[at];
      partsBySummit.push(own);
    }
    this.all = {};
    for (const kind of Areas.KINDS) {
      const found = new Map();
      for (const own of partsBySummit) {
        const number = parts[kind][own];
        if (!number) continue;
        if (!found.has(number)) found.set(number, { kind, number, size: 0, summit: summit[own] });
        found.get(number).size += size[own];
      }
      const largestFirst = [...found].sort(([, a], [, b]) => b.size - a.size);
      this.all[kind] = new Map(kind === "continent" && found.size < 2 ? [] : largestFirst);
    }
  }

  // The areas in which a place lies, the largest first.
  around(place) {
    const { parts, part } = this.atlas;
    return Areas.KINDS.map((kind) => this.all[kind].get(parts[kind][part[place]])).filter(Boolean);
  }

  holds({ kind, number }, place) {
    return this.atlas.parts[kind][this.atlas.part[place]] === number;
  }

  // The areas into which it divides.
  within(area) {
    const kind = Areas.KINDS[Areas.KINDS.indexOf(area.kind) + 1];
    return kind ? [...this.all[kind].values()].filter(({ summit }) => this.holds(area, summit)) : [];
  }

  // The highest first.
  members(area, most = area.size) {
    const [{ byHeight, part, parts }, found] = [this.atlas, []];
    const numbers = parts[area.kind];
    for (let at = 0; found.length < Math.min(most, area.size); at++)
      if (numbers[part[byHeight[at]]] === area.number) found.push(byHeight[at]);
    return found;
  }

  // As in the tables: its three highest places.
  async name(area) {
    area.name ??= (await this.atlas.names(this.members(area, 3))).join(", ");
    return area.name;
  }

  // Under heights that the page gave, such as those of one period, another place may be the highest.
  summitUnder(heights, { kind, number }) {
    const { part, parts } = this.atlas;
    heights.summits ??= {};
    if (!heights.summits[kind]) {
      heights.summits[kind] = [];
      for (const place of heights.ranking.order) heights.summits[kind][parts[kind][part[place]]] ??= place;
    }
    return heights.summits[kind][number];
  }

  // The areas that are at least so many cells across, the largest first.
  wide(kind, cells) {
    const found = [];
    for (const area of this.all[kind].values()) {
      if (Math.sqrt(area.size) * this.atlas.spacing < cells) break;
      if (!this.atlas.isOnIslet(area.summit)) found.push(area);
    }
    return found;
  }
}

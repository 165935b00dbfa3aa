// Where an island's vertices and their names go.

/** @typedef {{ src: number, dst: number, weight: number }} IslandLine */
/** @typedef {{ x: number, y: number, width: number }} LabelBox Its middle and its width. */

/**
 * Returns up to `most` vertices, grown from `start` along the heaviest lines. `lines` has the heaviest first.
 * @param {number} start
 * @param {IslandLine[]} lines
 * @param {number} most
 */
export function grownFrom(start, lines, most) {
  const drawn = new Set([start]);
  while (drawn.size < most) {
    const onward = lines.find(({ src, dst }) => drawn.has(src) !== drawn.has(dst));
    if (!onward) break;
    drawn.add(onward.src).add(onward.dst);
  }
  return [...drawn];
}

/**
 * Returns points whose distances are close to those in the graph, with the long axis level.
 * @param {number} count
 * @param {IslandLine[]} lines
 */
export function stressLayout(count, lines) {
  const ROUNDS = 150;
  const all = [...Array(count).keys()];
  const hops = all.map((a) => all.map((b) => (a === b ? 0 : count)));
  for (const { src, dst } of lines) hops[src][dst] = hops[dst][src] = 1;
  for (const via of all)
    for (const a of all) for (const b of all) hops[a][b] = Math.min(hops[a][b], hops[a][via] + hops[via][b]);
  // The start is each vertex's distance from a few far ones, with a nudge that parts twins.
  const farthest = (/** @type {number[]} */ ...from) =>
    all.reduce((best, a) =>
      Math.min(...from.map((b) => hops[a][b])) > Math.min(...from.map((b) => hops[best][b])) ? a : best,
    );
  const west = farthest(0);
  const east = farthest(west);
  const north = farthest(west, east);
  /** @type {Point[]} */
  const points = all.map((a) => [
    (hops[a][west] - hops[a][east]) / 2 + 0.1 * Math.cos(2.4 * a),
    hops[a][north] + 0.1 * Math.sin(2.4 * a),
  ]);
  for (let round = 0; round < ROUNDS && count > 1; round++) {
    for (const a of all) {
      let [x, y, weights] = [0, 0, 0];
      for (const b of all.filter((other) => other !== a)) {
        const [dx, dy, weight] = [points[a][0] - points[b][0], points[a][1] - points[b][1], hops[a][b] ** -2];
        const stretch = hops[a][b] / (Math.hypot(dx, dy) || 1);
        [x, y, weights] = [
          x + weight * (points[b][0] + stretch * dx),
          y + weight * (points[b][1] + stretch * dy),
          weights + weight,
        ];
      }
      points[a] = [x / weights, y / weights];
    }
  }
  return levelled(points);
}

/**
 * Returns the points turned so that their long axis is level.
 * @param {Point[]} points
 * @returns {Point[]}
 */
function levelled(points) {
  /** @param {(x: number, y: number) => number} of */
  const mean = (of) => points.reduce((sum, point) => sum + of(point[0], point[1]), 0) / points.length;
  const [cx, cy] = [mean((x) => x), mean((_, y) => y)];
  const turn =
    Math.atan2(
      2 * mean((x, y) => (x - cx) * (y - cy)),
      mean((x, y) => (x - cx) ** 2 - (y - cy) ** 2),
    ) / 2;
  return points.map(([x, y]) => [x * Math.cos(turn) + y * Math.sin(turn), y * Math.cos(turn) - x * Math.sin(turn)]);
}

/**
 * Returns each label's centre: on the side of its point where it covers the least, and within the drawing's width.
 * @param {Point[]} points
 * @param {number[]} widths
 * @param {number} room
 */
export function labelCentres(points, widths, room) {
  const HEIGHT = 13;
  const SIDES = [
    [0, -1],
    [0, 1],
    [1, 0],
    [-1, 0],
    [0.8, -1],
    [-0.8, -1],
    [0.8, 1],
    [-0.8, 1],
  ];
  /** @param {number} a @param {number[]} side */
  const boxAt = (a, [across, down]) => {
    const x = points[a][0] + across * (widths[a] / 2 + 7);
    return {
      x: Math.min(Math.max(x, widths[a] / 2), room - widths[a] / 2),
      y: points[a][1] + down * HEIGHT,
      width: widths[a],
    };
  };
  /** @param {LabelBox} a @param {LabelBox} b */
  const overlap = (a, b) =>
    Math.max(0, (a.width + b.width) / 2 - Math.abs(a.x - b.x)) * Math.max(0, HEIGHT - Math.abs(a.y - b.y));
  const [dots, labels] = [points.map(([x, y]) => ({ x, y, width: 10 })), points.map((_, a) => boxAt(a, SIDES[0]))];
  for (let round = 0; round < 3; round++) {
    for (const a of points.keys()) {
      const others = [...labels.toSpliced(a, 1), ...dots];
      /** @param {LabelBox} box */
      const covered = (box) => others.reduce((sum, other) => sum + overlap(box, other), 0);
      labels[a] = SIDES.map((side) => boxAt(a, side)).reduce((best, box) =>
        covered(box) < covered(best) ? box : best,
      );
    }
  }
  return labels;
}

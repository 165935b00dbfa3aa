// Names go where there is room, the most important first. So they multiply as the reader zooms.
function namePlacer(atlas, context, serif) {
  const [BUCKET, MOST_TRIED, LONGEST] = [64, 2500, 28];
  const styles = new Map();

  function styleOf(place, isSmall) {
    const letters = [...atlas.name[place]];
    const name = letters.length > LONGEST ? `${letters.slice(0, LONGEST - 1).join("")}…` : atlas.name[place];
    const [isSummit, isMarked, rank] = [atlas.summits.has(place), atlas.isMarked[place], Math.sqrt(atlas.weight[place])];
    const grown = isSummit ? 10.5 + 8 * rank : isMarked ? 11.5 + 7 * rank : 11.5 + 2.5 * rank;
    const size = Math.round(isSmall ? Math.max(grown * 0.78, 10.5) : grown);
    const style = {
      text: isSummit ? name.toUpperCase() : name,
      font: `${isSummit || isMarked ? "700" : "400"} ${size}px ${serif}`,
      spacing: isSummit ? "1px" : "0px",
      colour: isSummit || isMarked ? "#27221e" : "#3d3731",
      radius: isMarked ? 3 + 3.5 * rank : 2.2,
      size,
      rank,
    };
    Object.assign(context, { font: style.font, letterSpacing: style.spacing });
    return { ...style, width: context.measureText(style.text).width };
  }

  // `first` are named before all others, and nothing is put on the boxes in `covered`.
  return function placeNames(view, visible, first, covered) {
    const buckets = new Map();
    const isSmall = view.width < 600;
    function near({ left, top, right, bottom }) {
      const found = [];
      for (let x = Math.floor(left / BUCKET); x <= right / BUCKET; x++) {
        for (let y = Math.floor(top / BUCKET); y <= bottom / BUCKET; y++) {
          if (!buckets.has(x * 1000 + y)) buckets.set(x * 1000 + y, []);
          found.push(buckets.get(x * 1000 + y));
        }
      }
      return found;
    }
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const padded = (box, by) => ({ left: box.left - by, right: box.right + by, top: box.top - by * 0.7, bottom: box.bottom + by * 0.7 });
    const isFree = (box) => !near(box).some((bucket) => bucket.some((other) => meet(box, other)));
    const isOnScreen = (box) => box.left >= 2 && box.top >= 2 && box.right <= view.width - 2 && box.bottom <= view.height - 2;
    const take = (box) => near(box).forEach((bucket) => bucket.push(box));
    covered.forEach(take);

    const placed = [];
    for (const place of new Set([...first, ...visible.slice(0, MOST_TRIED)])) {
      const key = isSmall ? -1 - place : place;
      if (!styles.has(key)) styles.set(key, styleOf(place, isSmall));
      const style = styles.get(key);
      const [[x, y], { width, size, radius, rank }] = [view.at(place), style];
      const mark = { left: x - radius, right: x + radius, top: y - radius, bottom: y + radius };
      // Lesser names keep their distance, or they would bury the land.
      const room = first.includes(place) || place < 30 || atlas.summits.has(place) ? (isSmall && !first.includes(place) ? 7 : 2) : clamp(38 - 26 * rank - 6 * Math.log2(view.zoom), 6, 34);
      if (!isOnScreen(mark) || !isFree(padded(mark, room / 2))) continue;
      const gap = radius + 3;
      const corners = [[-width / 2, -gap - size], [gap, -size / 2], [-gap - width, -size / 2], [-width / 2, gap]];
      const boxes = corners.map(([right, down]) => ({ left: x + right, right: x + right + width, top: y + down, bottom: y + down + size }));
      const box = boxes.find((one) => isOnScreen(one) && isFree(padded(one, room)));
      if (!box) continue;
      [mark, box].forEach(take);
      placed.push({ ...style, place, x, y, box });
    }
    return placed;
  };
}

// The page's one state, which stands after the # of its address. A control only changes keys, and every
// view is drawn from them. So a link, a reload and Back all show what the reader saw.

/** @type {{ names: string[], draw: (source: Source) => unknown }[]} */
const watchers = [];
/** @type {Set<Promise<unknown>>} */
const drawings = new Set();
let keys = new URLSearchParams(isStateInAddress() ? location.hash.slice(1) : "");
/** The keys that the last step slid, if it was a slide. */
let sliding = "";

export const state = {
  /** @param {string} name */
  get: (name) => keys.get(name),

  /**
   * Changes keys, as one step that Back undoes, and draws the views that watch any of them.
   * @param {Keys} values
   * @param {Source} source
   */
  change(values, source = "control") {
    if (setKeys(values)) {
      sliding = "";
      writeAddress(true);
    }
    return drawWatchers(Object.keys(values), source);
  },

  /**
   * Changes keys as a slider does: a run of changes to the same keys is one step.
   * @param {Keys} values
   */
  slide(values) {
    const names = Object.keys(values);
    if (setKeys(values)) {
      writeAddress(sliding !== names.join());
      sliding = names.join();
    }
    return drawWatchers(names, "control");
  },

  /**
   * Records what is already on the screen, such as the map's view. That is no step, and draws nothing.
   * @param {Keys} values
   */
  record(values) {
    if (setKeys(values)) writeAddress(false);
  },

  /**
   * Draws a view now, and again whenever one of these keys is set or the reader goes Back.
   * @param {string[]} names
   * @param {(source: Source) => unknown} draw
   */
  watch(names, draw) {
    watchers.push({ names, draw });
    return tracked(draw(sourceOfAddress()));
  },

  /**
   * Counts work that will change the state or a view among what `drawn` waits for.
   * @param {Promise<unknown>} work
   */
  async awaiting(work) {
    await tracked(work);
  },

  /** Resolves when every view has caught up with the state. */
  async drawn() {
    while (drawings.size) await Promise.allSettled(drawings);
  },
};

addEventListener("popstate", () => {
  if (!isStateInAddress()) return;
  clearTimeout(lateWrite);
  keys = new URLSearchParams(location.hash.slice(1));
  sliding = "";
  const source = sourceOfAddress();
  for (const { draw } of watchers) tracked(draw(source));
});

/** Returns false for a link to a part of the page, such as #listing-1. */
function isStateInAddress() {
  return !location.hash || location.hash.includes("=");
}

/**
 * Returns whether this window wrote the address, or it came from elsewhere or from another width.
 * @returns {Source}
 */
function sourceOfAddress() {
  return history.state?.width === innerWidth ? "history" : "link";
}

/**
 * Sets the keys, and returns whether any changed.
 * @param {Keys} values
 */
function setKeys(values) {
  const before = keys.toString();
  for (const [name, value] of Object.entries(values)) {
    if (value === null) keys.delete(name);
    else keys.set(name, String(value));
  }
  return keys.toString() !== before;
}

/** @param {string[]} changed @param {Source} source */
function drawWatchers(changed, source) {
  const affected = watchers.filter(({ names }) => names.some((name) => changed.includes(name)));
  return Promise.all(affected.map(({ draw }) => tracked(draw(source))));
}

/** @param {unknown} drawing */
function tracked(drawing) {
  const done = Promise.resolve(drawing).finally(() => drawings.delete(done));
  drawings.add(done);
  return done;
}

// Browsers ignore a page that writes its address too often, as a dragged slider would. Safari allows
// 100 writes in 30 seconds, so a burst of them is written at once, and the rest at a slower pace.
const [BURST, PACE] = [30, 500];
let allowance = BURST;
let writtenAt = 0;
let lateWrite = 0;

/** @param {boolean} isStep */
function writeAddress(isStep) {
  clearTimeout(lateWrite);
  allowance = Math.min(allowance + (performance.now() - writtenAt) / PACE, BURST);
  writtenAt = performance.now();
  if (allowance < 1 && !isStep) {
    lateWrite = setTimeout(() => writeAddress(false), PACE);
    return;
  }
  allowance = Math.max(allowance - 1, 0);
  const hash = keys.toString().replace(/%2C|%2F/g, decodeURIComponent);
  try {
    history[isStep ? "pushState" : "replaceState"]({ width: innerWidth }, "", `${location.href.split("#")[0]}#${hash}`);
  } catch (error) {
    // A frame in a notebook has no address of its own.
    if (!(error instanceof DOMException && error.name === "SecurityError")) throw error;
  }
}

// Small arithmetic that many views need.

/** @param {number} value @param {number} least @param {number} most */
export function clamp(value, least, most) {
  if (value < least) return least;
  if (value > most) return most;
  return value;
}

/**
 * Returns 0 at `from`, 1 at `to`, and no more or less beyond them.
 * @param {number} value
 * @param {number} from
 * @param {number} to
 */
export function ramp(value, from, to) {
  return clamp((value - from) / (to - from), 0, 1);
}

/** @param {Box} box @param {number} across */
export function padded({ left, right, top, bottom }, across, down = across) {
  return { left: left - across, right: right + across, top: top - down, bottom: bottom + down };
}

/** @param {Box} a @param {Box} b */
export function overlaps(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** @param {Box} box @param {number} x @param {number} y */
export function isInside({ left, right, top, bottom }, x, y) {
  return left <= x && x <= right && top <= y && y <= bottom;
}

// Numbers and names as the page writes them.

const WHOLE_NUMBER = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const SIX_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });
const TWO_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });

/** @param {string | number | null | undefined} value */
export function cellText(value) {
  if (typeof value !== "number") return value ?? "";
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e15)) return value.toExponential(5).replace(/\.?0*e/, "e");
  return (size >= 1e6 ? WHOLE_NUMBER : SIX_DIGITS).format(value);
}

/** @param {number} share */
export function shareText(share) {
  return `${TWO_DIGITS.format(100 * share)}%`;
}

/** @param {string} text @param {number} most */
export function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/**
 * Returns text for Plotly, which reads tags in it, and dollars as mathematics.
 * @param {string} text
 */
export function inPlotly(text) {
  return text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/**
 * Returns what Plotly would show of a text. The parsed document runs no script and loads nothing.
 * @param {string} markup
 */
export function fromPlotly(markup) {
  return new DOMParser().parseFromString(markup.replaceAll("<br>", "; "), "text/html").body.textContent.trim();
}

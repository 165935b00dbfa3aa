// The shown period's risers, fallers and leaders. The address has `movers=all` once the reader has asked for more.

import { button, element, latest, part, refill } from "../dom.js";
import { state } from "../state.js";
import { cellText, shareText } from "../text.js";
import { nameButton, PERIODS, TIMELINE, withCommas } from "./history.js";
import { shownPeriod } from "./period.js";

const FIRST_MOVERS = 8;

/** @param {HTMLElement} box */
export function showMovers(box) {
  const draw = latest(moversOf, (parts) => {
    for (const [name, nodes] of Object.entries(parts)) refill(part(box, `.${name}`), ...nodes);
  });
  return state.watch(["period", "movers"], () => draw(PERIODS[shownPeriod()]));
}

/** @param {Period} period */
async function moversOf(period) {
  const { risers, fallers, moved, leaders, name, before } = period;
  const names = await Promise.all(leaders.map(nameButton));
  return {
    about: [aboutPeriod(period)],
    risers: before === null ? [] : await moverTable("▲ Rose", risers, moved[0]),
    fallers: before === null ? [] : await moverTable("▼ Fell", fallers, moved[1]),
    leaders: names.length ? [element("b", {}, `Leaders of ${name}: `), ...withCommas(names)] : [],
  };
}

/** @param {Period} period */
function aboutPeriod({ name, followers, covers, before, isNew }) {
  const { every, followers: noun, isCumulative } = TIMELINE;
  if (!followers) return `${name} has no follows.`;
  const covered = covers ? ` The data covers only ${covers.join(" to ")} of this ${every}.` : "";
  const size = `${name} has ${cellText(followers)} ${noun}${isCumulative ? " so far" : ""}.${covered}`;
  if (!isNew) return `${size} None of its follows is new.`;
  if (before === null) return `${size} It is the first ${every}, so nothing has moved yet.`;
  const compared = isCumulative ? "Its new follows are compared with those of" : "It is compared with";
  return `${size} ${compared} ${PERIODS[before].name}, and the most significant moves come first.`;
}

/** @param {string} title @param {Move[]} moves @param {number} total */
async function moverTable(title, moves, total) {
  const { account, followers: noun, isCumulative } = TIMELINE;
  const rows = await Promise.all(moves.slice(0, state.get("movers") === "all" ? Infinity : FIRST_MOVERS).map(moverRow));
  const numbers = [isCumulative ? `new ${noun}` : noun, "share"].map((text) =>
    element("th", { className: "number" }, text),
  );
  const head = element("thead", {}, element("tr", {}, element("th", {}, account), ...numbers));
  const more = button("Show more", "more", () => state.change({ movers: "all" }));
  const rest =
    rows.length < moves.length
      ? more
      : rows.length < total
        ? `The table movers has ${cellText(total - rows.length)} more.`
        : "";
  return [
    element("h3", {}, `${title}: ${total ? cellText(total) : "none"}`),
    total ? element("table", {}, head, element("tbody", {}, ...rows)) : "",
    element("p", { className: "note" }, rest),
  ];
}

/** @param {Move} move */
async function moverRow([node, was, now, oldShare, newShare]) {
  const changes = [`${cellText(was)} → ${cellText(now)}`, `${shareText(oldShare)} → ${shareText(newShare)}`];
  return element(
    "tr",
    {},
    element("td", {}, await nameButton(node)),
    ...changes.map((text) => element("td", { className: "number" }, text)),
  );
}

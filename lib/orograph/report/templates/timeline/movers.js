// The shown period's risers, fallers and leaders.

import { button, element, latest, refill } from "../dom.js";
import { cellText } from "../sentences.js";
import { nameButton, PERIODS, shareText, TIMELINE } from "./history.js";

export function showMovers(box, clock) {
  const FIRST = 8;
  const { every, followers: noun, isCumulative } = TIMELINE;
  let isExpanded = false;

  function about({ name, followers, covers, before, isNew }) {
    if (!followers) return `${name} has no follows.`;
    const part = covers ? ` The data covers only ${covers.join(" to ")} of this ${every}.` : "";
    const size = `${name} has ${cellText(followers)} ${noun}${isCumulative ? " so far" : ""}.${part}`;
    if (!isNew) return `${size} None of its follows is new.`;
    if (before === null) return `${size} It is the first ${every}, so nothing has moved yet.`;
    return `${size} ${isCumulative ? "Its new follows are compared with those of" : "It is compared with"} ${PERIODS[before].name}, and the surest moves come first.`;
  }

  async function side(title, entries, total) {
    const cell = (tag, text) => element(tag, { className: "number" }, text);
    const row = async ([node, was, now, oldShare, newShare]) =>
      element(
        "tr",
        {},
        element("td", {}, await nameButton(node)),
        cell("td", `${cellText(was)} → ${cellText(now)}`),
        cell("td", `${shareText(oldShare)} → ${shareText(newShare)}`),
      );
    const rows = await Promise.all(entries.slice(0, isExpanded ? Infinity : FIRST).map(row));
    const head = element(
      "tr",
      {},
      element("th", {}, TIMELINE.account),
      cell("th", isCumulative ? `new ${noun}` : noun),
      cell("th", "share"),
    );
    const table = element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows));
    const more = button("Show more", "more", () => ((isExpanded = true), draw(clock.period)));
    const rest =
      rows.length < entries.length
        ? more
        : rows.length < total
          ? `The table movers has ${cellText(total - rows.length)} more.`
          : "";
    return [
      element("h3", {}, `${title}: ${total ? cellText(total) : "none"}`),
      total ? table : "",
      element("p", { className: "note" }, rest),
    ];
  }

  async function prepare(period) {
    const { risers, fallers, moved, leaders, name, before } = PERIODS[period];
    const names = await Promise.all(leaders.map(nameButton));
    return {
      about: [about(PERIODS[period])],
      risers: before === null ? [] : await side("▲ Rose", risers, moved[0]),
      fallers: before === null ? [] : await side("▼ Fell", fallers, moved[1]),
      leaders: names.length
        ? [element("b", {}, `Leaders of ${name}: `), ...names.flatMap((one) => [", ", one]).slice(1)]
        : [],
    };
  }

  const draw = latest(prepare, (parts) =>
    Object.entries(parts).forEach(([name, nodes]) => refill(box.querySelector(`.${name}`), ...nodes)),
  );
  return clock.listen(draw);
}

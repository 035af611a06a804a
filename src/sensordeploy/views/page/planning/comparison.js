// Two plans side by side, and on the map the ground that the second gains and loses. The work stays as it is.

import { byId, figure, html, refill } from "./elements.js";
import { read } from "./service.js";
import { complain, display, screen, tell, watch } from "./work.js";

let latest;

// Each plan is {id, edits}. Only the second may have edits.
export async function compare(first, second) {
  const edits = second.edits ?? [];
  const asking = read("comparison", { first: first.id, id: second.id, edits });
  latest = asking;
  tell("Comparing…");
  try {
    const titles = [`Plan ${first.id}`, second.scenario ? "Yours" : `Plan ${second.id}`];
    const comparison = { ...(await asking), titles };
    if (latest === asking) display({ comparison, selection: null, tool: "select", corners: [], message: null });
  } catch (error) {
    complain(error.message);
  }
}

function table({ titles, plans }) {
  const row = (tag, ...cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell ?? "–")));
  const shares = plans.map((plan) => new Map(plan.zones));
  const zones = new Set(shares.flatMap((byZone) => [...byZone.keys()]));
  return html(
    "table",
    {},
    row("th", "", ...titles),
    row("td", "Covered", ...plans.map((plan) => plan.covered)),
    row("td", "Cost", ...plans.map((plan) => (plan.cost == null ? null : figure(plan.cost)))),
    row("td", "Sensors", ...plans.map((plan) => figure(plan.used))),
    ...[...zones].slice(0, 200).map((zone) => row("td", zone, ...shares.map((byZone) => byZone.get(zone)))),
  );
}

function showComparison() {
  const { comparison } = screen;
  byId("comparison").hidden = !comparison;
  if (!comparison) return;
  const close = html(
    "button",
    { id: "close-comparison", click: () => display({ comparison: null }) },
    "Back to my work",
  );
  refill(byId("comparison"), [
    html("h3", {}, "Comparison"),
    html("p", {}, `${comparison.titles[1]} gains ${comparison.gained} and loses ${comparison.lost}.`),
    table(comparison),
    html("div", { class: "buttons" }, close),
  ]);
  document.querySelector("aside").scrollTop = 0;
  byId("stage").scrollIntoView({ block: "nearest" });
  close.focus({ preventScroll: true });
}

export function startComparison() {
  watch(() => [screen.comparison], showComparison);
}

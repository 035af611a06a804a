// The stored plans, from which one is opened or two are compared.

import { compare } from "./comparison.js";
import { byId, figure, html, refill } from "./elements.js";
import { call } from "./service.js";
import { openPlan } from "./starting.js";
import { display, screen, watch } from "./work.js";

const PAGE = 30;
const POLL_MS = 5000;

let limit = PAGE;
let summaries = [];
let ticked = [];

// The older of the two plans is the one that the other is measured against.
function tick(id, isOn) {
  ticked = isOn ? [...ticked, id].slice(-2) : ticked.filter((each) => each !== id);
  if (ticked.length === 2) compare({ id: Math.min(...ticked) }, { id: Math.max(...ticked) });
  else display({ comparison: null });
  showHistory();
}

// As everywhere, only a plan that covers everything shows 100%.
function share({ coveredArea, zoneArea }) {
  const percent = (100 * coveredArea) / zoneArea;
  return percent > 100 - 1e-7 ? "100%" : `${Math.min(percent, 99.9).toFixed(1)}%`;
}

function row(summary) {
  const id = Number(summary.id);
  const state = (summary.current === "true" && "current") || (summary.draft === "true" && "draft");
  const when = `${summary.createdAt.slice(0, 16).replace("T", " ")} UTC`;
  const change = ({ target }) => tick(id, target.checked);
  const box = { id: `tick-${id}`, type: "checkbox", "aria-label": `Compare deployment ${id}`, change };
  const cells = [
    [html("input", { ...box, checked: ticked.includes(id) })],
    [
      html("b", {}, `${id} `),
      [summary.name, state && `(${state})`].filter(Boolean).join(" "),
      html("div", { class: "label" }, summary.author ? `${summary.author}, ${when}` : when),
    ],
    [summary.cost == null ? "" : figure(summary.cost)],
    [share(summary)],
    [html("button", { id: `open-${id}`, "aria-label": `Open deployment ${id}`, click: () => openPlan(id) }, "Open")],
  ];
  return html("tr", {}, ...cells.map((content) => html("td", {}, ...content)));
}

function showHistory() {
  const head = html("tr", {}, ...["", "Plan", "Cost", "Covered", ""].map((title) => html("th", {}, title)));
  refill(byId("history"), summaries.length ? [head, ...summaries.map(row)] : []);
  byId("older").hidden = summaries.length < limit;
}

export async function refreshHistory() {
  const fresh = await call("listDeployments", { limit }).catch(() => summaries);
  if (JSON.stringify(fresh) === JSON.stringify(summaries)) return;
  summaries = fresh;
  showHistory();
}

function untickOnceClosed() {
  if (screen.comparison || ticked.length < 2) return;
  ticked = [];
  showHistory();
}

export function startHistory() {
  byId("older").onclick = () => {
    limit += PAGE;
    refreshHistory();
  };
  watch(() => [screen.comparison], untickOnceClosed);
  refreshHistory();
  setInterval(() => document.hidden || refreshHistory(), POLL_MS);
}

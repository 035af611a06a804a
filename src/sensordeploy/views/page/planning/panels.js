// The panels that list the shapes and the sensors, and hold the forms of the stock and the goal.

import { byId, figure, html, refill } from "./elements.js";
import { form, inputId } from "./forms.js";
import { problems } from "./problems.js";
import { stateOf } from "./selected.js";
import { placeOf } from "./sensors.js";
import { LISTS, nounOf } from "./shapes.js";
import { middleOf } from "./sketch.js";
import { bringIntoView } from "./viewport.js";
import { changeScenario, display, entries, freshName, isStale, removeEntry, screen, watch, work } from "./work.js";

const MOST_ROWS = 200;
const MOST_KINDS = 40;

let stockForms = [];
let goalForm;

// The map takes the focus, so that the keys act on what was chosen.
function choose(selection, point) {
  display({ selection, tool: "select", corners: [], comparison: null });
  if (point) bringIntoView(point);
  byId("viewport").focus();
}

function row(attributes, name, facts) {
  return html("li", {}, html("button", attributes, html("b", {}, name), html("span", {}, facts)));
}

function shapeRows(list) {
  const shares = new Map(isStale() ? [] : screen.picture?.zones);
  const flawed = new Map(
    problems()
      .filter((each) => each.list === list)
      .map((each) => [each.index, each.text]),
  );
  return entries(list)
    .slice(0, MOST_ROWS)
    .map((entry, index) => {
      const noun = nounOf(list, entry);
      const facts = list === "zones" ? [entry.needs?.join("/"), shares.get(entry.id)].filter(Boolean).join(" · ") : "";
      const name = entry.id && !/^\d+$/.test(entry.id) ? entry.id : `${noun} ${entry.id ?? index + 1}`;
      const click = () => choose({ list, index }, middleOf(entry));
      const attributes = { id: `row-${list}-${index}`, class: flawed.has(index) && "flawed", click };
      return row(attributes, name, flawed.get(index) ?? facts);
    });
}

function showShapes() {
  const rows = LISTS.flatMap(shapeRows);
  const count = LISTS.reduce((sum, list) => sum + entries(list).length, 0);
  refill(byId("shape-list"), rows);
  byId("shape-count").textContent =
    rows.length < count ? `${rows.length} of ${figure(count)} are listed` : count || "nothing yet";
}

function showSensors() {
  const sensors = screen.picture?.sensors ?? [];
  const wanted = byId("search").value.trim().toLowerCase();
  const matching = sensors.filter((sensor) => sensor.id.toLowerCase().includes(wanted));
  const rows = matching.slice(0, MOST_ROWS).map((sensor, index) => {
    const click = () => choose({ sensor: sensor.id }, sensor.x != null && placeOf(sensor));
    return row({ id: `row-sensor-${index}`, click }, sensor.id, stateOf(sensor));
  });
  refill(byId("sensors"), rows);
  const spare = sensors.filter((sensor) => sensor.x == null).length;
  byId("sensors-panel").hidden = !sensors.length;
  byId("sensor-count").textContent = `${figure(sensors.length - spare)}${spare ? `, and ${figure(spare)} spare` : ""}`;
}

// Of a very long stock, the newest kinds are shown, so that one that is added can be filled in.
function buildStock() {
  const indices = [...entries("sensors").keys()].slice(-MOST_KINDS);
  stockForms = indices.map((index) => {
    const removal = html("button", { click: () => removeEntry("sensors", index) }, "Delete this kind");
    const stands =
      entries("sensors")[index].x != null && html("p", { class: "aside" }, "It already stands, and is free.");
    return { ...form("sensors", index, html("p", {}, removal)), stands };
  });
  refill(
    byId("stock"),
    stockForms.map(({ elements, stands }) => html("div", { class: "card" }, ...elements, stands)),
  );
  const count = entries("sensors").length;
  byId("stock-count").textContent = count > MOST_KINDS ? `the last ${MOST_KINDS} of ${figure(count)} kinds` : "";
}

function addKind() {
  const capabilities = entries("zones").at(-1)?.needs ?? ["VIDEO"];
  const kind = { id: freshName("sensors", "kind"), capabilities, radius: entries("sensors").at(-1)?.radius ?? 50 };
  changeScenario({ sensors: [...entries("sensors"), kind] });
  byId(inputId("sensors", entries("sensors").length - 1, "id")).select();
}

// Leads the commander to a problem: to its field, or its shape.
export function reveal({ list, index, key }) {
  if (LISTS.includes(list)) choose({ list, index }, middleOf(entries(list)[index]));
  const input = byId(inputId(list, index, key));
  for (let fold = input?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  input?.focus({ preventScroll: true });
  input?.scrollIntoView({ block: "center" });
}

export function startPanels() {
  goalForm = form("goal", 0);
  refill(byId("goal"), goalForm.elements);
  watch(() => [entries("sensors").length, work().origin], buildStock);
  watch(
    () => [work().scenario, screen.fault],
    () => {
      for (const each of [...stockForms, goalForm]) each.refresh();
    },
  );
  watch(() => [work().scenario, screen.picture, screen.fault], showShapes);
  watch(() => [screen.picture, work().pins], showSensors);
  byId("search").oninput = showSensors;
  byId("add-kind").onclick = addKind;
}

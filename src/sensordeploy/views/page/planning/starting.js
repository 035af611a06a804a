// Beginning with an empty map, an example or a stored plan. It is a step like any other, and can be undone.

import { byId } from "./elements.js";
import { currentPlan, read } from "./service.js";
import { LISTS } from "./shapes.js";
import { EMPTY_BACKDROP } from "./sheet.js";
import { folded } from "./stock.js";
import { change, complain, tell } from "./work.js";

const RELAY_PREFIX = "relay";
const FIRST_STOCK = [{ id: "camera", capabilities: ["VIDEO"], count: 6, radius: 60, fieldOfView: 90 }];

// An entry without an id is known by its position. It gets that as its name, which deleting another then leaves alone.
function named(list = [], prefix = "") {
  return list.map((entry, index) => ({ ...entry, id: entry.id ?? `${prefix}${index}` }));
}

function firstStep({ scenario: given, backdrop, hasHills }, label, id) {
  const { name, dryRun, groundOf, ...kept } = given;
  const sensors = folded(named(given.sensors));
  const relays = folded(named(given.relays, RELAY_PREFIX));
  const pins = [...sensors.pins, ...relays.pins];
  const scenario = {
    ...kept,
    zones: named(given.zones),
    sites: named(given.sites),
    sensors: sensors.kinds,
    relays: relays.kinds,
  };
  const entries = new Set(LISTS.flatMap((list) => scenario[list] ?? []));
  const origin = { label, backdrop, entries };
  const ground = { id, hasHills, obstacles: scenario.obstacles ?? [] };
  return { origin, ground, scenario, pins, plan: id ? { id, edits: [], scenario } : null, expected: 0, isDraft: false };
}

export function emptyStep() {
  return firstStep(
    { scenario: { sensors: FIRST_STOCK, timeLimit: 5 }, backdrop: { ...EMPTY_BACKDROP } },
    "an empty map",
  );
}

// `makeStep` is given the id of the current plan.
async function begin(makeStep, tool = "select") {
  byId("starting").close();
  tell("Opening…");
  byId("page").inert = true; // or changes would go to the work that is about to be replaced
  try {
    const { id: expected } = await currentPlan();
    const step = await makeStep(expected);
    change({ ...step, expected }, undefined, { tool, selection: null, corners: [], comparison: null });
    byId("plan-name").value = "";
  } catch (error) {
    complain(error.message);
  }
  byId("page").inert = false;
  byId("viewport").focus({ preventScroll: true });
}

const storedStep = async (id) => firstStep(await read("start", { id }), `deployment ${id}`, id);

export const openPlan = (id) => begin(() => storedStep(id));

export async function offerStarts() {
  byId("starting").showModal();
  const { id } = await currentPlan().catch(() => ({}));
  byId("start-current").disabled = !id;
}

export function startStarting() {
  byId("start").onclick = offerStarts;
  byId("start-empty").onclick = () => begin(emptyStep, "zone");
  byId("start-current").onclick = () => begin(storedStep);
  for (const button of byId("examples").children) {
    const { example } = button.dataset;
    button.onclick = () => begin(async () => firstStep(await read("start", { example }), `the example ${example}`));
  }
}

// Planning: the scenario goes to computeDeployment, and the plan is stored as a draft.

import { byId } from "./elements.js";
import { withoutFlags } from "./fields.js";
import { refreshHistory } from "./history.js";
import { reveal } from "./panels.js";
import { ownProblems, placed } from "./problems.js";
import { authorName } from "./publishing.js";
import { call, read } from "./service.js";
import { unfolded } from "./stock.js";
import { change, complain, display, screen, tell, work } from "./work.js";

const TICK_MS = 200;
const USUAL_SECONDS = 10;

// Names the stored ground, and sends only the new obstacles. Since groundOf cannot take an obstacle away, the
// whole ground goes once more after a stored one has been reshaped or deleted.
async function groundFields({ ground, scenario }) {
  if (!ground.id || !(ground.hasHills || ground.obstacles.length)) return {};
  const stored = new Set(ground.obstacles);
  const obstacles = scenario.obstacles ?? [];
  const added = obstacles.filter((obstacle) => !stored.has(obstacle));
  if (obstacles.length - added.length === stored.size) {
    return { groundOf: ground.id, obstacles: added, elevation: null, surface: null };
  }
  return ground.hasHills ? read("hills", { id: ground.id }) : {};
}

function showProgress(began, seconds) {
  const elapsed = (performance.now() - began) / 1000;
  if (elapsed < seconds) byId("progress").value = elapsed / seconds;
  else byId("progress").removeAttribute("value");
  byId("elapsed").textContent =
    elapsed < seconds ? `${Math.floor(elapsed)} of ${seconds} s` : `${Math.floor(elapsed)} s, still at work`;
}

// The commander may have gone on meanwhile. The plan is then shown as one for an earlier scenario.
function accept(asked, pins, { id, status, notes }) {
  if (!id) {
    const verdict = status === "INFEASIBLE" ? "no plan can do this." : "no plan was found in the time.";
    return complain([verdict, ...notes.map(withoutFlags)].join("\n"));
  }
  refreshHistory();
  if (work().origin !== asked.origin) return tell(`The plan for your earlier work is in the history, as draft ${id}.`);
  const plan = { id: Number(id), edits: [], scenario: asked.scenario, isOwn: true };
  const ground = { ...asked.ground, id: plan.id, obstacles: asked.scenario.obstacles ?? [] };
  return change({ plan, ground, pins }, undefined, { selection: null, tool: "select", corners: [] });
}

function refuse(asked, refusal, sources) {
  const fault = { ...placed(refusal, sources), scenario: asked.scenario };
  display({ fault });
  if (work().scenario === asked.scenario) reveal(fault);
  complain(withoutFlags(refusal));
}

async function plan() {
  const [problem] = ownProblems();
  if (problem) {
    reveal(problem);
    return complain("mend what is marked in red, then plan.");
  }
  const asked = work();
  const sensors = unfolded(asked.scenario.sensors, asked.pins);
  const relays = unfolded(asked.scenario.relays, asked.pins);
  const solving = new AbortController();
  const began = performance.now();
  const tick = () => showProgress(began, asked.scenario.timeLimit ?? USUAL_SECONDS);
  const ticking = setInterval(tick, TICK_MS);
  tick();
  display({ solving, message: null, fault: null, comparison: null });
  byId("cancel").focus({ preventScroll: true });
  const sources = { sensors: sensors.kinds };
  try {
    const ground = await groundFields(asked);
    sources.obstacles = ground.obstacles?.map((obstacle) => asked.scenario.obstacles.indexOf(obstacle));
    const request = {
      ...asked.scenario,
      ...ground,
      sensors: sensors.entries,
      relays: relays.entries,
      draft: true,
      author: authorName(),
    };
    const [result] = await call("computeDeployment", request, solving.signal);
    accept(asked, [...sensors.pins, ...relays.pins], result);
  } catch (error) {
    if (solving.signal.aborted) tell("Planning was cancelled.");
    else refuse(asked, error.message, sources);
  } finally {
    const hadFocus = document.activeElement === byId("cancel");
    clearInterval(ticking);
    display({ solving: null });
    if (hadFocus) byId("plan").focus({ preventScroll: true });
  }
}

export function startSolving() {
  byId("plan").onclick = plan;
  byId("cancel").onclick = () => screen.solving?.abort();
}

// Planning: the scenario goes to computeDeployment, and the plan is stored as a draft.

import { byId } from "./elements.js";
import { refreshHistory } from "./history.js";
import { reveal } from "./panels.js";
import { ownProblems, placed } from "./problems.js";
import { authorName } from "./publishing.js";
import { call, read } from "./service.js";
import { unfolded } from "./stock.js";
import { change, complain, display, screen, tell, work } from "./work.js";

const TICK_MS = 200;
const USUAL_SECONDS = 10;

// Names the stored ground instead of sending it. Obstacles are sent only once they have been changed.
async function groundFields({ origin, scenario }) {
  if (!origin.id) return {};
  const isUnchanged = scenario.obstacles === origin.obstacles;
  if (isUnchanged) return origin.hasHills || origin.obstacles?.length ? { groundOf: origin.id, obstacles: [] } : {};
  if (!origin.hasHills) return {};
  if (scenario.obstacles.length || !origin.obstacles?.length) return { groundOf: origin.id };
  return read("hills", { id: origin.id }); // groundOf would bring back the obstacles that were all deleted
}

function showProgress(began, seconds) {
  const elapsed = (performance.now() - began) / 1000;
  if (elapsed < seconds) byId("progress").value = elapsed / seconds;
  else byId("progress").removeAttribute("value");
  byId("elapsed").textContent = elapsed < seconds ? `${Math.floor(elapsed)} of ${seconds} s` : `${Math.floor(elapsed)} s, still at work`;
}

// The commander may have gone on meanwhile. The plan is then shown as one for an earlier scenario.
function accept(asked, { id, status, notes }) {
  if (!id) {
    const verdict = status === "INFEASIBLE" ? "no plan can do this." : "no plan was found in the time.";
    return complain([verdict, ...notes].join("\n"));
  }
  refreshHistory();
  if (work().origin !== asked.origin) return tell(`The plan for your earlier work is in the history, as draft ${id}.`);
  const plan = { id: Number(id), edits: [], scenario: asked.scenario, isOwn: true };
  return change({ plan, pins: asked.pins }, undefined, { selection: null, tool: "select", corners: [] });
}

function refuse(asked, refusal, kinds) {
  const fault = { ...placed(refusal, kinds), scenario: asked.scenario };
  display({ fault });
  if (work().scenario === asked.scenario) reveal(fault);
  complain(refusal);
}

async function plan() {
  const [problem] = ownProblems();
  if (problem) {
    reveal(problem);
    return complain("mend what is marked in red, then plan.");
  }
  const asked = work();
  const { sensors, kinds } = unfolded(asked.scenario.sensors ?? [], asked.pins);
  const solving = new AbortController();
  const began = performance.now();
  const tick = () => showProgress(began, asked.scenario.timeLimit ?? USUAL_SECONDS);
  const ticking = setInterval(tick, TICK_MS);
  tick();
  display({ solving, message: null, fault: null, comparison: null });
  byId("cancel").focus({ preventScroll: true });
  try {
    const request = { ...asked.scenario, ...(await groundFields(asked)), sensors, draft: true, author: authorName() };
    const [result] = await call("computeDeployment", request, solving.signal);
    accept(asked, result);
  } catch (error) {
    if (solving.signal.aborted) tell("Planning was cancelled.");
    else refuse(asked, error.message, kinds);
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

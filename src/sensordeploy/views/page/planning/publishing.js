// "Make current", which goes ahead only if the plan that was current when the work began still is.

import { compare } from "./comparison.js";
import { byId } from "./elements.js";
import { refreshHistory } from "./history.js";
import { call, currentPlan } from "./service.js";
import { complain, markCurrent, tell, work } from "./work.js";

export const authorName = () => byId("author").value.trim() || undefined;

// An older plan that is made current again, unchanged, keeps its own author.
const isUntouched = ({ edits, isOwn }) => !edits.length && !isOwn;

function request({ plan }, ifCurrent) {
  const name = byId("plan-name").value.trim() || undefined;
  const fields = { id: plan.id, ifCurrent, name, author: isUntouched(plan) ? undefined : authorName() };
  return plan.edits.length
    ? call("editDeployment", { ...fields, edits: plan.edits })
    : call("restoreDeployment", fields);
}

async function showConflict() {
  const theirs = await currentPlan();
  const name = theirs.name ? `, “${theirs.name}”,` : "";
  const who = theirs.author ?? "Someone who gave no name";
  byId("conflict-text").textContent =
    `${who} has made deployment ${theirs.id}${name} current since you began. Your draft is kept, and nothing was replaced.`;
  byId("conflict-compare").onclick = () => {
    byId("conflict").close();
    compare({ id: theirs.id }, work().plan);
  };
  byId("conflict-replace").onclick = () => {
    byId("conflict").close();
    publish(theirs.id);
  };
  byId("conflict").showModal();
}

async function publish(ifCurrent) {
  const step = work();
  try {
    const [{ id }] = await request(step, ifCurrent);
    markCurrent(step, Number(id));
    tell(`Deployment ${id} is now the current plan.`);
  } catch (error) {
    if (error.isConflict) await showConflict().catch(() => complain(error.message));
    else complain(error.message);
  }
  refreshHistory();
}

function confirm() {
  byId("publishing").close();
  publish(work().expected);
}

function rememberAuthor() {
  try {
    byId("author").value = localStorage.author ?? "";
    byId("author").onchange = () => localStorage.setItem("author", byId("author").value);
  } catch {
    // This browser keeps nothing, so the name is asked for each time.
  }
}

export function startPublishing() {
  rememberAuthor();
  byId("publish").onclick = () => {
    byId("author").parentElement.hidden = isUntouched(work().plan);
    const { expected } = work();
    byId("replaced").textContent = expected ? `It takes the place of deployment ${expected}.` : "";
    byId("publishing").showModal();
  };
  byId("confirm").onclick = confirm;
  for (const id of ["plan-name", "author"]) {
    byId(id).onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      confirm();
    };
  }
}

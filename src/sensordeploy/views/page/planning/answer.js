// The figures at the top of the panels, the plan's notes, and which buttons can be pressed.

import { byId, html, refill } from "./elements.js";
import { withoutFlags } from "./fields.js";
import { canRedo, canUndo, entries, isStale, screen, watch, work } from "./work.js";

const unedited = new Map(); // the share of each stored plan before any edit, by its id

function summary() {
  if (isStale()) return "The scenario has changed since this plan was made. Plan again.";
  if (screen.picture) return screen.picture.answer;
  if (work().plan) return screen.isMeasuring ? "Drawing the plan…" : "";
  return entries("zones").length ? "Nothing is planned yet." : "Draw a zone to begin.";
}

function showChange() {
  const { picture } = screen;
  if (picture && !picture.isEdited) unedited.set(picture.id, picture.share);
  const points = picture ? 100 * (picture.share - (unedited.get(picture.id) ?? picture.share)) : 0;
  byId("change").textContent = Math.abs(points) < 0.05 ? "" : `${points > 0 ? "+" : "−"}${Math.abs(points).toFixed(1)}`;
  byId("change").title = "Points gained or lost by your changes";
  byId("change").classList.toggle("worse", points < 0);
}

function showFigures() {
  const { picture } = screen;
  byId("covered").parentElement.hidden = !picture;
  byId("covered").textContent = picture?.covered ?? "";
  byId("share").value = picture?.share ?? 0;
  showChange();
  const notes = picture?.notes ?? [];
  byId("notes-panel").hidden = !notes.length;
  refill(
    byId("notes"),
    notes.map((note) => html("p", { class: "note" }, withoutFlags(note))),
  );
}

function standing() {
  const { origin, plan, isDraft, expected } = work();
  if (isDraft || !plan) return `A draft, from ${origin.label}`;
  return plan.id === expected ? `Deployment ${plan.id}, the current plan` : `Deployment ${plan.id}`;
}

function showButtons() {
  const { plan, pins, expected } = work();
  const isCurrent = plan?.id === expected && !plan.edits.length;
  const needsPlanning = !plan || isStale();
  byId("summary").textContent = summary();
  byId("standing").textContent = standing();
  byId("plan").textContent = pins.length ? "Plan the rest" : plan ? "Plan again" : "Plan";
  byId("plan").disabled = !entries("zones").length;
  byId("plan").classList.toggle("primary", needsPlanning);
  byId("publish").disabled = needsPlanning || isCurrent;
  byId("publish").classList.toggle("primary", !byId("publish").disabled);
  byId("actions").hidden = Boolean(screen.solving);
  byId("solving").hidden = !screen.solving;
  byId("undo").disabled = !canUndo();
  byId("redo").disabled = !canRedo();
}

function showMessage() {
  const { message } = screen;
  byId("message").hidden = !message;
  byId("message").textContent = message?.text ?? "";
  byId("message").classList.toggle("bad", Boolean(message?.isBad));
}

export function startAnswer() {
  watch(() => [screen.picture], showFigures);
  watch(() => [work(), screen.picture, screen.solving, screen.isMeasuring], showButtons);
  watch(() => [screen.message], showMessage);
}

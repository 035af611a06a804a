// The commander's work, as a list of steps. No step is ever altered, so undoing is only going back in the list.
//
// A step holds:
//   origin    what the work began with: its label, its backdrop, and the shapes that it had
//   ground    the stored plan whose hills and obstacles need not be sent again
//   scenario  a record as in JSON, whole, with the fields that this page has no form for
//   pins      the sensors that stay where they are when the rest is planned again
//   plan      a stored deployment's `id`, the `edits` made to it since, and the `scenario` that it is for
//   expected  the id of the plan that was current when the work began, or 0
//   isDraft   whether anything has changed since it was opened or made current

import { load, save } from "./saving.js";

const MOST_STEPS = 100;

let steps = [];
let position = -1;
let lastGesture;
const listeners = [];

// What is on the screen but no part of the work, and so is neither undone nor saved.
export const screen = {
  tool: "select",
  corners: [], // of the shape that is being drawn, on the sheet
  pointer: null, // where its next corner would go
  selection: null, // {list, index, corner} of a shape, or {sensor}
  trial: null, // the edit of a sensor that is still being dragged
  picture: null, // the service's drawing of the plan
  isMeasuring: false,
  solving: null, // the controller that cancels a running plan
  comparison: null,
  fault: null, // the service's refusal of a scenario
  message: null,
};

export const work = () => steps[position];
export const canUndo = () => position > 0;
export const canRedo = () => position < steps.length - 1;
export const isStale = () => Boolean(work().plan) && work().plan.scenario !== work().scenario;

// Calls `render` whenever any of the values that `inputs` lists has changed.
export function watch(inputs, render) {
  let last;
  listeners.push(() => {
    const now = inputs();
    if (last && now.every((value, index) => value === last[index])) return;
    last = now;
    render();
  });
}

export function display(changes = {}) {
  Object.assign(screen, changes);
  for (const listener of listeners) listener();
}

export const tell = (text) => display({ message: { text, isBad: false } });
export const complain = (text) => display({ message: { text: text[0].toUpperCase() + text.slice(1), isBad: true } });

function settle(changes) {
  save({ steps, position });
  display({ message: null, comparison: null, ...changes });
}

// Adds a step. Changes that follow each other with the same `gesture`, such as typed letters, make one step.
export function change(changes, gesture, screenChanges) {
  const step = { ...work(), isDraft: true, ...changes };
  const continues = gesture !== undefined && gesture === lastGesture;
  steps = [...steps.slice(0, continues ? position : position + 1), step].slice(-MOST_STEPS);
  position = steps.length - 1;
  lastGesture = gesture;
  settle(screenChanges);
}

export function changeScenario(changes, gesture, screenChanges) {
  change({ scenario: { ...work().scenario, ...changes } }, gesture, screenChanges);
}

export const entries = (list) => work().scenario[list] ?? [];

export function replaceEntry(list, index, entry, gesture) {
  changeScenario({ [list]: entries(list).with(index, entry) }, gesture);
}

export function removeEntry(list, index) {
  changeScenario({ [list]: entries(list).toSpliced(index, 1) }, undefined, { selection: null });
}

// Returns a name that no entry of the list has yet, such as "zone 2".
export function freshName(list, noun) {
  const taken = new Set(entries(list).map((entry) => entry.id));
  let number = entries(list).length + 1;
  while (taken.has(`${noun} ${number}`)) number += 1;
  return `${noun} ${number}`;
}

function goTo(index) {
  if (!steps[index]) return;
  position = index;
  lastGesture = undefined;
  settle({ selection: screen.selection?.sensor ? screen.selection : null, corners: [] });
}

export const undo = () => goTo(position - 1);
export const redo = () => goTo(position + 1);

// Records that a step has become the current plan `id`. No step is then in conflict with that plan.
export function markCurrent(published, id) {
  steps = steps.map((step) => {
    if (step !== published) return { ...step, expected: step.expected === published.expected ? id : step.expected };
    return { ...step, plan: { id, edits: [], scenario: step.scenario }, expected: id, isDraft: false };
  });
  lastGesture = undefined;
  settle();
}

// Takes up the saved work, or else begins with the given step. Tells whether there was any.
export async function resume(first) {
  const saved = await load();
  steps = saved?.steps ?? [first];
  position = saved?.position ?? 0;
  return Boolean(saved);
}

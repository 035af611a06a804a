// The keys. On the map, the crosshair in the middle stands for the pointer, and the arrows move the map under it.

import { addCorner, chooseTool, dropLastCorner, finishShape, TOOLS } from "./drawing.js";
import { byId } from "./elements.js";
import { letGo } from "./pointer.js";
import { handleNear, nudge, removeSelected, selectNextCorner, selectShapeAt, splitEdge } from "./selection.js";
import { sensorNamed, togglePin, turnBy } from "./sensors.js";
import { centre, panBy, pixel } from "./viewport.js";
import { display, redo, screen, undo } from "./work.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEP_PX = 10;
const LONG_STEP_PX = 60;
const TURN_DEGREES = 5;

function arrow([right, down], isLong) {
  const step = isLong ? LONG_STEP_PX : STEP_PX;
  if (screen.selection) return nudge([right * step * pixel(), down * step * pixel()]);
  panBy(right * step, down * step);
  return display({ pointer: centre() });
}

function pressAtCrosshair() {
  if (screen.tool !== "select") return addCorner(centre(), (STEP_PX / 2) * pixel());
  const handle = handleNear(centre(), STEP_PX * pixel());
  const { left, top, width, height } = byId("viewport").getBoundingClientRect();
  return handle ? handle.grab() : selectShapeAt({ clientX: left + width / 2, clientY: top + height / 2 });
}

// Returns what each key does just now.
function actions() {
  const { selection, corners } = screen;
  const keys = { Enter: pressAtCrosshair, " ": pressAtCrosshair };
  for (const [name, { key }] of Object.entries(TOOLS)) keys[key] = () => chooseTool(name);
  keys.Escape = () => {
    letGo();
    chooseTool("select");
  };
  if (corners.length) return { ...keys, f: finishShape, Backspace: dropLastCorner };
  if (selection?.list) {
    Object.assign(keys, { c: selectNextCorner, Delete: removeSelected, Backspace: removeSelected });
    if (selection.corner) keys.a = splitEdge;
  } else if (selection && sensorNamed(selection.sensor)?.x != null) {
    keys[","] = () => turnBy(selection.sensor, -TURN_DEGREES);
    keys["."] = () => turnBy(selection.sensor, TURN_DEGREES);
    Object.assign(keys, { p: () => togglePin(selection.sensor), Delete: removeSelected, Backspace: removeSelected });
  }
  return keys;
}

function pressOnMap(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const direction = ARROWS[event.key];
  const action = direction ? () => arrow(direction, event.shiftKey) : actions()[event.key];
  if (!action) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  action();
}

function pressAnywhere(event) {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  else if (screen.corners.length) dropLastCorner();
  else undo();
}

export function startKeyboard() {
  addEventListener("keydown", () => byId("viewport").classList.add("by-keys"), { capture: true });
  byId("viewport").addEventListener("keydown", pressOnMap, { capture: true });
  addEventListener("pointerdown", () => byId("viewport").classList.remove("by-keys"));
  addEventListener("keydown", pressAnywhere);
}

// Picking what lies at a point, and what can be done to the selection without a pointer.

import { handles, movedBy, sensorHandle } from "./handles.js";
import { applyEdit, editOf, placeOf, removeSensor, sensorNamed } from "./sensors.js";
import { cornersOf, FEWEST_CORNERS, partsOf, withCornerAdded, withCornerMoved, withoutCorner } from "./shapes.js";
import { distance, fromSheet, halfway, shifted, toSheet } from "./sheet.js";
import { bringIntoView } from "./viewport.js";
import { display, entries, removeEntry, replaceEntry, screen } from "./work.js";

const selectedEntry = () => entries(screen.selection.list)[screen.selection.index];

// Returns the nearest handle or sensor within reach of a point.
export function handleNear(point, reach) {
  const placed = screen.picture?.sensors.filter((sensor) => sensor.x != null) ?? [];
  const near = placed.filter((sensor) => distance(placeOf(sensor), point) < reach).map(sensorHandle);
  const candidates = [...handles(), ...near].filter((handle) => distance(handle.point, point) < reach);
  return candidates.sort((one, other) => distance(one.point, point) - distance(other.point, point))[0];
}

export function selectShapeAt({ clientX, clientY }) {
  const { list, index } = document.elementFromPoint(clientX, clientY)?.dataset ?? {};
  display({ selection: list ? { list, index: Number(index) } : null });
}

export function canRemoveCorner() {
  const corner = screen.selection?.corner;
  const part = corner && partsOf(selectedEntry())[corner.part];
  return Boolean(part) && part.points.length > FEWEST_CORNERS[part.kind];
}

export function removeCorner() {
  const { list, index, corner } = screen.selection;
  const entry = withoutCorner(selectedEntry(), corner);
  display({ selection: { list, index } });
  replaceEntry(list, index, entry);
}

export function removeSelected() {
  const { sensor, list, index } = screen.selection;
  if (sensor) removeSensor(sensor);
  else if (canRemoveCorner()) removeCorner();
  else removeEntry(list, index);
}

// Moves the selected sensor, corner or shape by an offset on the sheet.
export function nudge(offset) {
  const { sensor, list, index, corner } = screen.selection;
  const moved = (point) => fromSheet(shifted(toSheet(point), offset));
  if (sensor) {
    const now = sensorNamed(sensor);
    if (now?.x == null) return;
    const [x, y] = moved([now.x, now.y]);
    applyEdit(editOf(sensor, { x, y }), screen.selection);
    return;
  }
  const entry = selectedEntry();
  const point = corner && partsOf(entry)[corner.part].points[corner.index];
  replaceEntry(
    list,
    index,
    point ? withCornerMoved(entry, corner, moved(point)) : movedBy(entry, offset),
    screen.selection,
  );
}

// Selects the shape's next corner, or after the last one the whole shape again.
export function selectNextCorner() {
  const { list, index, corner } = screen.selection;
  const corners = cornersOf(selectedEntry());
  const next = corners[corners.findIndex((each) => each.part === corner?.part && each.index === corner.index) + 1];
  display({ selection: { list, index, corner: next } });
  if (next) bringIntoView(toSheet(next.point));
}

// Adds a corner half way from the selected one to the next.
export function splitEdge() {
  const { list, index, corner } = screen.selection;
  const { kind, points } = partsOf(selectedEntry())[corner.part];
  const next = points[corner.index + 1] ?? (kind === "area" && points[0]);
  if (!next || kind === "point") return;
  const added = { part: corner.part, index: corner.index + 1 };
  replaceEntry(list, index, withCornerAdded(selectedEntry(), added, halfway(points[corner.index], next)));
  display({ selection: { list, index, corner: added } });
}

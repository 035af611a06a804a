// Changing a plan's sensors by hand. The work keeps one edit for each sensor, and a changed sensor is pinned.

import { toSheet } from "./sheet.js";
import { change, entries, screen, work } from "./work.js";

const others = (list, id) => list.filter((each) => each.sensor !== id);

export const isPinned = (id) => work().pins.some((pin) => pin.sensor === id && !pin.remove);
export const placeOf = (sensor) => toSheet([sensor.x, sensor.y]);

// Returns a sensor as it now is, although the service may not have drawn that yet.
export function sensorNamed(id) {
  const drawn = screen.picture?.sensors.find((sensor) => sensor.id === id);
  if (!drawn || !work().plan) return undefined;
  const edit = screen.trial?.sensor === id ? screen.trial : work().plan.edits.find((each) => each.sensor === id);
  return edit?.remove ? { ...drawn, x: null, y: null } : { ...drawn, ...edit };
}

// Returns the edit that gives a sensor some of x, y and heading, and leaves it otherwise as it is.
export function editOf(id, changes) {
  const { x, y, heading } = { ...sensorNamed(id), ...changes };
  return { sensor: id, x, y, heading: heading ?? undefined };
}

export function editsWith(edit) {
  return [...others(work().plan.edits, edit.sensor), edit];
}

// A standing sensor that is removed is noted among the pins, or planning again would stand it up once more.
export function applyEdit(edit, gesture) {
  const { plan, pins } = work();
  const { tilt } = pins.find((each) => each.sensor === edit.sensor) ?? {};
  const stood = [...entries("sensors"), ...entries("relays")].some(({ id, x }) => id === edit.sensor && x != null);
  const pin = edit.remove && !stood ? [] : [{ ...edit, tilt }];
  const changes = { plan: { ...plan, edits: editsWith(edit) }, pins: [...others(pins, edit.sensor), ...pin] };
  change(changes, gesture, { trial: null });
}

export const removeSensor = (id) => applyEdit({ sensor: id, remove: true });

export function togglePin(id) {
  if (isPinned(id)) change({ pins: others(work().pins, id) });
  else applyEdit(editOf(id));
}

export const wholeDegrees = (angle) => ((Math.round(angle) % 360) + 360) % 360;

export function turnBy(id, degrees) {
  const { heading, x } = sensorNamed(id);
  if (heading != null && x != null) applyEdit(editOf(id, { heading: wholeDegrees(heading + degrees) }), `turn ${id}`);
}

// The modules' way to the zooming and panning that this page shares with the watching page, as plain scripts.

import { byId } from "./elements.js";

const ROOM = 8e6; // the view may roam this far from the sheet's origin
const MARGIN = 0.14;

// Returns the sheet's units in one pixel.
export const pixel = () => view.unit;
export const centre = () => [view.x, view.y];

export function pointUnder(event) {
  const { x, y } = placeUnder(event);
  return [x, y];
}

export function isInView([x, y]) {
  const { clientWidth, clientHeight } = byId("viewport");
  return 2 * Math.abs(x - view.x) < clientWidth * view.unit && 2 * Math.abs(y - view.y) < clientHeight * view.unit;
}

export function bringIntoView([x, y]) {
  if (!isInView([x, y])) show({ ...view, x, y });
}

export const panBy = (right, down) => pan(right, down);
export const zoomInAt = (event) => zoom(2, placeUnder(event));
export const showEverything = () => showAll();
export const redraw = () => show(view);

// Sets what "Show all" shows.
export function setExtent({ left, top, right, bottom }) {
  const margin = MARGIN * Math.max(right - left, bottom - top, 1000);
  const box = [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin];
  byId("map").dataset.box = box.join(" ");
}

export function startViewport() {
  byId("map").dataset.room = [-ROOM, -ROOM, 2 * ROOM, 2 * ROOM].join(" ");
  listenToGestures(byId("viewport"));
  byId("viewport").ondblclick = null;
  showAll();
  new ResizeObserver(redraw).observe(byId("viewport"));
}

// Keeps a pointer's move from panning the map. A pinch can still go on from where the pointer now is.
export function holdStill(event) {
  event.stopPropagation();
  pressed.set(event.pointerId, event);
}

// The mouse, pen or fingers on the map. A press that takes hold of nothing is left to pan and zoom.

import { addCorner, stretching } from "./drawing.js";
import { byId } from "./elements.js";
import { handleNear, selectShapeAt } from "./selection.js";
import { backdrop, fromSheet, shifted } from "./sheet.js";
import { holdStill, pixel, pointUnder, zoomInAt } from "./viewport.js";
import { display, screen } from "./work.js";

const REACH_PX = { mouse: 11, finger: 22 };
const TAP_PX = { mouse: 4, finger: 9 };

let press; // {event, drag, offset, hasMoved}

const device = (event) => (event.pointerType === "touch" ? "finger" : "mouse");
const reachOf = (event) => REACH_PX[device(event)] * pixel();

// A second finger turns any drag into zooming and panning.
function takeHold(event) {
  if (!event.isPrimary) return letGo();
  if (event.button !== 0 || screen.comparison) return;
  const point = pointUnder(event);
  press = { event, offset: [0, 0] };
  if (screen.tool === "select") {
    const handle = handleNear(point, reachOf(event));
    press.drag = handle?.grab();
    if (handle) press.offset = [handle.point[0] - point[0], handle.point[1] - point[1]];
  } else if (!screen.corners.length) press.drag = stretching(point);
  if (press.drag) byId("viewport").setPointerCapture(event.pointerId);
}

export function letGo() {
  press?.drag?.cancel?.();
  press = undefined;
}

function showCoordinates(event) {
  const [x, y] = fromSheet(pointUnder(event));
  byId("coordinates").value = backdrop().inDegrees ? `longitude ${x}, latitude ${y}` : `x ${x}, y ${y}`;
}

function hover(event) {
  const point = pointUnder(event);
  const isOnHandle = screen.tool === "select" && !screen.comparison && handleNear(point, reachOf(event));
  byId("viewport").style.cursor = isOnHandle ? "grab" : "";
  if (screen.corners.length) display({ pointer: point });
}

function move(event) {
  if (press?.event.pointerId !== event.pointerId) return event.buttons || hover(event);
  const travelled = Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY);
  press.hasMoved ||= travelled > TAP_PX[device(event)];
  if (!press.drag) return;
  holdStill(event);
  if (press.hasMoved) press.drag.move(shifted(pointUnder(event), press.offset));
}

function release(event) {
  if (press?.event.pointerId !== event.pointerId) return;
  const { drag, hasMoved } = press;
  press = undefined;
  if (hasMoved) drag?.drop?.();
  else if (screen.tool !== "select") addCorner(pointUnder(event), reachOf(event));
  else if (!drag) selectShapeAt(event);
}

export function startPointer() {
  const viewport = byId("viewport");
  viewport.addEventListener("pointerdown", takeHold);
  viewport.addEventListener("pointermove", showCoordinates);
  viewport.addEventListener("pointermove", move);
  viewport.addEventListener("dblclick", (event) => screen.tool === "select" && !screen.selection && zoomInAt(event));
  addEventListener("pointerup", release);
  addEventListener("pointercancel", letGo);
}

// The tools, and drawing a new shape with one: corner by corner, or in one drag.

import { byId, html, svg } from "./elements.js";
import { FEWEST_CORNERS, rectangle, shapeFields } from "./shapes.js";
import { distance, fromSheet } from "./sheet.js";
import { pixel } from "./viewport.js";
import { changeScenario, complain, display, entries, freshName, screen, watch, work } from "./work.js";

const SMALLEST_PX = 6;

export const TOOLS = {
  select: { label: "Select", key: "v", icon: "M-4-7v12l3-3l3 5l2-1l-3-5h4z" },
  zone: { label: "Zone", key: "z", list: "zones", kind: "area", icon: "M-7-3l7-4l7 4l-2 9h-10z" },
  wall: { label: "Wall", key: "w", list: "obstacles", kind: "line", icon: "M-7 6l4-10l10-2" },
  building: { label: "Building", key: "b", list: "obstacles", kind: "area", icon: "M-6 6v-7l6-6l6 6v7z" },
  site: { label: "Site", key: "s", list: "sites", kind: "point", icon: "M0 7v-8a3 3 0 1 1 .1 0M-4 7h8" },
  keepOut: { label: "Keep out", key: "k", list: "keepOut", kind: "area", icon: "M-5 5a7 7 0 1 1 .1 .1l10-10" },
};

export function chooseTool(tool) {
  display({ tool, corners: [], pointer: null, selection: null, comparison: null });
}

// A new zone needs what the last one does, or else what the first kind in stock senses.
function newFields(list) {
  if (list === "sites") return { id: freshName(list, "site") };
  if (list !== "zones") return {};
  const needs = entries("zones").at(-1)?.needs ?? entries("sensors")[0]?.capabilities ?? ["VIDEO"];
  return { id: freshName(list, "zone"), needs };
}

// The site tool stays in hand, since sites come by the dozen.
function addShape(kind, corners) {
  const { list } = TOOLS[screen.tool];
  const entry = { ...newFields(list), ...shapeFields({ kind, points: corners.map(fromSheet) }) };
  const next = list === "sites" ? {} : { tool: "select", selection: { list, index: entries(list).length } };
  changeScenario({ [list]: [...entries(list), entry] }, undefined, { corners: [], pointer: null, ...next });
}

export function finishShape() {
  const { kind } = TOOLS[screen.tool];
  if (screen.corners.length >= FEWEST_CORNERS[kind]) addShape(kind, screen.corners);
  else complain(`this shape needs at least ${FEWEST_CORNERS[kind]} corners.`);
}

// Adds a corner. One within `reach` of the last corner, or of the first, ends the shape.
export function addCorner(point, reach) {
  const { corners } = screen;
  const { kind } = TOOLS[screen.tool];
  if (kind === "point") return addShape(kind, [point]);
  const isAt = (corner) => corner && distance(corner, point) < reach;
  if (kind === "line" && corners.length > 2 && isAt(corners[0])) return addShape(kind, [...corners, corners[0]]);
  if (isAt(corners.at(-1)) || isAt(corners[0])) return corners.length >= FEWEST_CORNERS[kind] && finishShape();
  return display({ corners: [...corners, point], message: null });
}

export const dropLastCorner = () => display({ corners: screen.corners.slice(0, -1) });

// Returns the drag that draws a rectangle, or with the other tools a straight line.
export function stretching(start) {
  const kind = TOOLS[screen.tool].kind === "area" ? "area" : "line";
  const cancel = () => display({ corners: [] });
  const drop = () => {
    const { corners } = screen;
    const sides = corners.slice(1).map((corner, index) => distance(corner, corners[index]));
    if (sides.length && Math.min(...sides) >= SMALLEST_PX * pixel()) addShape(kind, corners);
    else cancel();
  };
  const move = (end) => display({ corners: kind === "area" ? rectangle(start, end) : [start, end], pointer: null });
  return { move, drop, cancel };
}

function hint() {
  const { kind } = TOOLS[screen.tool];
  if (screen.comparison) return "Two plans are being compared. Close the comparison to go on working.";
  if (kind === "area") return "Drag a rectangle, or click each corner and then the first one again.";
  if (kind === "line") return "Drag a straight wall, or click each corner and then the last one again.";
  if (kind === "point") return "Click a point, or drag a line. Once there are sites, new sensors go nowhere else.";
  if (screen.selection?.list) return "Drag a corner to move it, a small dot to add one, or the cross to move it all.";
  if (screen.selection) return "Drag the sensor to move it, or its round arrow to turn it.";
  if (work().plan) return "Drag a sensor to move it. Click a sensor or a shape to change it.";
  return entries("zones").length
    ? "Check the stock and the goal, then press Plan."
    : "Choose Zone, and draw the ground to be sensed.";
}

function showTools() {
  for (const name of Object.keys(TOOLS)) byId(`tool-${name}`).ariaPressed = name === screen.tool;
  byId("viewport").classList.toggle("selecting", screen.tool === "select");
  byId("finishing").hidden = !screen.corners.length;
  byId("hint").textContent = hint();
}

export function startDrawing() {
  for (const [name, { label, key, icon }] of Object.entries(TOOLS)) {
    const picture = svg("svg", { class: "icon", viewBox: "-8 -8 16 16" }, svg("path", { d: icon }));
    const click = () => {
      chooseTool(name);
      byId("viewport").focus({ preventScroll: true });
    };
    byId("tools").append(html("button", { id: `tool-${name}`, title: `Key: ${key}`, click }, picture, label));
  }
  byId("finish").onclick = finishShape;
  byId("abandon").onclick = () => chooseTool("select");
  watch(() => [screen.tool, screen.corners.length, hint()], showTools);
}

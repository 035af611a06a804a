// The handles by which the selected shape or sensor is dragged, and what else follows the pointer on the map.
//
// A handle is {point, symbol, grab}. `grab` returns a drag: {move(point), drop(), cancel()}.

import { TOOLS } from "./drawing.js";
import { byId, refill, svg, symbolAt } from "./elements.js";
import { applyEdit, editOf, placeOf, sensorNamed, wholeDegrees } from "./sensors.js";
import { cornersOf, edgesOf, partsOf, withAllMoved, withCornerAdded, withCornerMoved } from "./shapes.js";
import { distance, fromSheet, halfway, shifted, toSheet } from "./sheet.js";
import { extentOf, pathOf, pathThrough } from "./sketch.js";
import { isInView, pixel } from "./viewport.js";
import { display, entries, replaceEntry, screen, watch, work } from "./work.js";

const MOST_CORNERS = 400; // more are shown only once the view is closer
const SHORTEST_SPLIT_PX = 44;
const SNAP_PX = 8;
const TURN_PX = 52;
const MOVE_PX = 26;
const MOVE_GLYPH = "M-7 0h14M0-7v14M-5-2l-2 2l2 2M5-2l2 2l-2 2M-2-5l2-2l2 2M-2 5l2 2l2-2";
const TURN_GLYPH = "M4 2a4.5 4.5 0 1 1 0-4m0-3v3h-3";
const PIN = "M-3-4h6l-1 1v2l2 2h-3.4l-.6 4l-.6-4h-3.4l2-2v-2z";

const knob = (radius, style = "") => svg("circle", { class: `knob ${style}`, r: radius });
const glyph = (d) => svg("path", { class: "glyph", d });

function reshaping({ list, index }, reshape) {
  const gesture = Symbol("drag");
  return { move: (point) => replaceEntry(list, index, reshape(point), gesture) };
}

function cornerHandles(selection, entry) {
  const corners = cornersOf(entry).filter(({ point }) => isInView(toSheet(point)));
  if (corners.length > MOST_CORNERS) return [];
  return corners.map(({ part, index, point }) => {
    const corner = { part, index };
    const isActive = selection.corner?.part === part && selection.corner.index === index;
    const grab = () => {
      display({ selection: { ...selection, corner } });
      return reshaping(selection, (to) => withCornerMoved(entry, corner, fromSheet(to)));
    };
    return { point: toSheet(point), symbol: () => [knob(6, isActive ? "active" : "")], grab };
  });
}

// Dragging the middle of an edge makes a new corner there.
function edgeHandles(selection, entry) {
  return partsOf(entry).flatMap((shape, part) =>
    edgesOf(shape).flatMap((edge, index) => {
      const [start, end] = edge.map(toSheet);
      const point = halfway(start, end);
      if (distance(start, end) < SHORTEST_SPLIT_PX * pixel() || !isInView(point)) return [];
      const grab = () =>
        reshaping(selection, (to) => withCornerAdded(entry, { part, index: index + 1 }, fromSheet(to)));
      return [{ point, symbol: () => [knob(4.5, "middle")], grab }];
    }),
  );
}

export const movedBy = (entry, offset) => withAllMoved(entry, (point) => fromSheet(shifted(toSheet(point), offset)));

function moveHandle(selection, entry) {
  const { left, top, right } = extentOf([entry]);
  const point = [(left + right) / 2, top - MOVE_PX * pixel()];
  const grab = () => reshaping(selection, ([x, y]) => movedBy(entry, [x - point[0], y - point[1]]));
  return { point, symbol: () => [knob(11), glyph(MOVE_GLYPH)], grab };
}

function trying(id, changesAt) {
  return {
    move: (point) => display({ trial: editOf(id, changesAt(point)) }),
    drop: () => screen.trial && applyEdit(screen.trial),
    cancel: () => display({ trial: null }),
  };
}

// Returns the coordinates of the nearest site that is a point, if a dragged sensor should snap to it.
function siteNear(point) {
  const parts = entries("sites").flatMap(partsOf);
  const places = parts.filter((part) => part.kind === "point").flatMap((part) => part.points);
  const gap = (place) => distance(toSheet(place), point);
  return places.filter((place) => gap(place) < SNAP_PX * pixel()).sort((one, other) => gap(one) - gap(other))[0];
}

export function sensorHandle(sensor) {
  const grab = () => {
    display({ selection: { sensor: sensor.id } });
    return trying(sensor.id, (point) => {
      const [x, y] = siteNear(point) ?? fromSheet(point);
      return { x, y };
    });
  };
  return { point: placeOf(sensor), symbol: () => [knob(8, "active")], grab };
}

function turnHandle(sensor) {
  const [x, y] = placeOf(sensor);
  const angle = (sensor.heading * Math.PI) / 180;
  const point = [x + TURN_PX * pixel() * Math.sin(angle), y - TURN_PX * pixel() * Math.cos(angle)];
  const headingTo = ([toX, toY]) => ({ heading: wholeDegrees((Math.atan2(toX - x, y - toY) * 180) / Math.PI) });
  return { point, symbol: () => [knob(10, "turn"), glyph(TURN_GLYPH)], grab: () => trying(sensor.id, headingTo) };
}

export function handles() {
  const { selection } = screen;
  if (selection?.list) {
    const entry = entries(selection.list)[selection.index];
    const whole = cornersOf(entry).length > 1 ? [moveHandle(selection, entry)] : [];
    return [...edgeHandles(selection, entry), ...cornerHandles(selection, entry), ...whole];
  }
  const sensor = selection && sensorNamed(selection.sensor);
  if (sensor?.x == null) return [];
  return sensor.heading == null ? [sensorHandle(sensor)] : [turnHandle(sensor), sensorHandle(sensor)];
}

// The footprint that was last measured is carried along, until the service has measured the new one.
function carriedFootprint(sensor) {
  const drawn = screen.picture.sensors.find((each) => each.id === sensor.id);
  const copy = byId(`s${drawn.number}`)?.cloneNode();
  if (!copy) return [];
  const turn = (sensor.heading ?? 0) - (drawn.heading ?? 0);
  const back = placeOf(drawn).map((value) => -value);
  copy.removeAttribute("id");
  copy.setAttribute("class", "footprint");
  copy.setAttribute("transform", `translate(${placeOf(sensor)}) rotate(${turn}) translate(${back})`);
  return [copy];
}

function selectionOutline() {
  const { selection } = screen;
  if (selection?.list) return [svg("path", { class: "outline", d: pathOf(entries(selection.list)[selection.index]) })];
  const sensor = selection && sensorNamed(selection.sensor);
  if (sensor?.x == null) return [];
  const stem = sensor.heading == null ? [] : [placeOf(sensor), turnHandle(sensor).point];
  return [
    ...carriedFootprint(sensor),
    ...(stem.length ? [svg("path", { class: "outline", d: pathThrough(stem) })] : []),
  ];
}

function growingShape() {
  const { corners, pointer, tool } = screen;
  if (!corners.length) return [];
  const { kind } = TOOLS[tool];
  const d = pathThrough(pointer ? [...corners, pointer] : corners, kind === "area" ? "area" : "line");
  const outline = svg("path", { class: kind === "area" ? "growing" : "outline", d });
  return [outline, ...corners.map((corner, index) => symbolAt(corner, knob(index ? 4 : 7)))];
}

function pinBadge() {
  const parts = [svg("circle", { r: 7 }), svg("path", { d: PIN })];
  return svg("g", {}, svg("svg", { class: "pin", x: -11, y: -9 }, ...parts));
}

function showHandles() {
  const knobs = handles().map(({ point, symbol }) => symbolAt(point, ...symbol()));
  const pins = work()
    .pins.filter((pin) => !pin.remove)
    .map((pin) => symbolAt(placeOf(pin), pinBadge()));
  refill(byId("handles"), [...selectionOutline(), ...knobs, ...pins, ...growingShape()]);
}

export function startHandles() {
  watch(() => [work(), screen.selection, screen.trial, screen.picture, screen.corners, screen.pointer], showHandles);
  byId("map").addEventListener("viewchange", showHandles);
}

// The scenario on the map: its relief, zones, obstacles, keep-out areas and sites, and what is wrong with them.

import { byId, refill, svg, symbolAt } from "./elements.js";
import { problems } from "./problems.js";
import { cornersOf, edgesOf, LISTS, partsOf } from "./shapes.js";
import { backdrop, boundsOf, halfway, sheetMetres, toSheet } from "./sheet.js";
import { centre, pixel, setExtent, showEverything } from "./viewport.js";
import { entries, screen, watch, work } from "./work.js";

// The id of each list's layer, bottom first. The legend hides a layer by its id.
const LAYERS = { obstacles: "obstacles", keepOut: "keep-out", zones: "outlines", sites: "sites" };
const MOST_LABELS = 30;
const LONGEST_LABEL = 30;
const MOST_FLAWS = 50;
const LEAST_GRID_PX = 14;
const EMPTY_EXTENT = { left: -40000, top: -28000, right: 40000, bottom: 28000 };

export function pathThrough(points, kind) {
  if (kind === "point") return points.map((point) => `M${point}h0`).join("");
  return `M${points.join("L")}${kind === "area" ? "z" : ""}`;
}

export function pathOf(entry) {
  const onSheet = (point) => toSheet(point).map(Math.round);
  return partsOf(entry)
    .map(({ kind, points }) => pathThrough(points.map(onSheet), kind))
    .join("");
}

export const extentOf = (shapes) => boundsOf(shapes.flatMap(cornersOf).map(({ point }) => toSheet(point)));

// Returns a point to stand for a shape: the middle of an area's box, or of a line's middle edge.
export function middleOf(entry) {
  const [part] = partsOf(entry);
  if (part?.kind === "line") return halfway(...edgesOf(part)[Math.floor((part.points.length - 1) / 2)].map(toSheet));
  const { left, top, right, bottom } = extentOf([entry]);
  return [(left + right) / 2, (top + bottom) / 2];
}

function showList(list, group) {
  const paths = entries(list).flatMap((entry, index) => {
    const kind = partsOf(entry)[0]?.kind;
    const shape = { d: pathOf(entry), "data-list": list, "data-index": index };
    const drawn = svg("path", { ...shape, class: `${list} ${kind}` });
    const isSolid = kind === "area" && list === "obstacles";
    return isSolid ? [drawn] : [drawn, svg("path", { ...shape, class: "twin" })];
  });
  refill(group, paths);
}

function zoneGround(zone, index) {
  const shape = { d: pathOf(zone), "data-list": "zones", "data-index": index };
  if (partsOf(zone)[0]?.kind === "area") return svg("path", shape);
  return svg("path", { ...shape, class: "widened", "stroke-width": zone.width / sheetMetres() || 0 });
}

// Smaller zones lie on top, so that each can be picked.
function showZones() {
  const zones = entries("zones");
  const sized = zones.map((zone, index) => ({ zone, index, ...extentOf([zone]) }));
  const size = ({ left, top, right, bottom }) => (right - left) * (bottom - top);
  const grounds = sized.sort((one, other) => size(other) - size(one)).map(({ zone, index }) => zoneGround(zone, index));
  refill(byId("zone-grounds"), grounds);
  const isLabelled = zones.length <= MOST_LABELS && !(zones.length === 1 && zones[0].id === "0");
  const label = (zone) => symbolAt(middleOf(zone), svg("text", { y: 5 }, (zone.id ?? "").slice(0, LONGEST_LABEL)));
  refill(byId("labels"), isLabelled ? zones.map(label) : []);
  if (screen.comparison) setExtent(boundsOf(screen.comparison.extent));
  else setExtent(zones.length ? extentOf(zones) : EMPTY_EXTENT);
}

function flaw({ list, index, point, text }) {
  const entry = entries(list)[index];
  if (!point) return svg("path", { class: "flaw", d: pathOf(entry) });
  return symbolAt(toSheet(point), svg("circle", { class: "flaw", r: 11 }), svg("text", { y: -18 }, text));
}

function showFlaws() {
  const onMap = problems().filter(({ list }) => LISTS.includes(list));
  refill(byId("flaws"), onMap.slice(0, MOST_FLAWS).map(flaw));
}

// Squared paper, whose lines are a power of ten metres apart, gives an empty map its scale.
function showGrid() {
  const step = 10 ** Math.ceil(Math.log10(LEAST_GRID_PX * pixel() * sheetMetres())) / sheetMetres();
  const count = Math.ceil((Math.max(innerWidth, innerHeight) * pixel()) / step);
  const reach = count * step;
  const [x, y] = centre().map((value) => Math.round(value / step) * step);
  let lines = "";
  for (let line = -count; line <= count; line += 1) {
    lines += `M${x + line * step} ${y - reach}v${2 * reach}M${x - reach} ${y + line * step}h${2 * reach}`;
  }
  refill(byId("grid"), backdrop().relief ? [] : [svg("path", { d: lines })]);
}

function showBackdrop() {
  byId("map").dataset.metres = sheetMetres();
  byId("coordinates").value = "";
  byId("relief").innerHTML = backdrop().relief;
  queueMicrotask(showEverything);
}

export function startSketch() {
  for (const [list, id] of Object.entries(LAYERS)) {
    const group = byId("shapes").appendChild(svg("g", { id }));
    watch(
      () => [work().scenario[list], backdrop()],
      () => showList(list, group),
    );
  }
  watch(() => [work().scenario.zones, backdrop()], showZones);
  watch(() => [backdrop()], showBackdrop);
  watch(() => [work().scenario, screen.fault], showFlaws);
  byId("map").addEventListener("viewchange", showGrid);
}

// The shapes of zones, obstacles, sites and keep-out areas, in the plan's coordinates.
//
// A shape is a list of parts, each {kind, points}. The kind is "area", "line" or "point", and an area's ring is
// not closed. Reshaping rewrites only the numbers of an outline, so holes and collections stay as they were.

const COORDINATES = /\(([^()A-DF-Z]+)\)/gi;
const KIND_OR_COORDINATES = new RegExp(`(POLYGON|LINESTRING|POINT)|${COORDINATES.source}`, "gi");
const KINDS = { POLYGON: "area", LINESTRING: "line", POINT: "point" };

export const LISTS = ["zones", "obstacles", "keepOut", "sites"];
export const FEWEST_CORNERS = { area: 3, line: 2, point: 1 };

const parsed = new WeakMap();

export function rectangle([left, bottom], [right, top]) {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

function parseOutline(outline) {
  const parts = [];
  let kind;
  for (const [, word, numbers] of outline.matchAll(KIND_OR_COORDINATES)) {
    if (word) {
      kind = KINDS[word.toUpperCase()];
      continue;
    }
    const points = numbers.split(",").map((pair) => pair.trim().split(/\s+/, 2).map(Number));
    const isClosed = kind === "area" && String(points[0]) === String(points.at(-1));
    parts.push({ kind, points: isClosed ? points.slice(0, -1) : points });
  }
  return parts;
}

function parse({ outline, x, y, xMin, yMin, xMax, yMax }) {
  if (outline) return parseOutline(outline);
  if (x != null) return [{ kind: "point", points: [[x, y]] }];
  return [{ kind: "area", points: rectangle([xMin, yMin], [xMax, yMax]) }];
}

export function partsOf(entry) {
  if (!parsed.has(entry)) parsed.set(entry, parse(entry));
  return parsed.get(entry);
}

function written({ kind, points }) {
  const all = kind === "area" ? [...points, points[0]] : points;
  return `(${all.map((point) => point.join(" ")).join(", ")})`;
}

// Returns the fields that give a new entry a shape of one part.
export function shapeFields(part) {
  if (part.kind === "point") return { x: part.points[0][0], y: part.points[0][1] };
  return { outline: part.kind === "area" ? `POLYGON (${written(part)})` : `LINESTRING ${written(part)}` };
}

// Returns the entry with other points in its parts.
function reshaped(entry, parts) {
  if (!entry.outline) {
    const { xMin, yMin, xMax, yMax, ...rest } = entry;
    return { ...rest, ...shapeFields(parts[0]) };
  }
  const remaining = [...parts];
  const flat = entry.outline.replace(/\s*(?:ZM|Z|M)\s*\(/gi, " (");
  return { ...entry, outline: flat.replace(COORDINATES, () => written(remaining.shift())) };
}

function spanning(entry, [x, y], [otherX, otherY]) {
  const [xMin, xMax] = [x, otherX].sort((one, other) => one - other);
  const [yMin, yMax] = [y, otherY].sort((one, other) => one - other);
  return { ...entry, xMin, yMin, xMax, yMax };
}

function spliced(entry, { part, index }, removed, ...added) {
  const parts = partsOf(entry);
  const points = parts[part].points.toSpliced(index, removed, ...added);
  return reshaped(entry, parts.with(part, { ...parts[part], points }));
}

// A zone that was given as a rectangle stays one, since the grid layout takes nothing else.
export function withCornerMoved(entry, corner, point) {
  if (entry.xMin == null) return spliced(entry, corner, 1, point);
  return spanning(entry, point, partsOf(entry)[0].points[(corner.index + 2) % 4]);
}

export const withCornerAdded = (entry, corner, point) => spliced(entry, corner, 0, point);
export const withoutCorner = (entry, corner) => spliced(entry, corner, 1);

export function withAllMoved(entry, move) {
  const parts = partsOf(entry).map(({ kind, points }) => ({ kind, points: points.map(move) }));
  return entry.xMin == null ? reshaped(entry, parts) : spanning(entry, parts[0].points[0], parts[0].points[2]);
}

// Lists every corner as {part, index, point}.
export function cornersOf(entry) {
  return partsOf(entry).flatMap(({ points }, part) => points.map((point, index) => ({ part, index, point })));
}

// Lists a part's edges as pairs of points.
export function edgesOf({ kind, points }) {
  if (kind === "point") return [];
  const edges = points.map((point, index) => [point, points[(index + 1) % points.length]]);
  return kind === "area" ? edges : edges.slice(0, -1);
}

export function nounOf(list, entry) {
  if (list === "obstacles") return partsOf(entry)[0]?.kind === "area" ? "Building" : "Wall";
  return { zones: "Zone", sites: "Site", keepOut: "Keep-out area" }[list];
}

// Finds where an outline crosses itself.

import { edgesOf, partsOf } from "./shapes.js";

const known = new WeakMap();

// Returns twice the signed area of a triangle, which says on which side of an edge a point lies.
function side([[startX, startY], [endX, endY]], [x, y]) {
  return (endX - startX) * (y - startY) - (endY - startY) * (x - startX);
}

function crossingOf(edge, other) {
  const [start, end] = edge;
  const before = side(other, start);
  const after = side(other, end);
  if (before * after >= 0 || side(edge, other[0]) * side(edge, other[1]) >= 0) return null;
  const share = before / (before - after);
  return start.map((value, axis) => value + share * (end[axis] - value));
}

// Edges are swept from west to east, and each is tried only against those that reach as far.
function firstCrossing(edges) {
  const west = ([start, end]) => Math.min(start[0], end[0]);
  const east = ([start, end]) => Math.max(start[0], end[0]);
  let open = [];
  for (const edge of edges.toSorted((one, other) => west(one) - west(other))) {
    open = open.filter((other) => east(other) >= west(edge));
    for (const other of open) {
      const crossing = crossingOf(edge, other);
      if (crossing) return crossing;
    }
    open.push(edge);
  }
  return null;
}

// Returns a point where one of an entry's rings crosses itself, or null. A line may cross itself.
export function selfCrossing(entry) {
  if (!known.has(entry)) {
    const rings = partsOf(entry).filter((part) => part.kind === "area");
    known.set(entry, rings.map((ring) => firstCrossing(edgesOf(ring))).find(Boolean) ?? null);
  }
  return known.get(entry);
}

// What stands in the way of planning, and where. The service has the last word, and its refusal is placed too.
//
// A problem is {list, index, key, point, text}. It has a `key` if it lies in a field, and a `point` if on the map.

import { selfCrossing } from "./crossings.js";
import { FIELDS, objection } from "./fields.js";
import { LISTS } from "./shapes.js";
import { entries, screen, work } from "./work.js";

const known = new WeakMap();

function* fieldProblems(list, index, entry) {
  for (const field of FIELDS[list]) {
    const text = objection(field, entry[field.key]);
    if (text) yield { list, index, key: field.key, text };
  }
}

function* listProblems(list) {
  const names = new Set();
  for (const [index, entry] of entries(list).entries()) {
    yield* fieldProblems(list, index, entry);
    if (entry.id && names.has(entry.id)) yield { list, index, key: "id", text: "Another has this name" };
    names.add(entry.id);
    if (list === "sensors" && entry.radius == null && entry.pixels == null) {
      yield { list, index, key: "radius", text: "Fill this in" };
    }
    // An outline that the service has accepted before is left to it.
    const point = list !== "sensors" && !work().origin.entries.has(entry) && selfCrossing(entry);
    if (point) yield { list, index, point, text: "The outline crosses itself" };
  }
}

export function ownProblems() {
  const { scenario } = work();
  if (!known.has(scenario)) {
    const inLists = [...LISTS, "sensors"].flatMap((list) => [...listProblems(list)]);
    known.set(scenario, [...inLists, ...fieldProblems("goal", 0, scenario)]);
  }
  return known.get(scenario);
}

export function problems() {
  const { fault } = screen;
  return fault?.scenario === work().scenario ? [...ownProblems(), fault] : ownProblems();
}

// Places a refusal such as `sensors[3] ('mast'): radius is …`. Where a list was not sent as it stands,
// `sources` has the index from which each of its entries came.
export function placed(refusal, sources) {
  const [, list = "goal", sent = 0] = refusal.match(/^(zones|sensors|obstacles|sites|keepOut)\[(\d+)\]/) ?? [];
  const index = sources[list]?.[sent] ?? Number(sent);
  const key = FIELDS[list].find((field) => `: ${refusal}`.includes(`: ${field.key} `))?.key;
  const expected = refusal.match(/; expected (.*)/)?.[1];
  const text = key && expected ? `Give ${expected}` : refusal;
  return { list, index, key, text };
}

// The form of one entry of the scenario, or with the list "goal" of the scenario itself.
//
// A form is built once and then only refreshed, so that typing and the focus are never disturbed.

import { html } from "./elements.js";
import { FIELDS, textOf, valueFrom } from "./fields.js";
import { problems } from "./problems.js";
import { changeScenario, entries, replaceEntry, work } from "./work.js";

const entryOf = (list, index) => (list === "goal" ? work().scenario : entries(list)[index]);

export const inputId = (list, index, key) => `${list}-${index}-${key}`;

function control(field, attributes) {
  if (field.type === "choice") {
    const options = Object.entries(field.choices).map(([value, label]) => html("option", { value }, label));
    return html("select", attributes, ...options);
  }
  return html("input", {
    ...attributes,
    placeholder: field.blank,
    autocomplete: "off",
    inputmode: field.type === "number" && field.least >= 0 && "decimal",
    list: field.suggestions,
  });
}

function labelled(list, index, field) {
  const id = inputId(list, index, field.key);
  let gesture;
  const input = ({ target }) => {
    const changes = { [field.key]: valueFrom(field, target.value) };
    if (list === "goal") changeScenario(changes, gesture);
    else replaceEntry(list, index, { ...entryOf(list, index), ...changes }, gesture);
  };
  const focus = () => {
    gesture = Symbol("typing");
  };
  const box = control(field, { id, input, focus, "aria-describedby": `${id}-problem` });
  const remark = html("small", { id: `${id}-problem`, class: "problem" });
  const refresh = () => {
    const value = entryOf(list, index)[field.key];
    if (textOf(field, valueFrom(field, box.value)) !== textOf(field, value)) box.value = textOf(field, value);
    const problem = problems().find((each) => each.list === list && each.index === index && each.key === field.key);
    box.ariaInvalid = Boolean(problem);
    remark.textContent = problem?.text ?? "";
  };
  return { field, element: html("label", {}, field.label, box, remark), refresh };
}

// Returns {elements, refresh}. `extras` are folded away with the fields that are seldom needed.
export function form(list, index, ...extras) {
  const entry = entryOf(list, index);
  const fields = FIELDS[list].filter((field) => !field.onlyIfGiven || field.key in entry);
  const rows = fields.map((field) => labelled(list, index, field));
  const grid = (some) => html("div", { class: "fields" }, ...some.map((row) => row.element));
  const folded = rows.filter((row) => row.field.more);
  const elements = [grid(rows.filter((row) => !row.field.more))];
  if (folded.length) elements.push(html("details", {}, html("summary", {}, "More"), grid(folded), ...extras));
  const refresh = () => {
    for (const row of rows) row.refresh();
  };
  refresh();
  return { elements, refresh };
}

// The fields that the page has forms for. An entry keeps all its other fields as they came.
//
// `blank` is what an empty field means, and a field that has none must be filled in. `more` folds it away.
// What is typed is kept as text until it is a number, so that a mistake can be shown and mended.

const number = (key, label, least, most, rest) => ({ key, label, type: "number", least, most, ...rest });
const positive = (key, label, most, rest) => number(key, label, 0, most, { isPositive: true, ...rest });
const whole = (key, label, least, most, rest) => number(key, label, least, most, { isWhole: true, ...rest });
const choice = (key, label, choices, rest) => ({ key, label, type: "choice", choices, blank: "", ...rest });

const NAME = { key: "id", label: "Name", type: "text" };
const TARGET = number("target", "Target (%)", 0, 100, { blank: "none", scale: 100 });
const YES_OR_NO = { "": "no", true: "yes" };
const MOST_METRES = 1e8;
const MOST_WEIGHT = 1e15;

export const FIELDS = {
  zones: [
    NAME,
    { key: "needs", label: "Needs", type: "capabilities", suggestions: "capabilities" },
    positive("priority", "Priority", MOST_WEIGHT, { blank: "1" }),
    TARGET,
    whole("redundancy", "Sensed by at least", 1, 8, { blank: "as the goal" }),
    { key: "detail", label: "Detail (px/m)", type: "text", blank: "any", suggestions: "levels" },
    positive("width", "Width of a line (m)", MOST_METRES, { blank: "", onlyIfGiven: true }),
  ],
  obstacles: [number("height", "Height (m)", 0, 1e5, { blank: "blocks all" })],
  sites: [NAME, number("mountCost", "Cost of a mount", 0, MOST_WEIGHT, { blank: "as the goal" })],
  keepOut: [],
  sensors: [
    NAME,
    { key: "capabilities", label: "Senses", type: "capabilities", suggestions: "capabilities" },
    whole("count", "How many", 1, 200000, { blank: "1" }),
    positive("radius", "Range (m)", MOST_METRES, { blank: "" }),
    number("fieldOfView", "Field of view (°)", 0.01, 360, { blank: "360" }),
    number("cost", "Cost of one", 0, MOST_WEIGHT, { blank: "1" }),
    number("height", "Height (m)", 0, 1e5, { blank: "2", more: true }),
    number("heading", "Heading (°)", -360, 360, { blank: "chosen", more: true }),
    whole("pixels", "Pixels across", 32, 100000, { blank: "", more: true }),
    number("verticalView", "Vertical view (°)", 0.01, 180, { blank: "no limit", more: true }),
    number("tilt", "Tilt down (°)", -90, 90, { blank: "chosen", more: true }),
  ],
  goal: [
    choice("goal", "Goal", { "": "automatic", area: "most ground", cheapest: "cheapest", fairest: "fairest" }),
    TARGET,
    number("budget", "Budget", 0, MOST_WEIGHT, { blank: "none" }),
    positive("timeLimit", "Time limit (s)", 600, { blank: "10" }),
    whole("redundancy", "Sensed by at least", 1, 8, { blank: "1" }),
    number("spacing", "Spacing (m)", 0, MOST_METRES, { blank: "0" }),
    number("standOff", "Outside zones (m)", 0, MOST_METRES, { blank: "0", more: true }),
    number("mountCost", "Cost of a mount", 0, MOST_WEIGHT, { blank: "0", more: true }),
    choice("everyZone", "A sensor per zone", { "": "automatic", true: "yes", false: "no" }, { more: true }),
    choice("partial", "Partial plan", YES_OR_NO, { more: true }),
    choice("combine", "Combine sensors", YES_OR_NO, { more: true }),
    positive("siteWidth", "Site width (m)", MOST_METRES, { blank: "none", more: true }),
    whole("seed", "Seed", 0, 2 ** 31 - 1, { blank: "0", more: true }),
    choice("layout", "Layout", { "": "automatic", grid: "grid", cover: "cover", siting: "siting" }, { more: true }),
  ],
};

// The service's advice names the command's flags. Those that have a field here are named by its label instead.
export function withoutFlags(text) {
  return text.replace(/--(no-)?([a-z]+(?:-[a-z]+)*)/g, (flag, isNegated, name) => {
    const key = name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const field = [...FIELDS.goal, ...FIELDS.zones].find((each) => each.key === key);
    return field ? `“${field.label}${isNegated ? ": no" : ""}”` : flag;
  });
}

export function textOf(field, value) {
  if (value == null) return "";
  if (Array.isArray(value)) return value.join("/");
  if (field.type === "choice") return value in field.choices ? String(value) : "";
  return typeof value === "number" ? String(Number((value * (field.scale ?? 1)).toPrecision(12))) : value;
}

export function valueFrom(field, typed) {
  const text = typed.trim();
  if (!text) return undefined;
  if (field.type === "capabilities")
    return text
      .split(/[/,]/)
      .map((name) => name.trim())
      .filter(Boolean);
  const digits = field.scale ? text.replace(/\s*%$/, "") : text;
  const isNumber = field.type === "number" && /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(digits);
  return isNumber ? Number(digits) / (field.scale ?? 1) : text;
}

// Says what would be right, if the value is not.
export function objection(field, value) {
  if (value == null || value.length === 0) return field.blank === undefined ? "Fill this in" : null;
  if (field.type !== "number") return null;
  const { least, most, isPositive, isWhole, scale = 1 } = field;
  const isInRange = typeof value === "number" && value * scale >= least && value * scale <= most;
  if (isInRange && !(isPositive && value === 0) && !(isWhole && !Number.isInteger(value))) return null;
  const limit = most > 1e6 ? most.toExponential().replace("+", "") : most.toLocaleString("en");
  const range = isPositive ? `above 0, up to ${limit}` : `from ${least} to ${limit}`;
  return `Give a ${isWhole ? "whole " : ""}number ${range}`;
}

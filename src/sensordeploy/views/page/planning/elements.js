// Making elements. A string among the children becomes text, so that what users have typed is never markup.

const SVG = "http://www.w3.org/2000/svg";

export const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value != null && value !== false) element.setAttribute(name, value);
  }
  element.append(...children.filter((child) => child != null && child !== false));
  return element;
}

// An attribute whose value is a function listens to the event of that name.
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(SVG, tag), attributes, children);
}

// Returns a symbol that keeps its size in pixels, at a point of the sheet.
export function symbolAt([x, y], ...parts) {
  return svg("g", { transform: `translate(${x} ${y})` }, ...parts);
}

// Replaces an element's children. If one of them had the focus, its successor with the same id gets it.
export function refill(parent, children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement.id : "";
  const fragment = new DocumentFragment();
  for (const child of children) fragment.append(child);
  parent.replaceChildren(fragment);
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

export const figure = (number) => Number(number).toLocaleString("en", { maximumFractionDigits: 2 });

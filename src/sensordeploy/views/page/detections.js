// The newest detections: in their list, and on the map. Names are players' own, so only ever set as text.

function newElement(tag, text = "", attributes = {}, namespace = document.documentElement.namespaceURI) {
  const element = document.createElementNS(namespace, tag);
  element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) if (value != null) element.setAttribute(name, value);
  return element;
}

function detectionRow({ id, time, subject, team, event, sensor, mark, at }) {
  const button = newElement("button", "", { "data-find": mark, "data-at": at?.join(" "), class: event, title: time });
  const side = team == null ? "" : `team ${team}, `;
  button.append(
    newElement("time", `${time.slice(11, 19)}Z`),
    newElement("b", subject),
    newElement("span", `${side}${event} ${sensor}`),
  );
  const row = newElement("li", "", { "data-id": id });
  row.append(button);
  return row;
}

function sighting({ subject, at }, isSensed) {
  const svg = byId("map").namespaceURI;
  const group = newElement(
    "g",
    "",
    { transform: `translate(${at.join(" ")})`, class: isSensed ? "entered" : "left" },
    svg,
  );
  group.append(
    newElement("path", "", { d: "M0-8l7 8l-7 8l-7-8z" }, svg),
    newElement("text", subject.slice(0, 30), { y: -12 }, svg),
  );
  return group;
}

// Returns the last detection for each value of `key`.
function lastOf(detections, key) {
  const byKey = new Map(detections.map((detection) => [JSON.stringify(key(detection)), detection]));
  return [...byKey.values()];
}

// The detections come oldest first. The last of a subject says where it is, and the last at a sensor whether it is inside.
function showDetections(detections) {
  // Nobody is ever reported to leave a sensor that a replan has taken away.
  const shown = Number(document.querySelector("main").dataset.id);
  const live = detections.filter((each) => each.deployment === shown || each.mark != null);
  const inside = lastOf(live, (each) => [each.subject, each.sensor]).filter((each) => each.event === "entered");
  const placed = lastOf(
    detections.filter((each) => each.at),
    (each) => each.subject,
  );
  const sensed = new Set(inside.map((each) => each.subject));
  byId("sightings").replaceChildren(...placed.map((each) => sighting(each, sensed.has(each.subject))));
  for (const mark of document.querySelectorAll(".sensing")) mark.classList.remove("sensing");
  for (const { mark } of inside) byId(`m${mark}`)?.classList.add("sensing");
  byId("detections").replaceChildren(...detections.map(detectionRow).reverse());
  byId("quiet").hidden = detections.length > 0;
  document.querySelector("#detections-panel .count").textContent = sensed.size ? `${sensed.size} sensed now` : "";
}

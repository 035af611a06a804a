// The card of whatever is selected: a shape's fields, or what can be done to a sensor.

import { byId, html, refill } from "./elements.js";
import { form } from "./forms.js";
import { problems } from "./problems.js";
import { canRemoveCorner, removeCorner } from "./selection.js";
import { applyEdit, editOf, isPinned, removeSensor, sensorNamed, togglePin, turnBy } from "./sensors.js";
import { nounOf } from "./shapes.js";
import { fromSheet } from "./sheet.js";
import { centre } from "./viewport.js";
import { entries, removeEntry, screen, watch, work } from "./work.js";

const TURN_DEGREES = 15;

let refresh = () => {};

const button = (id, label, click) => html("button", { id, click }, label);
const buttons = (...all) => html("div", { class: "buttons" }, ...all);

function shapeCard({ list, index }) {
  const noun = nounOf(list, entries(list)[index]);
  const fields = form(list, index);
  const flaw = html("p", { class: "problem" });
  const cornerButton = button("remove-corner", "Delete corner", removeCorner);
  refresh = () => {
    fields.refresh();
    const problem = problems().find((each) => each.list === list && each.index === index && !each.key);
    flaw.textContent = problem?.text ?? "";
    flaw.hidden = !problem;
    cornerButton.hidden = !canRemoveCorner();
  };
  const removal = button("remove-shape", `Delete ${noun.toLowerCase()}`, () => removeEntry(list, index));
  return [html("h3", {}, noun), ...fields.elements, flaw, buttons(removal, cornerButton)];
}

function putInMiddle(id) {
  const [x, y] = fromSheet(centre());
  applyEdit(editOf(id, { x, y }));
}

export function stateOf(sensor) {
  if (sensor.x == null) return "spare";
  const facing = sensor.heading != null && `faces ${Math.round((sensor.heading + 360) % 360)}°`;
  return [sensor.standing ? "standing" : isPinned(sensor.id) && "pinned", facing].filter(Boolean).join(", ");
}

function sensorCard(id) {
  const facts = html("p", { class: "aside" });
  const pin = button("pin", "", () => togglePin(id));
  const left = button("turn-left", "Turn left", () => turnBy(id, -TURN_DEGREES));
  const right = button("turn-right", "Turn right", () => turnBy(id, TURN_DEGREES));
  const removal = button("remove-sensor", "Remove", () => removeSensor(id));
  const put = button("put-sensor", "Put it on the map", () => putInMiddle(id));
  refresh = () => {
    const sensor = sensorNamed(id);
    byId("selected").hidden = !sensor;
    if (!sensor) return;
    const isSpare = sensor.x == null;
    const place = !isSpare && `at ${[sensor.x, sensor.y].map((value) => Number(value.toPrecision(9))).join(", ")}`;
    facts.textContent = [stateOf(sensor), place].filter(Boolean).join(", ");
    pin.textContent = isPinned(id) ? "Unpin" : "Pin";
    pin.hidden = isSpare || sensor.standing;
    for (const turn of [left, right]) turn.hidden = isSpare || sensor.heading == null;
    removal.hidden = isSpare;
    put.hidden = !isSpare;
  };
  return [
    html("h3", {}, `${sensorNamed(id)?.isRelay ? "Relay" : "Sensor"} ${id}`),
    facts,
    buttons(pin, left, right, removal, put),
  ];
}

function showCard() {
  const { selection } = screen;
  refresh = () => {};
  byId("selected").hidden = !selection;
  if (!selection) return refill(byId("selected"), []);
  refill(byId("selected"), selection.list ? shapeCard(selection) : sensorCard(selection.sensor));
  document.querySelector("aside").scrollTop = 0;
}

export function startSelected() {
  watch(() => [screen.selection?.list, screen.selection?.index, screen.selection?.sensor], showCard);
  watch(
    () => [work(), screen.selection, screen.fault, screen.picture, screen.trial],
    () => refresh(),
  );
}

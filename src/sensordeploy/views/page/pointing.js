// What is under the pointer, and finding on the map what a list names.

const details = byId("details");
let chosen; // the number of the sensor that was last clicked
let pointedAt; // the number of the sensor under the pointer

// Returns the number of the sensor whose footprint, mark or row an element is.
function sensorAt(target) {
  const markOrRow = target.closest?.("[data-find]");
  if (markOrRow) return markOrRow.dataset.find;
  return target.matches?.(".sensor") ? target.id.slice(1) : undefined;
}

// A shape's <title> serves without scripts. With them it is shown at once, and only once.
function detailsOf(shape) {
  const title = shape.querySelector(":scope > title");
  if (title) {
    shape.dataset.details = title.textContent;
    title.remove();
  }
  return shape.dataset.details ?? "";
}

function highlight() {
  const copies = [...new Set([chosen, pointedAt])].flatMap((number) => byId(`s${number}`)?.cloneNode() ?? []);
  for (const copy of copies) {
    copy.removeAttribute("id");
    copy.removeAttribute("class");
  }
  byId("focus").replaceChildren(...copies);
}

function showDetails({ target, clientX, clientY }, number) {
  const shape = byId(`s${number}`) ?? byId(`m${number}`) ?? target;
  details.textContent = target.closest?.("#map") && !pressed.size ? detailsOf(shape) : "";
  details.hidden = !details.textContent;
  details.style.left = `${clamp(clientX + 14, 0, innerWidth - details.offsetWidth)}px`;
  details.style.top = `${clamp(clientY + 14, 0, innerHeight - details.offsetHeight)}px`;
}

// Returns a line of coordinates for each system, with as many decimals as one pixel is worth.
function coordinatesAt({ x, y }) {
  const box = mapBox();
  const { readouts, metres } = byId("map").dataset;
  const across = (x - box.x) / box.width;
  const down = (y - box.y) / box.height;
  const polynomial = (factors, at) => factors.reduceRight((sum, factor) => sum * at + factor, 0);
  return JSON.parse(readouts).map(({ name, metres: unit, factors }) => {
    const decimals = clamp(Math.ceil(Math.log10(unit / (view.unit * metres))), 0, 8);
    const [east, north] = factors.map((axis) =>
      polynomial(
        axis.map((row) => polynomial(row, down)),
        across,
      ),
    );
    if (name !== "degrees") return `x ${east.toFixed(decimals)}, y ${north.toFixed(decimals)} (${name})`;
    const angle = (value, signs) => `${Math.abs(value).toFixed(decimals)}° ${signs[value < 0 ? 1 : 0]}`;
    return `${angle(north, "NS")}, ${angle(east - 360 * Math.round(east / 360), "EW")}`;
  });
}

function point(event) {
  if (!byId("map")) return;
  const number = pressed.size ? pointedAt : sensorAt(event.target);
  if (number !== pointedAt) {
    pointedAt = number;
    highlight();
  }
  showDetails(event, number);
  if (event.target.closest?.("#viewport")) byId("coordinates").value = coordinatesAt(placeUnder(event)).join("\n");
}

function choose(number) {
  chosen = number;
  highlight();
  for (const each of document.querySelectorAll(".chosen")) each.classList.remove("chosen");
  for (const each of document.querySelectorAll(`[data-find="${number}"]`)) each.classList.add("chosen");
}

// Shows the sensor in the middle, with all of its footprint round it.
function findSensor(number) {
  const { e: x, f: y } = byId(`m${number}`).transform.baseVal[0].matrix;
  const box = byId(`s${number}`)?.getBBox();
  if (!box?.width) return show({ ...view, x, y });
  const reach = (middle, low, size) => 2 * Math.max(middle - low, low + size - middle);
  const { unit } = viewOf({ x, y, width: reach(x, box.x, box.width), height: reach(y, box.y, box.height) }, 1.3);
  show({ x, y, unit: Math.min(unit, viewOf(mapBox()).unit) });
}

function click(event) {
  if (event.target.closest("#viewport")) clickMap(event);
  else clickList(event);
}

function clickMap(event) {
  if (draggedPx > DRAG_PX) return;
  choose(sensorAt(event.target));
  const list = byId("sensors");
  const row = list.querySelector(".chosen");
  if (row) list.scrollTop += row.getBoundingClientRect().top - list.getBoundingClientRect().top - 60;
  point(event);
}

function clickList({ target }) {
  const { find, zone, at } = target.closest("aside button")?.dataset ?? {};
  if (find ?? zone ?? at) byId("stage").scrollIntoView({ block: "nearest" });
  if (find) {
    choose(find);
    findSensor(find);
  }
  if (zone) show(viewOf(byId(`z${zone}`).getBBox(), 1.15));
  if (at) {
    const [x, y] = at.split(" ").map(Number);
    show({ x, y, unit: Math.min(view.unit, viewOf(mapBox()).unit / 3) });
  }
}

function filterSensors() {
  const wanted = byId("search").value.trim().toLowerCase();
  for (const row of byId("sensors").children)
    row.hidden = !row.querySelector("b").textContent.toLowerCase().includes(wanted);
}

function showLayers() {
  for (const box of byId("legend").querySelectorAll("input"))
    byId(box.dataset.layer).classList.toggle("off", !box.checked);
}

addEventListener("pointermove", point);
addEventListener("click", click);
document.documentElement.addEventListener("mouseleave", () => (details.hidden = true));

// Which part of the map is shown. The view is its centre, and the map's units in one pixel.

const SETTLE_MS = 90;
const FINEST_UNIT = 0.5;
const LONGEST_SCALE_PX = 160;
const ROOMY_PX = 55; // sensors so far apart on the screen have room for whole marks and their names

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
let view;
let drawnView; // the view for which the map was last drawn; it lags behind during a gesture
let settling; // the timer that draws the map again once a gesture has paused

function parsedBox(text) {
  const [x, y, width, height] = text.split(" ").map(Number);
  return { x, y, width, height };
}

function mapBox() {
  return parsedBox(byId("map").dataset.box);
}

// Returns the box within which the view may roam. On the planning page there is room to draw beyond the map.
function roamingBox() {
  const { room, box } = byId("map").dataset;
  return parsedBox(room ?? box);
}

// Returns the view that just holds a box, enlarged by `margin`.
function viewOf(box, margin = 1) {
  const { clientWidth, clientHeight } = byId("viewport");
  const unit = margin * Math.max(box.width / clientWidth, box.height / clientHeight);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2, unit };
}

function allowedUnit(unit) {
  return clamp(unit, FINEST_UNIT, 2 * viewOf(roamingBox()).unit);
}

function placeUnder({ clientX, clientY }) {
  const { left, top, width, height } = byId("viewport").getBoundingClientRect();
  return {
    x: view.x + (clientX - left - width / 2) * view.unit,
    y: view.y + (clientY - top - height / 2) * view.unit,
  };
}

// While a gesture lasts, the picture that is already drawn is only shifted and stretched.
function show({ x, y, unit }, inGesture = false) {
  const box = roamingBox();
  view = { x: clamp(x, box.x, box.x + box.width), y: clamp(y, box.y, box.y + box.height), unit: allowedUnit(unit) };
  clearTimeout(settling);
  showScale();
  if (!inGesture) return draw();
  const right = (drawnView.x - view.x) / view.unit;
  const down = (drawnView.y - view.y) / view.unit;
  byId("map").style.transform = `translate(${right}px, ${down}px) scale(${drawnView.unit / view.unit})`;
  settling = setTimeout(draw, SETTLE_MS);
}

function draw() {
  const map = byId("map");
  const symbols = byId("symbols");
  const width = byId("viewport").clientWidth * view.unit;
  const height = byId("viewport").clientHeight * view.unit;
  const room = map.dataset.spacing / view.unit / ROOMY_PX;
  map.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
  map.style.transform = "";
  symbols.style.setProperty("--pixel", view.unit);
  symbols.style.setProperty("--mark", clamp(Math.sqrt(room), 0.25, 1));
  symbols.classList.toggle("crowded", room < 1);
  drawnView = view;
  map.dispatchEvent(new Event("viewchange"));
}

function zoom(factor, about = view, inGesture = false) {
  const unit = allowedUnit(view.unit / factor);
  const kept = unit / view.unit;
  show({ x: about.x + (view.x - about.x) * kept, y: about.y + (view.y - about.y) * kept, unit }, inGesture);
}

function pan(right, down, inGesture = false) {
  show({ ...view, x: view.x + right * view.unit, y: view.y + down * view.unit }, inGesture);
}

function showAll() {
  show(viewOf(mapBox()));
}

// The scale bar is the longest that fits of 1, 2 or 5 times a power of ten.
function showScale() {
  const metresAPixel = view.unit * byId("map").dataset.metres;
  const most = LONGEST_SCALE_PX * metresAPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const digit = [5, 2, 1].find((step) => step * power <= most);
  const metres = Number((digit * power).toPrecision(1));
  byId("scale").style.width = `${metres / metresAPixel}px`;
  byId("scale").textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
}

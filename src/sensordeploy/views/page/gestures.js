// Zooming and panning by mouse, fingers, keys and buttons.

const DRAG_PX = 4;
const STEP_PX = 80;
const WHEEL_LINE_PX = 33;
const WHEEL_PX_TO_DOUBLE = 250;
const PINCH_GAIN = 4;
const KEYS = {
  "+": () => zoom(2),
  "=": () => zoom(2),
  "-": () => zoom(0.5),
  0: showAll,
  ArrowLeft: () => pan(-STEP_PX, 0),
  ArrowRight: () => pan(STEP_PX, 0),
  ArrowUp: () => pan(0, -STEP_PX),
  ArrowDown: () => pan(0, STEP_PX),
};
const pressed = new Map(); // the last event of each finger or mouse that is down, by its id
let draggedPx = 0;

function drag(event) {
  const before = pressed.get(event.pointerId);
  if (!before) return;
  pressed.set(event.pointerId, event);
  const right = event.clientX - before.clientX;
  const down = event.clientY - before.clientY;
  draggedPx += Math.hypot(right, down);
  const other = [...pressed.values()].find((each) => each !== event);
  if (!other) return pan(-right, -down, true);
  const apart = (finger) => Math.hypot(finger.clientX - other.clientX, finger.clientY - other.clientY) || 1;
  zoom(apart(event) / apart(before), placeUnder(other), true);
}

function turnWheel(event) {
  event.preventDefault();
  let pixels = event.deltaY;
  if (event.deltaMode) pixels *= WHEEL_LINE_PX;
  if (event.ctrlKey) pixels *= PINCH_GAIN; // a touchpad's pinch sets ctrlKey
  const doublings = clamp(-pixels / WHEEL_PX_TO_DOUBLE, -1, 1);
  zoom(2 ** doublings, placeUnder(event), true);
}

function listenToGestures(viewport) {
  viewport.addEventListener("wheel", turnWheel, { passive: false });
  viewport.ondblclick = (event) => zoom(2, placeUnder(event));
  viewport.onpointerdown = (event) => {
    if (event.button === 0) pressed.set(event.pointerId, event);
    draggedPx = 0;
  };
  viewport.onkeydown = (event) => {
    if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    KEYS[event.key]();
  };
  byId("zoom-in").onclick = KEYS["+"];
  byId("zoom-out").onclick = KEYS["-"];
  byId("zoom-all").onclick = showAll;
}

addEventListener("pointermove", drag);
for (const end of ["pointerup", "pointercancel"]) addEventListener(end, (event) => pressed.delete(event.pointerId));
addEventListener("resize", () => byId("map") && view && show(view));

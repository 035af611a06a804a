
// Zooming and panning by mouse, fingers, keys and buttons.

const DRAG_PX = 4;
const STEP_PX = 80;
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
const pressed = new Map();
let draggedPx = 0;

function drag(event) {
  const before = pressed.get(event.pointerId);
  if (!before) return;
  pressed.set(event.pointerId, event);
  const [right, down] = [event.clientX - before.clientX, event.clientY - before.clientY];
  draggedPx += Math.hypot(right, down);
  const other = [...pressed.values()].find((each) => each !== event);
  if (!other) return pan(-right, -down, true);
  const apart = (finger) => Math.hypot(finger.clientX - other.clientX, finger.clientY - other.clientY) || 1;
  zoom(apart(event) / apart(before), placeUnder(other), true);
}

function turnWheel(event) {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 33 : 1) * (event.ctrlKey ? 4 : 1); // a touchpad's pinch sets ctrlKey
  zoom(2 ** (-clamp(pixels, -250, 250) / 250), placeUnder(event), true);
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
addEventListener("resize", () => byId("map") && show(view));


// Following the service: a new plan replaces the page, and detections are added to it.

const POLL_MS = 2000;
const PATIENCE_MS = 120000;

function start(lastFrame) {
  chosen = pointedAt = undefined;
  details.hidden = true;
  clearTimeout(settling);
  if (!byId("map")) return;
  listenToGestures(byId("viewport"));
  byId("search").oninput = filterSensors;
  byId("legend").onchange = showLayers;
  showLayers();
  if (byId("map").dataset.frame === lastFrame) show(view);
  else showAll();
}

// The reply, or nothing if it is the one that the element already shows.
async function fetchChanged(address, element) {
  // Not from location.href: fetch refuses an address that carries a password.
  const response = await fetch(new URL(address, location.origin + location.pathname), {
    headers: { "If-None-Match": element.dataset.tag ?? "" },
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  if (response.status === 304) return undefined;
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

async function followPlan() {
  const response = await fetchChanged(location.search, byId("page"));
  if (!response) return;
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const lastFrame = byId("map")?.dataset.frame;
  for (const panel of document.querySelectorAll("details")) fresh.getElementById(panel.id)?.toggleAttribute("open", panel.open);
  byId("page").replaceWith(document.adoptNode(fresh.getElementById("page")));
  document.title = fresh.title;
  start(lastFrame);
}

async function followDetections() {
  const list = byId("detections");
  const response = list && (await fetchChanged(`detections?id=${document.querySelector("main").dataset.id}`, list));
  if (!response) return;
  showDetections((await response.json()).detections);
  list.dataset.tag = response.headers.get("ETag");
}

async function follow(...steps) {
  try {
    for (const step of steps) await step();
    byId("offline").hidden = true;
  } catch {
    byId("offline").hidden = false;
  }
  setTimeout(follow, POLL_MS, followPlan, followDetections);
}

start();
follow(followDetections);

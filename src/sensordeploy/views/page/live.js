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

async function ask(address, headers = {}) {
  // Not from location.href: fetch refuses an address that carries a password.
  const url = new URL(address, location.origin + location.pathname);
  const response = await fetch(url, { headers, signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!response.ok && response.status !== 304) throw new Error(response.statusText);
  return response;
}

function replacePage(html) {
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const lastFrame = byId("map")?.dataset.frame;
  for (const panel of document.querySelectorAll("details"))
    fresh.getElementById(panel.id)?.toggleAttribute("open", panel.open);
  byId("page").replaceWith(document.adoptNode(fresh.getElementById("page")));
  document.title = fresh.title;
  start(lastFrame);
}

async function updateDetections(tag) {
  const list = byId("detections");
  if (!list || tag === (list.dataset.tag ?? "")) return;
  const response = await ask(`detections?id=${document.querySelector("main").dataset.id}`);
  showDetections((await response.json()).detections);
  list.dataset.tag = tag;
}

async function follow() {
  try {
    const response = await ask(location.search, { "If-None-Match": byId("page").dataset.tag });
    if (response.ok) replacePage(await response.text());
    await updateDetections(response.headers.get("Detections-Tag") ?? "");
    byId("offline").hidden = true;
  } catch {
    byId("offline").hidden = false;
  }
  setTimeout(follow, POLL_MS);
}

start();
follow();

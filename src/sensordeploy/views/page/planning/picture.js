// The plan on the map. The service measures and draws it, with the edits so far, and stores nothing for that.

import { byId } from "./elements.js";
import { editsWith } from "./sensors.js";
import { read } from "./service.js";
import { redraw } from "./viewport.js";
import { complain, display, isStale, screen, watch, work } from "./work.js";

const MOST_REMEMBERED = 12;
const remembered = new Map();
const hiddenLayers = new Set();
let isAsking = false;

function wantedQuery() {
  const { plan } = work();
  return (
    plan && {
      id: plan.id,
      edits: screen.trial ? editsWith(screen.trial) : plan.edits,
      sheet: work().origin.backdrop.sheet,
    }
  );
}

// One picture is asked for at a time, and then the latest that is wanted. So a drag is followed without a backlog.
async function followPlan() {
  const query = wantedQuery();
  const key = JSON.stringify(query);
  if (!query || remembered.has(key)) return display({ picture: remembered.get(key), isMeasuring: false });
  const isOtherPlan = screen.picture?.id !== query.id;
  display({ isMeasuring: true, ...(isOtherPlan && { picture: null }) });
  if (isAsking) return;
  isAsking = true;
  try {
    const picture = { ...(await read("picture", query)), id: query.id, isEdited: query.edits.length > 0 };
    remembered.set(key, picture);
    if (remembered.size > MOST_REMEMBERED) remembered.delete(remembered.keys().next().value);
    if (screen.trial) display({ picture });
  } catch (error) {
    if (key === JSON.stringify(wantedQuery())) {
      display({ isMeasuring: false });
      return complain(query.edits.length ? `${error.message}. Undo takes the change back.` : error.message);
    }
  } finally {
    isAsking = false;
  }
  return followPlan();
}

function showLayers() {
  for (const box of byId("key").querySelectorAll("input")) {
    box.checked = !hiddenLayers.has(box.dataset.layer);
    byId("map").getElementById(box.dataset.layer)?.classList.toggle("off", !box.checked);
  }
}

// The service has escaped all users' text in this markup.
function showPicture() {
  const picture = screen.comparison ?? screen.picture;
  byId("plan-areas").innerHTML = picture?.areas ?? "";
  byId("plan-symbols").innerHTML = picture?.symbols ?? "";
  byId("key").innerHTML = picture?.legend ?? "";
  byId("map").dataset.spacing = picture?.spacing ?? 1e9;
  for (const box of byId("key").querySelectorAll("input")) {
    box.hidden = !byId("map").getElementById(box.dataset.layer);
  }
  showLayers();
  queueMicrotask(redraw);
}

export function startPicture() {
  watch(
    () => [work().plan, screen.trial],
    () => queueMicrotask(followPlan),
  );
  watch(() => [screen.picture, screen.comparison], showPicture);
  watch(
    () => [isStale(), screen.isMeasuring, screen.comparison],
    () => {
      document.body.classList.toggle("stale", isStale() && !screen.comparison);
      document.body.classList.toggle("measuring", screen.isMeasuring);
      document.body.classList.toggle("comparing", Boolean(screen.comparison));
    },
  );
  byId("key").onchange = ({ target }) => {
    if (target.checked) hiddenLayers.delete(target.dataset.layer);
    else hiddenLayers.add(target.dataset.layer);
    showLayers();
  };
}

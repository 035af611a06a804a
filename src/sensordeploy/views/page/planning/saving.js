// Keeps the work in the browser, so that it outlasts a reload. Each tab has its own, and a new tab copies the latest.
//
// IndexedDB stores an object that many steps share only once, which matters with thousands of obstacles.

const TABLE = "work";
const MOST_TABS = 10;

let database;
let tab;
let onFailure = () => {};

function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

const table = (mode) => database.transaction(TABLE, mode).objectStore(TABLE);

export function whenSavingFails(listener) {
  onFailure = listener;
}

export async function load() {
  try {
    const opening = indexedDB.open(`sensordeploy ${location.pathname}`);
    opening.onupgradeneeded = () =>
      opening.result.createObjectStore(TABLE, { keyPath: "tab" }).createIndex("time", "time");
    database = await outcome(opening);
    sessionStorage.tab ??= `${Date.now()} ${Math.random()}`;
    tab = sessionStorage.tab;
    const tabs = await outcome(table("readonly").index("time").getAllKeys());
    for (const old of tabs.slice(0, -MOST_TABS)) if (old !== tab) table("readwrite").delete(old);
    return tabs.length ? await outcome(table("readonly").get(tabs.includes(tab) ? tab : tabs.at(-1))) : undefined;
  } catch {
    return undefined; // the first save will say that nothing is kept
  }
}

export async function save(work) {
  try {
    const writing = table("readwrite");
    const request = writing.put({ ...work, tab, time: Date.now() });
    writing.transaction.commit();
    await outcome(request);
  } catch {
    onFailure();
  }
}

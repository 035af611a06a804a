const POLL_MS = 2000;
const details = document.getElementById("details");
const offline = document.getElementById("offline");

// A shape's <title> serves without scripts. With them it is shown at once, and only once.
document.addEventListener("pointermove", ({ target, clientX, clientY }) => {
  const title = target.closest?.("#map") && target.querySelector(":scope > title");
  if (title) {
    target.dataset.details = title.textContent;
    title.remove();
  }
  details.textContent = target.dataset?.details ?? "";
  details.hidden = !details.textContent;
  details.style.left = `${Math.max(0, Math.min(clientX + 14, innerWidth - details.offsetWidth))}px`;
  details.style.top = `${Math.max(0, Math.min(clientY + 14, innerHeight - details.offsetHeight))}px`;
});

async function refresh() {
  const page = document.getElementById("page");
  try {
    // Not location.href: fetch refuses an address that carries a password.
    const response = await fetch(location.origin + location.pathname + location.search, {
      headers: { "If-None-Match": page.dataset.tag },
      signal: AbortSignal.timeout(60000),
    });
    if (response.ok) {
      const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
      page.replaceWith(document.adoptNode(fresh.getElementById("page")));
      document.title = fresh.title;
      details.hidden = true;
    }
    offline.hidden = response.ok || response.status === 304;
  } catch {
    offline.hidden = false;
  }
  setTimeout(refresh, POLL_MS);
}
setTimeout(refresh, POLL_MS);

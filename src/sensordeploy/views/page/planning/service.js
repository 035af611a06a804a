// Calls to the service: its SOAP operations, and the routes that draw.

const ENVELOPE = "http://schemas.xmlsoap.org/soap/envelope/";
const NAMESPACE = "urn:sensordeploy";
const REVISION = 3;

export class Fault extends Error {
  constructor(text, code = "") {
    super(text);
    this.isConflict = code.endsWith("Conflict");
  }
}

async function send(address, options) {
  try {
    // Not from location.href: fetch refuses an address that carries a password.
    return await fetch(new URL(address, location.origin + location.pathname), options);
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Fault("the service does not answer. Your work is kept in this browser; try again");
  }
}

// Writes a record, as in JSON, into an element. Nothing is assumed about its fields, so none is lost.
function write(parent, record) {
  for (const [name, value] of Object.entries(record)) {
    for (const entry of [value ?? []].flat()) {
      const element = parent.appendChild(parent.ownerDocument.createElementNS(NAMESPACE, name));
      if (typeof entry === "object") write(element, entry);
      else element.textContent = entry;
    }
  }
}

function envelope(operation, request) {
  const xml = document.implementation.createDocument(ENVELOPE, "soap:Envelope");
  const body = xml.documentElement.appendChild(xml.createElementNS(ENVELOPE, "soap:Body"));
  write(body, { [operation]: { ...request, revision: REVISION } });
  return new XMLSerializer().serializeToString(xml);
}

// Reads a result's simple fields as text, and its notes as a list.
function brief(result) {
  const record = { notes: [] };
  for (const field of result.children) {
    if (field.localName === "notes") record.notes.push(field.textContent);
    else if (!field.firstElementChild) record[field.localName] = field.textContent;
  }
  return record;
}

// Calls an operation, and returns a list of its results. Aborting closes the connection, which stops a solve.
export async function call(operation, request, signal) {
  const headers = { "Content-Type": "text/xml; charset=utf-8" };
  const body = envelope(operation, request);
  const response = await send(document.body.dataset.endpoint, { method: "POST", headers, body, signal });
  const text = await response.text();
  if (!response.headers.get("Content-Type")?.includes("xml")) throw new Fault(text.trim() || response.statusText);
  const reply = new DOMParser().parseFromString(text, "text/xml");
  const fault = reply.getElementsByTagNameNS(ENVELOPE, "Fault")[0];
  if (!fault) return [...reply.getElementsByTagNameNS(NAMESPACE, `${operation}Result`)].map(brief);
  const { faultstring, faultcode } = brief(fault);
  throw new Fault(faultstring, faultcode);
}

// Reads one of the routes under planning/. Lists in the query go as JSON.
export async function read(route, query = {}) {
  const pairs = Object.entries(query).map(([name, value]) => [
    name,
    Array.isArray(value) ? JSON.stringify(value) : value,
  ]);
  const response = await send(`planning/${route}?${new URLSearchParams(pairs)}`);
  if (!response.ok) throw new Fault((await response.text()).trim());
  return response.json();
}

// Returns the id, name and author of the current plan. The id is 0 if there is none.
export const currentPlan = () => read("current");

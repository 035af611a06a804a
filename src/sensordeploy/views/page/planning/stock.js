// The stock as the commander sees it, in kinds, and as the service takes it, where a pinned sensor is an entry.
// Relays are treated alike.

const PIN_FIELDS = ["x", "y", "heading", "tilt", "pinned"];

function without(entry, keys) {
  return Object.fromEntries(Object.entries(entry).filter(([key]) => !keys.includes(key)));
}

function namesOf({ id, count = 1 }) {
  return count === 1 ? [id] : Array.from({ length: count }, (_, index) => `${id}-${index + 1}`);
}

function isAlike(one, other, ignored) {
  const text = (entry) => JSON.stringify(Object.entries(without(entry, ["id", "count", ...ignored])).sort());
  return text(one) === text(other);
}

// Returns the entries from `first` on that are named name-1, name-2 and so on, and differ only by their pins.
function runFrom(sensors, first) {
  const name = sensors[first].id.match(/^(.+)-1$/)?.[1];
  const run = [];
  let free;
  for (let index = first; name && index < sensors.length; index += 1) {
    const entry = sensors[index];
    const stands = entry.x != null && !entry.pinned;
    const follows = entry.id === `${name}-${run.length + 1}` && (entry.count ?? 1) === 1;
    if (stands || !follows || !isAlike(entry, sensors[first], PIN_FIELDS)) break;
    if (!entry.pinned && !isAlike(entry, free ?? entry, [])) break;
    if (!entry.pinned) free = entry;
    run.push(entry);
  }
  return run.length > 1 ? { name, run } : { name: sensors[first].id, run: [sensors[first]] };
}

// Splits a scenario's sensors into kinds and pins.
export function folded(sensors) {
  const kinds = [];
  const pins = [];
  for (let first = 0; first < sensors.length; ) {
    const { name, run } = runFrom(sensors, first);
    const kind = run.find((entry) => !entry.pinned) ?? without(run[0], PIN_FIELDS);
    kinds.push(run.length > 1 ? { ...kind, id: name, count: run.length } : kind);
    for (const entry of run.filter((each) => each.pinned)) {
      const { x, y, heading, tilt } = entry;
      for (const sensor of namesOf(entry)) pins.push({ sensor, x, y, heading, tilt });
    }
    first += run.length;
  }
  return { kinds, pins };
}

// A standing sensor that leaves its place is owned already, and so stays free.
function withPin(sensor, { x, y, heading = sensor.heading, tilt = sensor.tilt, remove }) {
  if (remove) return { ...without(sensor, PIN_FIELDS), cost: 0 };
  const stands = sensor.x != null;
  if (stands && x === sensor.x && y === sensor.y) return { ...sensor, heading, tilt };
  return { ...sensor, x, y, heading, tilt, pinned: true, ...(stands && { cost: 0 }) };
}

// Returns the `entries` to send, for each the index of its kind, and the pins whose sensors are still in stock.
// A kind with a pin is sent one by one.
export function unfolded(kinds, pins) {
  const pinOf = new Map(pins.map((pin) => [pin.sensor, pin]));
  const groups = kinds.map((kind) => {
    const names = namesOf(kind);
    if (!names.some((name) => pinOf.has(name))) return [kind];
    return names.map((id) => {
      const single = { ...kind, id, count: 1 };
      if (!pinOf.has(id)) return single;
      return withPin(single, pinOf.get(id));
    });
  });
  const entries = groups.flat();
  const sent = new Set(entries.map((sensor) => sensor.id));
  return {
    entries,
    kinds: groups.flatMap((group, index) => group.map(() => index)),
    pins: pins.filter((pin) => sent.has(pin.sensor)),
  };
}

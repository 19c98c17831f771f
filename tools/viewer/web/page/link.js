// Requests to the server. Input that has to wait is merged. A request costs a browser about as much as a picture does,
// so within a drag the moves wait for the picture that is under way, and then ride on the request for the next.

const PATIENCE_MS = 60000; // the server answers even an idle page three times as often
const MOST_EVENTS = 100; // in a request, which keeps it within the server's limit
const HOLD_MS = 100; // in case no picture comes

// Gives the reply's bytes, and how long they took after its head. An error has the reply's status, if there was one.
export async function ask(path, {stop, ...options} = {}) {
  const control = new AbortController();
  const abort = () => control.abort();
  const timer = setTimeout(abort, PATIENCE_MS);
  stop?.addEventListener("abort", abort);
  try {
    const reply = await fetch(path, {...options, signal: control.signal});
    if (!reply.ok) throw Object.assign(new Error(await reply.text()), {status: reply.status});
    const began = performance.now();
    const bytes = new Uint8Array(await reply.arrayBuffer());
    return {bytes, transferMs: performance.now() - began};
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener("abort", abort);
  }
}

export function textOf(bytes) {
  return new TextDecoder().decode(bytes);
}

const waiting = [];
let sending = null, holdTimer = 0;

const isMotion = ([name]) => name === "move" || name === "wheel";

function takeEvents() {
  const events = waiting.splice(0, MOST_EVENTS);
  if (isMotion(events.at(-1))) holdTimer = setTimeout(stopHolding, HOLD_MS);
  return {method: "POST", body: events.map((event) => event.join(" ")).join("\n")};
}

async function drain() {
  await null; // what one handler sends goes together
  while (waiting.length && !holdTimer) {
    try {
      await ask("input", takeEvents());
    } catch {
      waiting.length = 0; // the loop that asks for news tells the user
    }
  }
  sending = null;
}

function stopHolding() {
  clearTimeout(holdTimer);
  holdTimer = 0;
  sending ??= drain();
}

// Options for the next request for news. Only motion rides on it, since another request could overtake it.
export function takeMotion() {
  const mayRide = !sending && waiting.length && waiting.every(isMotion);
  stopHolding();
  return mayRide ? takeEvents() : {};
}

// Sends an event, as inputs.h lists them.
export function send(name, ...values) {
  const last = waiting.at(-1);
  const replaces = ["move", "size", "wheel"].includes(name) || (name === "choose" && last?.[1] === values[0]);
  if (replaces && last?.[0] === name) {
    if (name === "wheel") values[2] = Math.max(-100, Math.min(100, values[2] + last[3]));
    waiting.pop();
  }
  waiting.push([name, ...values]);
  if (!holdTimer) sending ??= drain();
}

export function tap(key) {
  send("down", 0, key);
  send("up", key);
}

// Waits until the server has all input.
export async function flush() {
  while (waiting.length || sending) {
    stopHolding();
    await sending;
  }
}

// Requests to the server. Input has one request under way at most, and what happens meanwhile is merged.

const PATIENCE_MS = 60000; // the server answers even an idle page three times as often
const MOST_EVENTS = 100; // in a request, which keeps it within the server's limit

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
let sending = null;

async function drain() {
  await null; // what one handler sends goes together
  while (waiting.length) {
    const lines = waiting.splice(0, MOST_EVENTS).map((event) => event.join(" "));
    try {
      await ask("input", {method: "POST", body: lines.join("\n")});
    } catch {
      waiting.length = 0; // the loop that asks for news tells the user
    }
  }
  sending = null;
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
  sending ??= drain();
}

export function tap(key) {
  send("down", 0, key);
  send("up", key);
}

// Waits until the server has all input.
export async function flush() {
  await sending;
}

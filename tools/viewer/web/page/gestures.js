// The pointer, fingers and keys, as events for the server.

import {send} from "./link.js";
import {canvas, claimSize, locate} from "./screen.js";

const LEFT = 0, MIDDLE = 1, RIGHT = 2;
const NOTCH = [100, 3, 1]; // by a wheel event's deltaMode: in pixels, lines and pages
const PINCH_NOTCHES = 5; // for each doubling of the fingers' distance

const pointers = new Map(); // those that are down, by id
const heldKeys = new Map(); // by their place on the keyboard, since Shift may change a key's name while it is down
let lastSpread = 0;

// Of the first two pointers: their middle, and how far apart they are.
function measure() {
  const [one, other = one] = pointers.values();
  const middle = {clientX: (one.clientX + other.clientX) / 2, clientY: (one.clientY + other.clientY) / 2};
  return {at: locate(middle), spread: Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY)};
}

// One finger is the left button, and two are the middle one, which pans.
function restartDrag(event) {
  send("release");
  if (!pointers.size) return;
  const {at, spread} = measure();
  const button = pointers.size > 1 ? MIDDLE : event.pointerType === "touch" ? LEFT : event.button;
  lastSpread = spread;
  send("press", ...at, button, +event.shiftKey, +event.ctrlKey);
}

function onDown(event) {
  if (event.button > RIGHT) return;
  claimSize();
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, event);
  restartDrag(event);
}

function onMove(event) {
  const last = pointers.get(event.pointerId);
  if (!last || (last.clientX === event.clientX && last.clientY === event.clientY)) return;
  pointers.set(event.pointerId, event);
  const {at, spread} = measure();
  send("move", ...at);
  if (spread && lastSpread) send("wheel", ...at, PINCH_NOTCHES * Math.log2(spread / lastSpread));
  lastSpread = spread;
}

function onUp(event) {
  if (pointers.delete(event.pointerId)) restartDrag(event);
}

function onWheel(event) {
  event.preventDefault();
  claimSize();
  send("wheel", ...locate(event), -event.deltaY / NOTCH[event.deltaMode]);
}

export function followPointer() {
  canvas.addEventListener("pointerdown", onDown);
  // pointermove waits for the browser's next frame, and pointerrawupdate does not.
  canvas.addEventListener("onpointerrawupdate" in window ? "pointerrawupdate" : "pointermove", onMove);
  canvas.addEventListener("pointerup", onUp);
  canvas.addEventListener("pointercancel", onUp);
  canvas.addEventListener("wheel", onWheel, {passive: false});
  canvas.addEventListener("dblclick", (event) => send("centre", ...locate(event)));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
}

// `serverKeys` go to the server. `ownKeys` maps others to what the page does itself. The rest are the browser's.
export function followKeys(serverKeys, ownKeys) {
  addEventListener("keydown", (event) => {
    const isShortcut = event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"));
    const isForControl = event.target.matches("select, input, button") && /^(Arrow|Page|Home|End| )/.test(event.key);
    const own = ownKeys.get(event.key);
    const isKnown = serverKeys.includes(event.key) || serverKeys.includes(event.key.toLowerCase());
    if (isShortcut || isForControl || !(own || isKnown)) return;
    event.preventDefault();
    if (event.repeat) return;
    if (own) return own();
    claimSize();
    heldKeys.set(event.code, event.key);
    send("down", +event.shiftKey, event.key);
  });
  addEventListener("keyup", (event) => {
    if (heldKeys.has(event.code)) send("up", heldKeys.get(event.code));
    heldKeys.delete(event.code);
  });
  addEventListener("blur", () => {
    if (heldKeys.size || pointers.size) send("leave");
    heldKeys.clear();
    pointers.clear();
  });
}

// All around the picture: the title, menus, help and status. What comes from the server is only ever set as text.

import {showChart} from "./chart.js";
import {send} from "./link.js";
import {claimSize} from "./screen.js";

const NOTE_MS = 8000;
const STATUS_MS = 250; // between two changes of its text, each of which costs a layout

const byId = (id) => document.getElementById(id);
const menus = [];
let note = null, noteTimer = 0, lastState = null, statusTimer = 0;

function make(tag, text = "") {
  return Object.assign(document.createElement(tag), {textContent: text});
}

// Touches nothing that is the same, since this runs for every picture.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function buildHelp(rows) {
  const sections = [];
  for (const {topic, keys, help} of rows) {
    if (topic) sections.push([make("h2", topic)]);
    sections.at(-1).push(make("kbd", keys), make("span", help));
  }
  const columns = byId("help").firstElementChild;
  for (const parts of sections) columns.appendChild(make("section")).append(...parts);
}

// A list of names, or else a slider.
function buildMenu({label, count, names}, kind) {
  const element = make("label", label), control = make(names ? "select" : "input"), output = make("output");
  if (names) control.append(...names.map((name, index) => new Option(name, index)));
  else Object.assign(control, {type: "range", min: 0, max: count - 1});
  output.style.minWidth = `${String(count).length}ch`;
  control.addEventListener("input", () => {
    claimSize();
    send("choose", kind, control.value);
  });
  // Gives the keys back to the picture, unless the menu is being worked by them.
  control.addEventListener("pointerdown", () => control.addEventListener("change", () => control.blur(), {once: true}));
  element.append(control, ...(names ? [] : [output]));
  element.hidden = count < 2;
  return {element, control, output};
}

function showMenu(menu, kind) {
  const contents = JSON.stringify([menu.count, menu.names]);
  if (menus[kind]?.contents !== contents) {
    const built = {...buildMenu(menu, kind), contents};
    if (menus[kind]) menus[kind].element.replaceWith(built.element);
    else byId("menus").append(built.element);
    menus[kind] = built;
  }
  const {control, output} = menus[kind], current = String(menu.current);
  if (control.value !== current && !control.matches(":active")) control.value = current;
  setText(output, current);
}

function showMessage() {
  const {text, isError} = note ?? {text: lastState?.message ?? "", isError: Boolean(lastState?.message_is_error)};
  setText(byId("message"), text);
  byId("message").classList.toggle("error", isError);
}

function showStatus() {
  statusTimer = byId("status").textContent === lastState.status ? 0 : setTimeout(showStatus, STATUS_MS);
  setText(byId("status"), lastState.status);
}

// A message of the page's own.
export function tell(text, isError = false) {
  note = {text, isError};
  showMessage();
  clearTimeout(noteTimer);
  noteTimer = setTimeout(() => {
    note = null;
    showMessage();
  }, NOTE_MS);
}

export function showState(state) {
  if (state.title !== lastState?.title) document.title = byId("title").textContent = byId("title").title = state.title;
  lastState = state;
  if (!statusTimer) showStatus();
  showMessage();
  state.menus.forEach(showMenu);
  byId("help").toggleAttribute("hidden", !state.shows_help);
  byId("play").toggleAttribute("hidden", !state.menus.some((menu) => !menu.names && menu.count > 1));
  const switches = {play: state.is_playing, parts: state.shows_split, threads: Boolean(state.threads)};
  for (const [id, isOn] of Object.entries(switches))
    if (byId(id).ariaPressed !== String(isOn)) byId(id).ariaPressed = isOn;
  showChart(state.threads);
}

export function showGone(isGone) {
  byId("gone").toggleAttribute("hidden", !isGone);
  document.body.classList.toggle("gone", isGone);
}

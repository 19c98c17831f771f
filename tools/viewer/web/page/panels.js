// All around the picture: the title, menus, help and status. What comes from the server is only ever set as text.

import {showChart} from "./chart.js";
import {send} from "./link.js";
import {claimSize} from "./screen.js";

const NOTE_MS = 8000;

const byId = (id) => document.getElementById(id);
const menus = [];
let note = null, noteTimer = 0, lastState = null;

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
  setText(byId("status"), state.status);
  showMessage();
  state.menus.forEach(showMenu);
  byId("help").toggleAttribute("hidden", !state.shows_help);
  byId("play").toggleAttribute("hidden", !state.menus.some((menu) => !menu.names && menu.count > 1));
  byId("play").ariaPressed = state.is_playing;
  byId("parts").ariaPressed = state.shows_split;
  byId("threads").ariaPressed = Boolean(state.threads);
  showChart(state.threads);
}

export function showGone(isGone) {
  byId("gone").toggleAttribute("hidden", !isGone);
  document.body.classList.toggle("gone", isGone);
}

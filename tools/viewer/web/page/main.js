// Starts the page, and pulls the news: the next picture is asked for only when the last has been drawn.

import {buildChart} from "./chart.js";
import {followKeys, followPointer} from "./gestures.js";
import {ask, flush, send, takeMotion, tap, textOf} from "./link.js";
import {buildHelp, showGone, showState, tell} from "./panels.js";
import {claimSize, followSize, forget, show, shown, shrink} from "./screen.js";

const RETRY_MS = 2000;
const NEWLINE = 10;

let stateSerial = 0;
let untilHidden = new AbortController();

function download(name, bytes, type) {
  const url = URL.createObjectURL(new Blob([bytes], {type}));
  Object.assign(document.createElement("a"), {href: url, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}

async function savePicture() {
  await flush();
  const {bytes} = await ask("still");
  download("tessera.png", bytes, "image/png");
  tell("Downloaded the picture");
}

async function copyCamera() {
  await flush();
  const line = textOf((await ask("camera")).bytes);
  try {
    await navigator.clipboard.writeText(line);
    tell(`Copied: ${line}`);
  } catch {
    download("camera.txt", line, "text/plain");
    tell(`Downloaded: ${line}`);
  }
}

function start(constants) {
  const telling = (action) => () => action().catch((error) => tell(error.message, true));
  const actions = {save: telling(savePicture), camera: telling(copyCamera)};
  for (const button of document.querySelectorAll("button")) {
    button.addEventListener("click", actions[button.id] ?? (() => tap(button.dataset.key)));
    button.addEventListener("pointerup", () => button.blur());
  }
  buildHelp(constants.help);
  buildChart(constants.phases);
  followSize(constants);
  followPointer();
  followKeys(constants.keys, new Map([["p", actions.save], ["k", actions.camera]]));
}

async function pullNews() {
  const path = `news?picture=${shown.serial}&state=${stateSerial}&shrink=${shrink}`;
  const {bytes, transferMs} = await ask(path, {...takeMotion(), stop: untilHidden.signal});
  const middle = bytes.indexOf(NEWLINE) + 1, end = bytes.indexOf(NEWLINE, middle) + 1;
  const news = JSON.parse(textOf(bytes.subarray(0, middle))), state = JSON.parse(textOf(bytes.subarray(middle, end)));
  if (news.picture) await show(news.picture, bytes.subarray(end), transferMs);
  if (state) showState(state);
  stateSerial = news.state_serial;
}

// A hidden tab holds no connection, of which a browser has only six for each server.
async function waitUntilVisible() {
  while (document.hidden) await new Promise((go) => document.addEventListener("visibilitychange", go, {once: true}));
  if (untilHidden.signal.aborted) {
    untilHidden = new AbortController();
    claimSize();
  }
}

document.addEventListener("visibilitychange", () => document.hidden && untilHidden.abort());

for (let constants = null; ; ) {
  await waitUntilVisible();
  try {
    if (!constants) start((constants = JSON.parse(textOf((await ask("constants")).bytes))));
    if (!stateSerial) send("leave"); // a key may have been down when the link, or an earlier page, went
    await pullNews();
    showGone(false);
  } catch (error) {
    if (untilHidden.signal.aborted) continue;
    if (error.status >= 500) tell(error.message, true);
    else showGone(true);
    forget();
    stateSerial = 0;
    await new Promise((go) => setTimeout(go, RETRY_MS));
  }
}

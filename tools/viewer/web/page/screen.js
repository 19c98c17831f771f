// The canvas. Every picture comes as a JPEG. One that stays is then replaced by lossless strips, a request each, so
// that a new drag waits behind one strip at most.

import {ask, send} from "./link.js";

const SLOW_MS = 100, QUICK_MS = 20; // for a JPEG or a strip to arrive; a factor of 4 lies well between them
const MOST_SHRINK = 8;
const LEAST_STRIP_PIXELS = 1 << 12, MOST_STRIP_PIXELS = 1 << 18;

export const canvas = document.getElementById("screen");
const context = canvas.getContext("2d", {alpha: false, desynchronized: true});
const quality = document.getElementById("quality");

export let shown = {serial: 0}; // the picture on the canvas
export let shrink = 1; // what the link needs the JPEGs' sides to be divided by
let wasSlow = false;
let stripPixels = 1 << 15;
let wanted = null;

// ImageDecoder spares a Blob's trip through another process.
async function decode(data, type) {
  const options = {colorSpaceConversion: "none"};
  if (!window.ImageDecoder) return createImageBitmap(new Blob([data], {type}), options);
  const decoder = new ImageDecoder({data, type, ...options});
  try {
    return (await decoder.decode()).image;
  } finally {
    decoder.close();
  }
}

async function draw(bytes, type, top, height, isStillWanted) {
  const bitmap = await decode(bytes, type);
  if (isStillWanted()) context.drawImage(bitmap, 0, top, canvas.width, height);
  bitmap.close();
}

function setQuality(name) {
  const text = `${canvas.width}×${canvas.height}, ${name}`;
  if (canvas.dataset.quality !== name) canvas.dataset.quality = name;
  if (quality.textContent !== text) quality.textContent = text;
}

async function sharpen(picture) {
  const isCurrent = () => shown === picture;
  for (let row = 0; row < picture.height && isCurrent(); ) {
    const rows = Math.min(Math.ceil(stripPixels / picture.width), picture.height - row);
    const {bytes, transferMs} = await ask(`strip?picture=${picture.serial}&row=${row}&rows=${rows}`);
    await draw(bytes, "image/png", row, rows, isCurrent);
    const factor = transferMs > SLOW_MS ? 0.5 : transferMs < QUICK_MS ? 2 : 1;
    stripPixels = Math.max(LEAST_STRIP_PIXELS, Math.min(MOST_STRIP_PIXELS, stripPixels * factor));
    row += rows;
  }
  if (isCurrent()) setQuality("lossless");
}

export async function show(picture, bytes, transferMs) {
  await draw(bytes, "image/jpeg", 0, picture.height, () => {
    // This clears the canvas, so it waits until the picture is decoded.
    if (canvas.width !== picture.width || canvas.height !== picture.height)
      Object.assign(canvas, {width: picture.width, height: picture.height});
    shown = picture;
    return true;
  });
  canvas.dataset.input = picture.input;
  setQuality("JPEG");
  const isSlow = transferMs > SLOW_MS;
  if (isSlow && wasSlow) shrink = Math.min(shrink + 1, MOST_SHRINK);
  else if (transferMs < QUICK_MS) shrink = Math.max(shrink - 1, 1);
  wasSlow = isSlow;
  // It fails if a newer picture has come, or if the link is down. Either way, the news brings another.
  if (picture.is_final) sharpen(picture).catch(() => {});
}

// Has the next news bring the picture, even if it is the same.
export function forget() {
  shown = {serial: 0};
}

// Pages share one view, whose size is that of the page last used.
export function claimSize() {
  if (wanted && (wanted.width !== canvas.width || wanted.height !== canvas.height))
    send("size", wanted.width, wanted.height);
}

export function followSize({least_side: least, most_side: most}) {
  const observer = new ResizeObserver(([{contentRect: box, devicePixelContentBoxSize: exact}]) => {
    let sides = [box.width * devicePixelRatio, box.height * devicePixelRatio];
    const exactSides = [exact?.[0].inlineSize, exact?.[0].blockSize];
    if (exactSides.every((side, axis) => Math.abs(side - sides[axis]) <= 1)) sides = exactSides;
    const scale = Math.min(1, most / Math.max(...sides));
    const [width, height] = sides.map((side) => Math.max(least, Math.round(side * scale)));
    wanted = {width, height};
    if (!document.hidden) send("size", width, height);
  });
  const observe = () => {
    observer.disconnect();
    observer.observe(canvas);
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", observe, {once: true});
  };
  observe();
}

// Where a point of the page lies in the picture, as fractions of its sides.
export function locate({clientX, clientY}) {
  const box = canvas.getBoundingClientRect();
  const scale = Math.min(box.width / canvas.width, box.height / canvas.height);
  return [
    0.5 + (clientX - box.left - box.width / 2) / (canvas.width * scale),
    0.5 + (clientY - box.top - box.height / 2) / (canvas.height * scale),
  ];
}

// The timeline of the last frame: a row for each thread, coloured by phase.

const MOST_HEIGHT = 160, MOST_ROW_HEIGHT = 14;

const figure = document.getElementById("chart");
const canvas = figure.querySelector("canvas");
const length = document.createElement("output");
let phases = [], entries = [];

export function buildChart(allPhases) {
  phases = allPhases;
  entries = phases.map(({name, color}) => {
    const entry = document.createElement("span"), swatch = document.createElement("i");
    swatch.style.background = color;
    entry.append(swatch, name);
    return entry;
  });
  figure.querySelector("figcaption").replaceChildren(...entries, length);
}

// `threads` is missing while the chart is hidden.
export function showChart(threads) {
  figure.toggleAttribute("hidden", !threads);
  if (!threads) return;
  const rowHeight = Math.floor(Math.min(MOST_ROW_HEIGHT, MOST_HEIGHT / threads.rows) * devicePixelRatio);
  const barHeight = rowHeight - Math.floor(rowHeight / 5);
  canvas.height = threads.rows * rowHeight;
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  const context = canvas.getContext("2d"), scale = canvas.width / threads.length_ms;
  context.fillStyle = "#ffffff14";
  for (let row = 0; row < threads.rows; row++) context.fillRect(0, row * rowHeight, canvas.width, barHeight);
  for (const [row, phase, begin, end] of threads.spans) {
    context.fillStyle = phases[phase].color;
    context.fillRect(begin * scale, row * rowHeight, Math.max(1, (end - begin) * scale - 1), barHeight);
  }
  const used = new Set(threads.spans.map((span) => span[1]));
  entries.forEach((entry, phase) => entry.toggleAttribute("hidden", !used.has(phase)));
  length.textContent = `${threads.length_ms.toFixed(1)} ms`;
}

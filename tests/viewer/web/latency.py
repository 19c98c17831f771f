"""Times a drag in the real page, in headless Chromium: from each pointer event's own time stamp until a picture that
includes it is on the canvas, and until the browser's next frame after that."""

import argparse
import math
import statistics
import time

from chromium import Tab, launch
from serving import serve

# Input is merged, so a request holds all moves since the one before. The server numbers those requests, and pictures
# give the numbers back.
PROBE = """
window.probe = {moves: [], requests: [], pictures: []};
addEventListener("pointerrawupdate", (event) => {
  if (event.buttons && event.button < 0) probe.moves.push(...event.getCoalescedEvents().map((one) => one.timeStamp));
}, true);
const plainFetch = fetch;
window.fetch = (path, options) => {
  if (options.body) probe.requests.push({moves: probe.moves.splice(0), number: ++inputCount});
  return plainFetch(path, options);
};
const canvas = document.getElementById("screen");
new MutationObserver(() => {
  const picture = {number: Number(canvas.dataset.input), drawn: performance.now()};
  requestAnimationFrame(() => probe.pictures.push({...picture, framed: performance.now()}));
}).observe(canvas, {attributeFilter: ["data-input"]});
"""


def drag(tab: Tab, width: int, height: int, moves: int, rate: float) -> None:
    """In a circle, at the hand's pace and not the page's."""
    tab.mouse("mousePressed", 0.7 * width, height / 2)
    start = time.monotonic()
    for move in range(1, moves + 1):
        time.sleep(max(0, start + move / rate - time.monotonic()))
        x, y = width * (0.5 + 0.2 * math.cos(move / 30)), height * (0.5 + 0.2 * math.sin(move / 30))
        tab.browser.post("Input.dispatchMouseEvent", tab.session, type="mouseMoved", x=x, y=y, button="left")
    time.sleep(0.3)  # so that asking does not disturb the last moves
    tab.wait("!probe.moves.length && probe.pictures.at(-1)?.number >= probe.requests.at(-1).number")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to tessera view.")
    parser.add_argument("--file", default="demo:iso:1M")
    parser.add_argument("--size", default="1280x720")
    parser.add_argument("--moves", type=int, default=400)
    parser.add_argument("--rate", type=float, default=60, help="moves a second")
    parser.add_argument("--link", type=float, nargs=2, metavar=("MBIT", "MS"), help="emulate this rate and round trip")
    asked, others = parser.parse_known_args()
    width, height = map(int, asked.size.split("x"))
    with serve(asked.file, *others) as server, launch() as browser:
        tab = Tab(browser)
        tab.open(server.url, width, height)
        tab.run(f"let inputCount = {server.send()}; {PROBE}")
        if asked.link:
            tab.slow_down(*asked.link)
        drag(tab, width, height, asked.moves, asked.rate)
        probe, status = tab.run("probe"), tab.run("document.getElementById('status').textContent")
    pairs = [
        (move, picture)
        for request in probe["requests"]
        for picture in [p for p in probe["pictures"] if p["number"] >= request["number"]][:1]
        for move in request["moves"]
    ]
    print(f"{asked.file} at {asked.size}: {len(pairs)} moves, {len(probe['pictures'])} pictures; last: {status}")
    for key, label in (("drawn", "to the canvas"), ("framed", "to the browser's next frame")):
        times = [picture[key] - move for move, picture in pairs]
        print(f"{label}: median {statistics.median(times):.1f} ms, 95% {statistics.quantiles(times, n=20)[-1]:.1f} ms")


if __name__ == "__main__":
    main()

"""The page, in headless Chromium."""

import base64
import tempfile
import unittest
from contextlib import ExitStack
from pathlib import Path

from chromium import PROGRAM, Browser, Tab, launch
from serving import HOSTILE_NAME, Pixels, Server, png_pixels, render, serve, wait_for, write_hostile_file

SCENE = "demo:iso:20k"
WIDTH, HEIGHT = 400, 200
CANVAS = "document.getElementById('screen')"


def pixels(tab: Tab) -> bytes:
    text = tab.run(f"""{{
        const rgba = {CANVAS}.getContext("2d").getImageData(0, 0, {CANVAS}.width, {CANVAS}.height).data;
        btoa(Array.from(rgba.filter((_, index) => index % 4 < 3), (byte) => String.fromCharCode(byte)).join(""));
    }}""")
    return Pixels(base64.b64decode(text))


def wait_for_change(tab: Tab, before: bytes) -> bytes:
    def changed() -> bytes | None:
        shown = f"{CANVAS}.dataset.quality + {CANVAS}.dataset.input"
        first, now, last = tab.run(shown), pixels(tab), tab.run(shown)
        return now if first == last and first.startswith("lossless") and now != before else None

    return wait_for(changed)


def drag(tab: Tab) -> None:
    tab.mouse("mousePressed", 200, 200)
    tab.mouse("mouseMoved", 260, 220)
    tab.mouse("mouseReleased", 260, 220)


@unittest.skipUnless(PROGRAM, "chromium is not installed")
class Page(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        stack = ExitStack()
        cls.addClassCleanup(stack.close)
        cls.browser = stack.enter_context(launch())

    def setUp(self) -> None:
        self.stack = ExitStack()
        self.addCleanup(self.stack.close)
        self.folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))

    def start(self, file: str | Path = SCENE) -> tuple[Server, Tab]:
        server = self.stack.enter_context(serve(file, "--size", f"{WIDTH}x{HEIGHT}"))
        return server, self.open(server)

    def open(self, server: Server) -> Tab:
        tab = Tab(self.browser)
        self.stack.callback(tab.close)
        for domain in ("Network", "Runtime", "Log"):
            tab.call(f"{domain}.enable")
        tab.open(server.url, WIDTH, HEIGHT)
        return tab

    def expected(self, server: Server, file: str | Path = SCENE, *options: str) -> bytes:
        (self.folder / "camera.txt").write_bytes(server.ask("camera").body)
        return render(
            self.folder, file, "--size", f"{WIDTH}x{HEIGHT}", "--cameras", self.folder / "camera.txt", *options
        )

    def assert_quiet_and_private(self, server: Server, tab: Tab) -> None:
        urls = [event["request"]["url"] for event in tab.events("Network.requestWillBeSent")]
        self.assertEqual([url for url in urls if not url.startswith(server.url)], [])
        self.assertIn(server.url + "main.js", urls)
        self.assertEqual(tab.events("Runtime.exceptionThrown"), [])
        self.assertEqual([e for e in tab.events("Log.entryAdded") if e["entry"]["source"] == "security"], [])

    def test_a_drag_gives_a_jpeg_and_then_the_pixels_of_render(self) -> None:
        server, tab = self.start()
        before = pixels(tab)
        self.assertEqual(before, self.expected(server))
        tab.run(f"""window.seen = [];
            new MutationObserver(() => seen.push({CANVAS}.dataset.quality)).observe({CANVAS}, {{attributes: true}})""")
        drag(tab)
        self.assertEqual(wait_for_change(tab, before), self.expected(server))
        seen = tab.run("seen")
        self.assertEqual((seen[0], seen[-1]), ("JPEG", "lossless"))

        self.browser.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.folder))
        tab.tap("p")
        self.assertEqual(
            png_pixels(wait_for(lambda: list(self.folder.glob("tessera.png")))[0].read_bytes()), pixels(tab)
        )
        tab.tap("k")
        line = server.ask("camera").body.decode().strip()
        wait_for(lambda: line in tab.run("document.getElementById('message').textContent"))
        self.assert_quiet_and_private(server, tab)

    def test_each_gesture_and_panel_works(self) -> None:
        server, tab = self.start()
        home = picture = pixels(tab)

        def pinch() -> None:
            for kind, gap in (("touchStart", 20), ("touchMove", 60), ("touchEnd", 0)):
                fingers = [{"x": 200 + side * gap, "y": 200, "id": side + 1} for side in (-1, 1) if gap]
                tab.call("Input.dispatchTouchEvent", type=kind, touchPoints=fingers)

        def double_click() -> None:
            for kind in ("mousePressed", "mouseReleased"):
                tab.mouse(kind, 215, 190, clickCount=2)

        def wheel() -> None:
            tab.mouse("mouseWheel", 200, 200, deltaX=0, deltaY=-200)

        for gesture in (wheel, pinch, double_click):
            gesture()
            picture = wait_for_change(tab, picture)
        tab.run("document.querySelector('[data-key=r]').click()")
        wait_for(lambda: pixels(tab) == home)
        for key, panel in (("?", "help"), ("t", "chart")):
            tab.tap(key)
            tab.wait(f"document.getElementById('{panel}').checkVisibility()")
        self.assertIn("Orbit", tab.run("document.getElementById('help').textContent"))
        self.assert_quiet_and_private(server, tab)

    def test_a_slow_link_drops_pictures_and_ends_on_the_last(self) -> None:
        server, tab = self.start()
        home = pixels(tab)
        tab.slow_down(megabits=4, round_trip_ms=100)
        before = server.send()
        tab.mouse("mousePressed", 200, 200)
        tab.run(f"""for (let x = 201; x <= 300; x++)
            setTimeout(() => {CANVAS}.dispatchEvent(
                new PointerEvent("pointerrawupdate", {{pointerId: 1, clientX: x, clientY: 200}})))""")
        tab.run("new Promise((done) => setTimeout(done))")  # which is after all of those
        tab.run("import('./link.js').then((link) => link.flush())")
        wait_for(lambda: wait_for_change(tab, home) == self.expected(server))
        self.assertLess(server.send() - before, 50)
        eye = server.ask("camera").body.split()[:3]
        server.settle("leave", "down 0 r", "up r", "press 0.5 0.5 0 0 0", "move 0.75 0.5")
        for merged, single in zip(eye, server.ask("camera").body.split(), strict=False):
            self.assertAlmostEqual(float(merged), float(single))

    def test_hostile_names_stay_text_and_can_be_chosen(self) -> None:
        path = write_hostile_file(self.folder)
        server, tab = self.start(path)
        self.assertIn(path.name, tab.run("document.querySelector('h1').textContent"))
        names = tab.run("Array.from(document.querySelector('select').options, (option) => option.textContent)")
        before = pixels(tab)
        tab.run(f"""const menu = document.querySelector('select');
            menu.selectedIndex = {names.index(HOSTILE_NAME)}; menu.dispatchEvent(new Event('input'))""")
        wait_for_change(tab, before)
        tab.fit(WIDTH, HEIGHT)  # the menu of colour maps has taken some room
        self.assertEqual(pixels(tab), self.expected(server, path, "--field", HOSTILE_NAME))
        self.assertEqual(tab.run("document.querySelectorAll('b, [onerror], [onclick]').length"), 0)
        self.assert_quiet_and_private(server, tab)

    def test_tabs_share_the_view_follow_their_size_and_notice_the_end(self) -> None:
        server, first = self.start()
        second = self.open(server)
        before = pixels(first)
        drag(second)
        self.assertEqual(wait_for_change(first, before), wait_for_change(second, before))
        second.resize(WIDTH, second.run("innerHeight") + 1, ratio=2)
        second.wait_for_rest(2 * WIDTH, 2 * HEIGHT + 2)
        drag(first)
        second.wait_for_rest(WIDTH, HEIGHT)
        self.assertFalse(first.run("document.getElementById('gone').checkVisibility()"))
        server.process.terminate()
        server.process.wait()
        first.wait("document.getElementById('gone').checkVisibility()")

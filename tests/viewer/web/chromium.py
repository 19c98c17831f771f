"""Drives headless Chromium by the DevTools protocol, over a pair of pipes."""

import json
import os
import select
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from serving import PATIENCE_SECONDS, wait_for

PROGRAM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--no-sandbox",  # which root and most containers cannot have; it opens only our own page
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--no-startup-window",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup",  # pages that only cost time
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-extensions",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Browser:
    def __init__(self, to_browser: int, from_browser: int) -> None:
        self.events: list[Any] = []
        self._to_browser, self._from_browser = to_browser, from_browser
        self._unread, self._count = b"", 0

    def post(self, method: str, session: str = "", **parameters: Any) -> int:
        """Does not wait for the result."""
        self._count += 1
        message = {"id": self._count, "method": method, "params": parameters} | (
            {"sessionId": session} if session else {}
        )
        os.write(self._to_browser, json.dumps(message).encode() + b"\0")
        return self._count

    def call(self, method: str, session: str = "", **parameters: Any) -> Any:
        number = self.post(method, session, **parameters)
        while (message := self._receive()).get("id") != number:
            if "method" in message:
                self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    def _receive(self) -> Any:
        while b"\0" not in self._unread:
            assert select.select([self._from_browser], [], [], PATIENCE_SECONDS)[0], "Chromium does not answer"
            more = os.read(self._from_browser, 1 << 20)
            assert more, "Chromium has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)


class Tab:
    """In a window of its own, so that it stays visible."""

    def __init__(self, browser: Browser) -> None:
        self.browser = browser
        self.target = browser.call("Target.createTarget", url="about:blank", newWindow=True)["targetId"]
        self.session = browser.call("Target.attachToTarget", targetId=self.target, flatten=True)["sessionId"]

    def call(self, method: str, **parameters: Any) -> Any:
        return self.browser.call(method, self.session, **parameters)

    def events(self, method: str) -> list[Any]:
        ours = [event for event in self.browser.events if event.get("sessionId") == self.session]
        return [event["params"] for event in ours if event["method"] == method]

    def run(self, script: str) -> Any:
        result = self.call("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def wait(self, script: str) -> Any:
        return wait_for(lambda: self.run(script))

    def resize(self, width: int, height: int, ratio: float = 1) -> None:
        self.call(
            "Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=ratio, mobile=False
        )

    def open(self, url: str, width: int, height: int) -> None:
        self.resize(width, height)
        self.call("Page.navigate", url=url)
        self.wait("document.getElementById('screen')?.dataset.quality")
        self.fit(width, height)

    def fit(self, width: int, height: int) -> None:
        """Gives the picture this size, and waits until it is at rest."""
        self.resize(width, height + self.run("innerHeight - document.getElementById('screen').clientHeight"))
        self.wait_for_rest(width, height)

    def wait_for_rest(self, width: int, height: int) -> None:
        self.wait(f"document.getElementById('quality').textContent === '{width}×{height}, lossless'")

    def slow_down(self, megabits: float, round_trip_ms: float) -> None:
        """Chromium emulates such a link."""
        rate = megabits * 1e6 / 8
        self.call("Network.enable")
        self.call(
            "Network.emulateNetworkConditions",
            offline=False,
            latency=round_trip_ms,
            downloadThroughput=rate,
            uploadThroughput=rate,
        )

    def mouse(self, kind: str, x: float, y: float, **more: Any) -> None:
        self.call(
            "Input.dispatchMouseEvent", **{"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1} | more
        )

    def tap(self, key: str) -> None:
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key)

    def close(self) -> None:
        self.browser.call("Target.closeTarget", targetId=self.target)


@contextmanager
def launch() -> Iterator[Browser]:
    assert PROGRAM, "chromium is not installed"
    (its_input, to_browser), (from_browser, its_output) = os.pipe(), os.pipe()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        # Chromium wants the pipes as descriptors 3 and 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", PROGRAM, f"--user-data-dir={profile}"]
        with subprocess.Popen(
            [*command, *FLAGS], stdin=its_input, stdout=its_output, stderr=subprocess.DEVNULL
        ) as child:
            os.close(its_input)
            os.close(its_output)
            try:
                yield Browser(to_browser, from_browser)
            finally:
                os.close(to_browser)  # which ends it
                os.close(from_browser)
                try:
                    child.wait(PATIENCE_SECONDS)
                finally:
                    child.kill()

"""The server, with plain clients."""

import http.client
import json
import signal
import socket
import struct
import subprocess
import tempfile
import time
import unittest
from contextlib import ExitStack, suppress
from pathlib import Path

from serving import (
    HOSTILE_NAME,
    PATIENCE_SECONDS,
    TESSERA,
    Server,
    png_pixels,
    render,
    serve,
    wait_for,
    write_hostile_file,
)

SCENE = "demo:iso:2k"
DRAG = ("press 0.5 0.5 0 0 0", "move 0.6 0.55", "release")


def jpeg_size(jpeg: bytes) -> tuple[int, int]:
    assert jpeg.startswith(b"\xff\xd8") and jpeg.endswith(b"\xff\xd9")
    height, width = struct.unpack_from(">HH", jpeg, jpeg.index(b"\xff\xc0") + 5)
    return width, height


def park(server: Server) -> socket.socket:
    """A request for news, of which there is none."""
    picture = server.settle()
    return server.begin(f"news?picture={picture['serial']}&state={server.news()[0]['state_serial']}&shrink=1")


class OneServer(unittest.TestCase):
    folder: Path
    server: Server

    @classmethod
    def setUpClass(cls) -> None:
        stack = ExitStack()
        cls.addClassCleanup(stack.close)
        cls.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (cls.folder / "cwd").mkdir()
        (cls.folder / "cwd/secret.txt").write_text("secret")
        cls.server = stack.enter_context(serve(SCENE, "--size", "96x64", folder=cls.folder / "cwd"))

    def setUp(self) -> None:
        self.home = self.server.settle("size 96 64", "down 0 r", "up r")

    def assert_still_works(self) -> None:
        before = self.server.pixels(self.server.settle())
        self.assertNotEqual(self.server.pixels(self.server.settle(*DRAG)), before)

    def test_it_prints_the_url_and_the_tunnel(self) -> None:
        self.assertRegex(self.server.url, r"^http://127\.0\.0\.1:\d+/[0-9a-f]{32}/$")
        self.assertIn(f"ssh -L {self.server.port}:127.0.0.1:{self.server.port} ", self.server.advice)

    def test_it_listens_on_loopback_only(self) -> None:
        rows = [line.split() for table in Path("/proc/net").glob("tcp*") for line in table.read_text().splitlines()]
        ours = [row[1] for row in rows if row[1].endswith(f":{self.server.port:04X}") and row[3] == "0A"]
        self.assertEqual(ours, [f"0100007F:{self.server.port:04X}"])

    def test_every_request_needs_the_token(self) -> None:
        token = self.server.root.strip("/")
        near = [token[:-1], token + "0", token[:-1] + "g", "g" + token[1:], "x/" + token]
        for root in ["/", "//", *(f"/{wrong}/" for wrong in near)]:
            for name in ["", "main.js", "constants", "camera", "news?picture=0&state=0&shrink=1"]:
                self.assertEqual(self.server.ask(root + name).status, 403, root + name)
            self.assertEqual(self.server.ask(root + "input", b"").status, 403)

    def test_the_token_is_needed_again_on_the_same_connection(self) -> None:
        link = http.client.HTTPConnection("127.0.0.1", self.server.port, timeout=PATIENCE_SECONDS)
        self.addCleanup(link.close)
        for path, status in [(self.server.root, 200), ("/constants", 403)]:
            link.request("GET", path)
            with link.getresponse() as reply:
                self.assertEqual((reply.status, bool(reply.read())), (status, True))

    def test_the_host_must_be_loopback_with_any_port(self) -> None:
        for host in ["localhost", "LocalHost:1", "127.0.0.1:65535", "[::1]:8080"]:
            self.assertEqual(self.server.ask("", Host=host).status, 200, host)
        for host in ["", "site.test", "localhost.site.test", "127.0.0.1.site.test:80", "localhost:", "localhost:1@x"]:
            self.assertEqual(self.server.ask("", Host=host).status, 403, host)
        with self.server.connect() as link:
            link.sendall(f"GET {self.server.root} HTTP/1.0\r\n\r\n".encode())
            self.assertIn(b" 403 ", link.recv(100))

    def test_the_page_is_locked_down_and_no_file_is_served(self) -> None:
        page = self.server.ask("")
        self.assertIn(b"<canvas", page.body)
        head = self.server.ask("", method="HEAD")
        self.assertEqual((head.status, head.headers["Content-Length"]), (200, str(len(page.body))))
        self.assertIn("default-src 'none'", page.headers["Content-Security-Policy"])
        self.assertNotIn("unsafe", page.headers["Content-Security-Policy"])
        self.assertEqual((page.headers["Referrer-Policy"], page.headers["Cache-Control"]), ("no-referrer", "no-store"))
        self.assertEqual(self.server.ask(self.server.root[:-1]).headers["Location"], self.server.root)
        for name in ["secret.txt", "../cwd/secret.txt", "%2e%2e/cwd/secret.txt", f".{self.folder}/cwd/secret.txt"]:
            self.assertEqual(self.server.ask(name).status, 404, name)
        self.assertEqual(self.server.ask("secret.txt", b"", "PUT").status, 405)

    def test_no_key_writes_a_file_and_escape_ends_nothing(self) -> None:
        keys = json.loads(self.server.ask("constants").body)["keys"]
        self.assertLessEqual({"p", "k", "Escape"}, set(keys))
        self.server.settle(*(f"{way} {key}" for key in ["p", "k", "Escape", "Escape"] for way in ["down 0", "up"]))
        self.assertEqual([path.name for path in (self.folder / "cwd").iterdir()], ["secret.txt"])

    def test_the_picture_at_rest_is_that_of_render(self) -> None:
        expected = render(self.folder, SCENE, "--size", "96x64")
        self.assertEqual(self.server.pixels(self.home), expected)
        self.assertEqual(png_pixels(self.server.ask("still").body), expected)

    def test_the_menu_of_stereo_gives_the_picture_of_render(self) -> None:
        kind, menu = next(
            pair for pair in enumerate(self.server.news()[0]["state"]["menus"]) if pair[1]["label"] == "Stereo"
        )
        self.addCleanup(self.server.send, f"choose {kind} {menu['current']}")
        shown = self.server.pixels(self.server.settle(f"choose {kind} {menu['names'].index('anaglyph')}"))
        self.assertEqual(shown, render(self.folder, SCENE, "--size", "96x64", "--stereo", "anaglyph"))

    def test_strips_join_and_only_the_newest_picture_has_any(self) -> None:
        strips = self.server.pixels(self.home, 0, 13) + self.server.pixels(self.home, 13, 51)
        self.assertEqual(strips, self.server.pixels(self.home))
        self.server.settle(*DRAG)
        self.assertEqual(self.server.ask(f"strip?picture={self.home['serial']}&row=0&rows=1").status, 410)

    def test_the_camera_line_gives_the_picture_again(self) -> None:
        before = self.server.pixels(self.home)
        after = self.server.pixels(self.server.settle(*DRAG, "wheel 0.5 0.5 1"))
        (self.folder / "camera.txt").write_bytes(self.server.ask("camera").body)
        self.assertNotEqual(after, before)
        self.assertEqual(after, render(self.folder, SCENE, "--size", "96x64", "--cameras", self.folder / "camera.txt"))

    def test_a_slow_client_gets_the_newest_picture_as_small_as_it_asks(self) -> None:
        newest = [self.server.settle(*DRAG) for _ in range(3)][-1]
        for shrink, size in [(1, (96, 64)), (3, (32, 21))]:
            news, jpeg = self.server.news(self.home["serial"], shrink=shrink)
            self.assertEqual((news["picture"], jpeg_size(jpeg)), (newest, size))

    def test_input_that_rides_on_a_request_for_news_counts_once(self) -> None:
        number, state = self.server.send(), self.server.news()[0]["state_serial"]
        self.server.news(self.home["serial"], state, events=b"wheel 0.5 0.5 1")
        self.assertEqual(self.server.send(), number + 1)
        camera = self.server.ask("camera").body
        self.server.settle("down 0 r", "up r", "wheel 0.5 0.5 1")
        self.assertEqual(self.server.ask("camera").body, camera)

    def test_input_that_rides_on_a_request_gets_its_own_picture_and_no_older(self) -> None:
        unseen = self.server.settle("wheel 0.5 0.5 1")
        state = self.server.news()[0]["state_serial"]
        news = self.server.news(self.home["serial"], state, events=b"wheel 0.5 0.5 1")[0]
        self.assertEqual(news["picture"]["input"], unseen["input"] + 1)

    def test_every_waiting_client_hears_of_a_change(self) -> None:
        state = self.server.news()[0]["state_serial"]
        links = [self.server.begin(f"news?picture={self.home['serial']}&state={state}&shrink=1") for _ in range(5)]
        self.server.send(*DRAG)
        for link in links:
            with link:
                self.assertIn(b" 200 ", link.recv(100))

    def test_bad_input_is_refused_whole(self) -> None:
        bad = ["jump", "move", "move 1", "move 1 1 1", "move nan 0", "move 0 inf", "wheel 0 0 1e300", "size -1 5"]
        bad += ["size 99999 99999", "size 1.5 2", "choose 99 0", "choose 0 1e30", "press 0 0 7 0 0", "down 0", "\n"]
        for line in [*bad, "up " + "k" * 100, "\0", "move\0 1 1"]:
            self.assertEqual(self.server.ask("input", "\n".join([*DRAG, line]).encode()).status, 400, line)
        before = self.server.pixels(self.home)
        after = self.server.settle("choose 0 4000000000", "down 0 \u00ff", "move 9 9", "centre -999 999")
        self.assertEqual(self.server.pixels(after), before)
        self.assertEqual(self.server.settle("size 0 0")["width"], 16)

    def test_bad_queries_are_refused(self) -> None:
        strip = f"strip?picture={self.home['serial']}"
        names = ["news", "news?picture&state&shrink", "news?picture=0&state=0&shrink=0", "strip?picture=nan"]
        names += [f"{strip}&row=-1&rows=1", f"{strip}&row=60&rows=5", f"{strip}&row=0&rows={2**64}", f"{strip}&row=0"]
        for name in names:
            self.assertEqual(self.server.ask(name).status, 400, name)

    def test_oversized_and_broken_requests_do_no_harm(self) -> None:
        post = f"POST {self.server.root}input HTTP/1.1\r\nHost: localhost\r\n"
        requests = {
            f"{post}Content-Length: 99999999999\r\n\r\n": b" 413 ",
            f"{post}Padding: {'x' * 40000}\r\n\r\n": b" 431 ",
            f"GET {self.server.root}{'x' * 40000} HTTP/1.1\r\n\r\n": b" 414 ",
            f"{post}Transfer-Encoding: chunked\r\n\r\n" + "6\r\nleave\n\r\n" * 2000 + "0\r\n\r\n": b" 413 ",
            "\x16\x03\x01\x00\r\n\r\n": b" 400 ",
        }
        for request, status in requests.items():
            with self.server.connect() as link, suppress(ConnectionError):
                link.sendall(request.encode())
                reply = link.recv(100)
                self.assertTrue(not reply or status in reply, reply)  # it may simply hang up
        self.assert_still_works()

    def test_clients_that_stall_or_vanish_do_no_harm(self) -> None:
        page = f"GET {self.server.root}gestures.js HTTP/1.1\r\nHost: localhost\r\n\r\n"
        half = f"POST {self.server.root}input HTTP/1.1\r\nHost: localhost\r\nContent-Length: 50\r\n\r\nmove"
        links = [park(self.server)]
        for request in [page * 2000, half, "GET /"]:  # the first never reads its replies
            links.append(self.server.connect())
            links[-1].sendall(request.encode())
        self.assert_still_works()
        links.append(park(self.server))
        for link in links:
            link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            link.close()
        self.assert_still_works()

    def test_a_client_that_vanishes_lets_go_of_the_mouse(self) -> None:
        def vanishes_unanswered() -> bool:  # a message that ages meanwhile is news
            with park(self.server) as link:
                link.shutdown(socket.SHUT_WR)
                return not link.recv(100)

        self.server.send(DRAG[0])
        wait_for(vanishes_unanswered)
        before = self.server.pixels(self.server.settle())
        self.assertEqual(self.server.pixels(self.server.settle(DRAG[1])), before)

    def test_idle_strangers_are_bounded_and_lock_nobody_out(self) -> None:
        with ExitStack() as stack:
            owner = stack.enter_context(park(self.server))
            strangers = [stack.enter_context(self.server.connect()) for _ in range(300)]
            self.assert_still_works()
            self.assertIn(b" 200 ", owner.recv(100))
            files = Path(f"/proc/{self.server.process.pid}/fd")
            self.assertLess(len(list(files.iterdir())), 200)
            self.assertEqual(strangers[0].recv(1), b"")

    def test_an_idle_server_sleeps(self) -> None:
        def activity() -> list[str]:
            """Of each thread: its time on a CPU, its time waiting for one, and how often it has run."""
            return [path.read_text() for path in Path(f"/proc/{self.server.process.pid}/task").glob("*/schedstat")]

        def stays_asleep() -> bool:
            before = activity()
            time.sleep(0.2)  # the span that is watched
            return activity() == before

        if not activity():
            self.skipTest("the kernel keeps no schedstat")
        if "libtsan" in Path(f"/proc/{self.server.process.pid}/maps").read_text():
            self.skipTest("ThreadSanitizer has a thread of its own, which never rests")
        with park(self.server):
            wait_for(stays_asleep)

    def test_a_busy_port_is_told_before_the_file_is_read(self) -> None:
        command = [TESSERA, "view", "absent.ply", "--serve", str(self.server.port)]
        result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
        self.assertEqual((result.returncode, result.stdout), (1, ""))
        self.assertIn(f"port {self.server.port} is in use", result.stderr)


class OwnServers(unittest.TestCase):
    def test_hostile_names_are_valid_json(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = write_hostile_file(Path(folder))
            with serve(path, "--size", "32x32") as server:
                state = server.news()[0]["state"]
        self.assertIn(path.name, state["title"])
        self.assertEqual(state["menus"][0]["names"][-2:], [HOSTILE_NAME, "bad\ufffd\ufffd"])

    def test_an_interrupt_ends_it_cleanly_and_frees_the_port(self) -> None:
        with serve(SCENE, "--size", "32x32") as first, park(first):
            first.process.send_signal(signal.SIGINT)
            self.assertEqual(first.process.wait(PATIENCE_SECONDS), 0)
        with serve(str(first.port), SCENE, "--size", "32x32") as second:
            self.assertEqual(second.port, first.port)
            self.assertEqual(second.ask(first.root).status, 403)

    def test_a_port_out_of_range_is_wrong_usage(self) -> None:
        for words in (["--serve", "65536"], ["--serve=http"]):
            result = subprocess.run([TESSERA, "view", SCENE, *words], capture_output=True, text=True)
            self.assertEqual(result.returncode, 2)
            self.assertIn("--serve: expected a whole number from 0 to 65535", result.stderr)

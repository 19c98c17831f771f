"""Runs `tessera view --serve`, and talks to it as a plain client. The environment's TESSERA names the command."""

import http.client
import json
import os
import socket
import struct
import subprocess
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

TESSERA = os.environ.get("TESSERA", "build/bin/tessera")
PATIENCE_SECONDS = 60
HOSTILE_NAME = "<img/src=x/onerror=alert(1)>\"'\\&amp;"

T = TypeVar("T")


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes


class Pixels(bytes):
    def __repr__(self) -> str:
        return f"<{len(self) // 3} pixels, CRC {zlib.crc32(self):08x}>"


def wait_for(probe: Callable[[], T | None]) -> T:
    """The first result that is true."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError("the condition never held")
        time.sleep(0.01)
    return result


class Server:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stdout
        self.process = process
        self.url = process.stdout.readline().strip()
        self.advice = process.stdout.readline()
        assert self.url, "the server printed no URL"
        self.port = urlsplit(self.url).port or 0
        self.root = urlsplit(self.url).path

    def connect(self) -> socket.socket:
        return socket.create_connection(("127.0.0.1", self.port), PATIENCE_SECONDS)

    def begin(self, name: str) -> socket.socket:
        """Sends a request, and leaves its reply unread."""
        link = self.connect()
        link.sendall(f"GET {self.root}{name} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        return link

    def ask(self, name: str, body: bytes | None = None, method: str = "", **headers: str) -> Reply:
        """A name that starts with a slash gets no token."""
        link = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        try:
            path = name if name.startswith("/") else self.root + name
            link.request(method or ("GET" if body is None else "POST"), path, body, headers)
            reply = link.getresponse()
            return Reply(reply.status, reply.headers, reply.read())
        finally:
            link.close()

    def send(self, *events: str) -> int:
        reply = self.ask("input", "\n".join(events).encode())
        assert reply.status == 200, reply.body
        return int(reply.body)

    def news(self, picture: int = 0, state: int = 0, shrink: int = 1, events: bytes | None = None) -> tuple[Any, bytes]:
        head, line, jpeg = self.ask(f"news?picture={picture}&state={state}&shrink={shrink}", events).body.split(
            b"\n", 2
        )
        return json.loads(head) | {"state": json.loads(line.decode())}, jpeg

    def settle(self, *events: str) -> Any:
        """The picture that stays after the events."""
        number = self.send(*events, "refresh")
        known: Any = {"picture": {"serial": 0, "input": 0, "is_final": False}, "state_serial": 0}
        while known["picture"]["input"] < number or not known["picture"]["is_final"]:
            known |= self.news(known["picture"]["serial"], known["state_serial"])[0]
        return known["picture"]

    def pixels(self, picture: Any, row: int = 0, rows: int = 0) -> bytes:
        return png_pixels(
            self.ask(f"strip?picture={picture['serial']}&row={row}&rows={rows or picture['height']}").body
        )


@contextmanager
def serve(*arguments: str | Path, folder: Path | None = None) -> Iterator[Server]:
    """At the end, the server must stop cleanly, which under a sanitizer also means that it found nothing."""
    command = [Path(TESSERA).resolve(), "view", "--serve", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
        try:
            yield Server(process)
            process.terminate()
            assert process.wait(PATIENCE_SECONDS) == 0
        finally:
            process.kill()


def render(folder: Path, *arguments: str | Path) -> bytes:
    subprocess.run([TESSERA, "render", *arguments, "-o", folder / "expected.png"], check=True)
    return png_pixels((folder / "expected.png").read_bytes())


def png_pixels(png: bytes) -> bytes:
    """The RGB bytes of a PNG as Tessera writes it, with each row told as its difference from the one above."""
    width, _, depth, kind = struct.unpack_from(">IIBB", png, 16)
    assert png.startswith(b"\x89PNG") and (depth, kind) == (8, 2)
    packed, at = b"", 8
    while at < len(png):
        length, name = struct.unpack_from(">I4s", png, at)
        packed += png[at + 8 : at + 8 + length] if name == b"IDAT" else b""
        at += 12 + length
    data, above = zlib.decompress(packed), bytes(3 * width)
    rows: list[bytes] = []
    for start in range(0, len(data), 1 + 3 * width):
        assert data[start] == 2 or (data[start] == 0 and not rows)
        above = bytes((a + b) & 255 for a, b in zip(above, data[start + 1 : start + 1 + 3 * width], strict=True))
        rows.append(above)
    return Pixels(b"".join(rows))


def write_hostile_file(folder: Path) -> Path:
    """A tetrahedron whose name and field are markup, and whose second field is not UTF-8."""
    path = folder / "<b onclick=alert(1)>\"'.ply"
    names = [b"x", b"y", b"z", HOSTILE_NAME.encode(), b"bad\xff\xc0"]
    path.write_bytes(
        b"ply\nformat ascii 1.0\nelement vertex 4\n"
        + b"".join(b"property float %s\n" % name for name in names)
        + b"element face 4\nproperty list uchar int vertex_indices\nend_header\n"
        + b"0 0 0 1 4\n1 0 0 2 3\n0 1 0 3 2\n0 0 1 4 1\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n"
    )
    return path

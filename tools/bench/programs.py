"""Builds and runs the programs that are measured, each in a process of its own."""

import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cases import Case

ROOT = Path(__file__).resolve().parents[2]
TESSERA = ROOT / "build/bin/tessera"
PROGRAMS = ROOT / "build/peers/bin"
SCENES = ROOT / "build/bench/scenes"

Command = Sequence[str | int | Path]
Report = dict[str, Any]


class BenchError(Exception):
    """Ends the benchmark with a message."""


@dataclass(frozen=True)
class Peer:
    family: str
    program: Path
    from_prefix: bool = False
    environment: Mapping[str, str] = field(default_factory=dict)

    def name(self, version: str) -> str:
        """With the number that the peer itself reported."""
        return f"{self.family} {version.split(',')[0]}" + (" (prefix)" if self.from_prefix else "")


def run(command: Command, environment: Mapping[str, str] | None = None) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(
        words, env={**os.environ, **(environment or {})}, capture_output=True, text=True, errors="replace", check=False
    )
    if done.returncode != 0:
        raise BenchError(f"status {done.returncode} from {shlex.join(words)}\n{done.stdout}{done.stderr}".rstrip())
    return done.stdout


def run_for_report(command: Command, environment: Mapping[str, str] | None = None) -> Report:
    """Adds `peak_mib`. GNU time measures it, since a child of Python would start from Python's own peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        report: Report = json.loads(run(["time", "--format=%M", "--output", peak.name, *command], environment))
        report["peak_mib"] = int(peak.read()) / 1024
    return report


def build_programs(prefix: Path | None, icet: Path | None, targets: Sequence[str]) -> None:
    (PROGRAMS / "bench_embree_prefix").unlink(missing_ok=True)
    folders = [f"-DTESSERA_BENCH_PREFIX={prefix or ''}", f"-DTESSERA_BENCH_ICET={icet or ''}"]
    run(["cmake", "-S", ROOT, "--preset", "peers", *folders])
    run(["cmake", "--build", PROGRAMS.parent, "--target", *targets])


def peers_in(prefix: Path) -> list[Peer]:
    peers = []
    vendor = prefix / "share/glvnd/egl_vendor.d/50_mesa.json"
    if vendor.exists():
        environment = {"LD_LIBRARY_PATH": str(prefix / "lib"), "__EGL_VENDOR_LIBRARY_FILENAMES": str(vendor)}
        peers.append(Peer("llvmpipe", PROGRAMS / "bench_llvmpipe", True, environment))
    if (PROGRAMS / "bench_embree_prefix").exists():
        peers.append(Peer("Embree", PROGRAMS / "bench_embree_prefix", True))
    return peers


def find_peers(prefix: Path | None) -> list[Peer]:
    peers = [Peer("llvmpipe", PROGRAMS / "bench_llvmpipe"), Peer("Embree", PROGRAMS / "bench_embree")]
    for peer in peers:
        if not peer.program.exists():
            raise BenchError(f"{peer.program.name} was not built: the headers for {peer.family} are missing")
    peers += peers_in(prefix) if prefix else []
    return sorted(peers, key=lambda peer: peer.family, reverse=True)


def generated_file(name: str, generator: Path, arguments: Command) -> Path:
    """Generates the file unless it is there, and leaves it in the page cache, so that nobody waits for the disk."""
    path = SCENES / name
    if not path.exists() or path.stat().st_mtime < generator.stat().st_mtime:
        SCENES.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".part")
        run([generator, *arguments, unfinished])
        unfinished.replace(path)
    with path.open("rb") as file:
        os.fsync(file.fileno())
        while file.read(1 << 24):
            pass
    return path


def scene_file(case: Case) -> Path:
    return generated_file(case.file_name, PROGRAMS / "bench_generate", [case.shape, case.triangles, case.format])


def camera_file(case: Case, degrees: Sequence[float]) -> Path:
    SCENES.mkdir(parents=True, exist_ok=True)
    path = SCENES / f"{case.name}-{len(degrees)}-cameras.txt"
    path.write_text("".join(case.orbit.camera(angle) for angle in degrees))
    return path


def tessera_bench(case: Case, scene: Path, cameras: Path, threads: int) -> list[str | int | Path]:
    look = ["--light", "none", "--point-size", str(case.point_size)] if case.point_size else ["--light", "headlight"]
    look += ["--backend", "cpu", "--color", "white", "--background", "black"]
    size = f"{case.width}x{case.height}"
    return [TESSERA, "bench", scene, "--cameras", cameras, "--size", size, "--threads", threads, *look, "--json"]

"""Times the reading of a text file by Tessera and by assimp."""

import json
import time
from dataclasses import dataclass
from statistics import median

from cases import Case
from programs import PROGRAMS, TESSERA, BenchError, run, scene_file


@dataclass
class Parsing:
    case: Case
    triangles: int
    file_mib: float
    read_ms: float
    tessera_ms: float
    assimp_ms: float
    assimp_version: str


def run_parsing(case: Case, threads: int, rounds: int) -> Parsing:
    assimp = PROGRAMS / "bench_assimp"
    if not assimp.exists():
        raise BenchError(f"{assimp.name} was not built: the headers for assimp are missing")
    scene = scene_file(case)
    read_ms, tessera_ms, assimp_ms = [], [], []
    for _ in range(rounds):
        start = time.perf_counter()
        ours = json.loads(run([TESSERA, "info", scene, "--threads", threads, "--json"]))
        tessera_ms.append(1000 * (time.perf_counter() - start))
        read_ms.append(ours["read_ms"])
        theirs = json.loads(run([assimp, scene]))
        assimp_ms.append(theirs["import_ms"])
        if ours["triangles"] != theirs["triangles"]:
            raise BenchError(f"{scene}: assimp and Tessera count different triangles")
    file_mib = scene.stat().st_size / 2**20
    times = median(read_ms), median(tessera_ms), median(assimp_ms)
    return Parsing(case, ours["triangles"], file_mib, *times, theirs["version"])

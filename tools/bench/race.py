"""Races Tessera against the other renderers on one case, and compares their pictures with its own."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from cases import Case
from programs import PROGRAMS, BenchError, Peer, Report, camera_file, run_for_report, scene_file, tessera_bench

LAP_DEGREES = [0, 10, 20, 30]

# Tessera's frames are too short for one lap to time well. It goes to and fro, and ends on the peers' last camera.
TESSERA_DEGREES = (LAP_DEGREES + LAP_DEGREES[::-1]) * 3 + LAP_DEGREES

# Renderers round differently, so a pixel's centre that lies on an edge may fall to either triangle.
MOST_DIFFERING = {"color": 0.003, "depth": 0.003, "ids": 0.01}

# Tessera's points are round and OpenGL's square, which shows along a cloud's outline.
MOST_DIFFERING_POINTS = 0.03


@dataclass
class Entry:
    """One renderer's figures on one case, a value for each round."""

    name: str
    family: str
    version: str  # for Tessera, the instruction set
    from_prefix: bool = False
    frame_ms: list[float] = field(default_factory=list)
    first_picture_ms: list[float] = field(default_factory=list)
    peak_mib: list[float] = field(default_factory=list)
    differing: dict[str, float] = field(default_factory=dict)  # for each plane, a share of the covered pixels

    def add_round(self, report: Report) -> None:
        self.frame_ms.append(report["frame_ms"]["mean"])
        self.first_picture_ms.append(report["first_frame_ms"])
        self.peak_mib.append(report["peak_mib"])

    def figure(self, name: str) -> float:
        rounds: list[float] = getattr(self, name)
        return median(rounds)


@dataclass
class Race:
    case: Case
    tessera: Entry
    peers: list[Entry] = field(default_factory=list)
    triangles: int = 0
    covered: float = 0  # a share of the picture

    def disagreements(self) -> list[str]:
        return [
            f"{self.case.name}: {peer.name}'s {plane} plane differs in {share:.1%} of the covered pixels"
            for peer in self.peers
            for plane, share in peer.differing.items()
            if share > (MOST_DIFFERING_POINTS if self.case.point_size else MOST_DIFFERING[plane])
        ]


def tessera_outputs(case: Case, pictures: Path, scratch: Path) -> dict[str, Path]:
    outputs = {"--output": pictures / f"{case.name}.png"}
    if case.all_planes:
        outputs |= {"--depth-out": scratch / "depth.npy", "--id-out": scratch / "ids.npy"}
    return outputs


def run_race(case: Case, peers: list[Peer], threads: int, rounds: int, pictures: Path) -> Race:
    scene = scene_file(case)
    ours = tessera_bench(case, scene, camera_file(case, TESSERA_DEGREES), threads)
    planes = case.point_size or ("all" if case.all_planes else "color")
    peers = [peer for peer in peers if peer.family == "llvmpipe" or not case.point_size]
    theirs: list[str | int | Path] = [scene, camera_file(case, LAP_DEGREES), case.width, case.height, threads, planes]
    race = Race(case, Entry("Tessera", "Tessera", ""))

    with tempfile.TemporaryDirectory() as scratch:
        outputs, peer_planes = tessera_outputs(case, pictures, Path(scratch)), Path(scratch) / "planes"
        for first_round in [True] + [False] * (rounds - 1):
            report = run_for_report(ours + [word for option in outputs.items() for word in option])
            race.tessera.add_round(report)
            race.tessera.version, race.triangles = report["isa"], report["triangles"]
            for index, peer in enumerate(peers):
                report = run_for_report([peer.program, *theirs, peer_planes], peer.environment)
                if report["triangles"] != race.triangles:
                    raise BenchError(f"{scene}: {peer.family} and Tessera count different triangles")
                if first_round:
                    comparison = run_for_report([PROGRAMS / "bench_compare", peer_planes, *outputs.values()])
                    entry = Entry(peer.name(report["version"]), peer.family, report["version"], peer.from_prefix)
                    entry.differing, race.covered = comparison["differing"], comparison["covered"]
                    race.peers.append(entry)
                race.peers[index].add_round(report)
    return race

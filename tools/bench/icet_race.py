"""Races IceT at compositing. Debian has it only inside ParaView, which is unpacked and never installed."""

import getpass
import json
import os
import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from programs import PROGRAMS, ROOT, BenchError, run

ICET = ROOT / "build/icet"

# Open MPI's shared memory alone, and one core for each rank.
MPIRUN = ["mpirun", "-n", "2", "--allow-run-as-root", "--bind-to", "core"]
MPIRUN += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]


@dataclass(frozen=True)
class LayerCase:
    name: str
    width: int
    height: int
    percent_covered: int

    def shrunk(self) -> "LayerCase":
        return replace(self, width=self.width // 8, height=self.height // 8)


LAYER_CASES = [
    LayerCase("layers-full", 1024, 1024, 100),
    LayerCase("layers-sparse", 1024, 1024, 30),
    LayerCase("layers-4k-full", 3840, 2160, 100),
    LayerCase("layers-4k-sparse", 3840, 2160, 30),
]


@dataclass
class IcetRace:
    case: LayerCase
    version: str
    covered: float
    tessera_ms: float
    copying_ms: float
    icet_ms: dict[str, float]


def fetch_icet() -> None:
    ICET.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=ICET.parent) as folder:
        download = ["apt-get", "-qq", "-o", f"APT::Sandbox::User={getpass.getuser()}", "download"]
        run(["env", "--chdir", folder, *download, "paraview", "paraview-dev"])
        unpacked, kept = Path(folder, "all"), Path(folder, "icet")
        for package in Path(folder).glob("*.deb"):
            run(["dpkg", "-x", package, unpacked])
        headers, libraries = list(unpacked.rglob("IceT*.h")), list(unpacked.rglob("libvtkIceT*.so*"))
        if not headers or not libraries:
            raise BenchError("this ParaView has no IceT")
        kept.mkdir()
        for file in headers + libraries:
            shutil.copy(file, kept)
        kept.rename(ICET)


def prepare_icet(may_fetch: bool) -> str | None:
    """Returns why IceT cannot be raced, if it cannot."""
    if not shutil.which("mpirun") or "Open MPI" not in run(["mpirun", "--version"]):
        return "it needs Open MPI"
    if len(os.sched_getaffinity(0)) < 2:
        return "it needs two cores"
    if ICET.exists():
        return None
    if not may_fetch:
        return "--quick does not fetch it"
    try:
        fetch_icet()
    except (BenchError, OSError) as error:
        return f"Debian's paraview and paraview-dev could not be fetched and unpacked: {str(error).splitlines()[-1]}"
    return None


def run_icet_race(case: LayerCase, rounds: int) -> IcetRace:
    program = PROGRAMS / "bench_icet"
    if not program.exists():
        raise BenchError(f"{program.name} was not built: the headers for MPI are missing")
    command = [*MPIRUN, str(program), *map(str, [case.width, case.height, case.percent_covered, rounds])]
    report = json.loads(run(command))
    medians = {name: median(times) for name, times in report["frame_ms"].items()}
    ours = medians.pop("Tessera"), medians.pop("Tessera, copying")
    return IcetRace(case, report["version"], report["covered"], *ours, medians)

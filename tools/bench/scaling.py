"""Measures Tessera alone: its instruction sets, its splits, and its real and modelled efficiency."""

from dataclasses import dataclass
from statistics import median

from cases import Case
from programs import TESSERA, BenchError, Report, camera_file, run, run_for_report, scene_file, tessera_bench

# Small steps, as in an application, since one frame's costs steer the next frame's split.
ORBIT_DEGREES = [3 * step for step in range(12)]
MODEL_CORES = {1, 2, 32, 64, 128}
HYBRID_MODEL_CORES = 32


@dataclass
class Scaling:
    case: Case
    triangles: int
    frame_ms: dict[str, float]  # for each variant
    real_efficiency: float
    modelled_efficiency: dict[int, float]  # for each count of cores
    hybrid_modelled_efficiency: float
    serial_share: float  # of the time from file to first picture


def runs_avx2() -> bool:
    try:
        run([TESSERA, "bench", "demo:iso:1k", "--size", "16x16", "--orbit", 1, "--isa", "avx2"])
    except BenchError:
        return False
    return True


def run_scaling(case: Case, threads: int, rounds: int) -> Scaling:
    command = tessera_bench(case, scene_file(case), camera_file(case, ORBIT_DEGREES), threads)
    variants = {"default": [], "one_thread": ["--threads", "1"], "hybrid": ["--mode", "hybrid"]}
    if runs_avx2():
        variants["avx2"] = ["--isa", "avx2"]

    reports: dict[str, list[Report]] = {name: [] for name in variants}
    for _ in range(rounds):
        for name, options in variants.items():
            reports[name].append(run_for_report([*command, *options]))
    frame_ms = {name: median(report["frame_ms"]["mean"] for report in reports[name]) for name in variants}

    def model(cores: int, *options: str) -> float:
        """One process is enough: the command alternates rounds of its own."""
        return float(run_for_report([*command, "--model-cores", cores, *options])["model"]["efficiency"])

    return Scaling(
        case,
        reports["default"][0]["triangles"],
        frame_ms,
        real_efficiency=frame_ms["one_thread"] / (threads * frame_ms["default"]),
        modelled_efficiency={cores: model(cores) for cores in sorted(MODEL_CORES | {threads})},
        hybrid_modelled_efficiency=model(HYBRID_MODEL_CORES, *variants["hybrid"]),
        serial_share=median(report["load"]["serial_ms"] / report["first_frame_ms"] for report in reports["default"]),
    )

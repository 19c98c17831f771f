"""Races Tessera against llvmpipe, Embree, assimp, VTK, OSPRay and IceT, and writes the results to build/bench/."""

import argparse
import json
import os
import platform
import re
import shlex
import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import chart
import programs
import tables
from cases import TABLE_CASES, Case
from icet_race import ICET, LAYER_CASES, LayerCase, prepare_icet, run_icet_race
from parsing import run_parsing
from programs import ROOT, TESSERA, BenchError
from race import TESSERA_DEGREES, run_race
from results import Results
from scaling import run_scaling
from volume_race import PEER_FILES, VOLUME_CASES, VolumeCase, find_volume_peers, run_volume_race, tessera_command

# The table "ranks": programs that print their own Markdown, with their arguments at full and at quick scale.
RANK_PROGRAMS = {"codecs": ("demo:iso:1M 1920 1080", "demo:iso:1k 128 128"), "traffic": ("", "2 3 100")}


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is less than 1")
    return int(text)


def parse_options() -> argparse.Namespace:
    scenes = list(dict.fromkeys(case.name for cases in TABLE_CASES.values() for case in cases))
    scenes += [case.name for case in VOLUME_CASES] + [case.name for case in LAYER_CASES] + [*RANK_PROGRAMS]
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    for option, names in ("--tables", [*TABLE_CASES, "volumes", "icet", "ranks"]), ("--scenes", scenes):
        parser.add_argument(option, nargs="+", choices=names, default=names, metavar="NAME", help=", ".join(names))
    parser.add_argument("--rounds", type=positive, metavar="N", help="default: 3, or 1 with --quick")
    parser.add_argument(
        "--threads", type=positive, metavar="N", default=len(os.sched_getaffinity(0)), help="default: all"
    )
    parser.add_argument(
        "--prefix", type=Path, metavar="DIR", help="also race this prefix's Mesa, Embree, VTK and OSPRay"
    )
    parser.add_argument("--quick", action="store_true", help="a smoke test, on tiny scenes; writes build/bench/quick/")
    parser.add_argument("--generate", action="store_true", help="only write scenes and cameras, and print commands")
    options = parser.parse_args()
    options.rounds = options.rounds or (1 if options.quick else 3)
    options.prefix = options.prefix and options.prefix.resolve()
    if options.prefix and not (options.prefix / "lib").is_dir():
        parser.error(f"{options.prefix} is no prefix: it has no lib/")
    if not any([*chosen_cases(options), *chosen_volumes(options), *chosen_layers(options), *chosen_programs(options)]):
        parser.error("none of these scenes is in these tables")
    return options


def chosen_cases(options: argparse.Namespace) -> Iterator[tuple[str, Case]]:
    for table, cases in TABLE_CASES.items():
        for case in cases:
            if table in options.tables and case.name in options.scenes:
                yield table, case.shrunk() if options.quick else case


def chosen_volumes(options: argparse.Namespace) -> list[VolumeCase]:
    chosen = [case for case in VOLUME_CASES if "volumes" in options.tables and case.name in options.scenes]
    return list(dict.fromkeys(case.shrunk() if options.quick else case for case in chosen))


def chosen_layers(options: argparse.Namespace) -> list[LayerCase]:
    chosen = [case for case in LAYER_CASES if "icet" in options.tables and case.name in options.scenes]
    return [case.shrunk() if options.quick else case for case in chosen]


def chosen_programs(options: argparse.Namespace) -> list[str]:
    return [name for name in RANK_PROGRAMS if "ranks" in options.tables and name in options.scenes]


def print_commands(options: argparse.Namespace) -> None:
    for case in dict.fromkeys(case for _, case in chosen_cases(options)):
        scene, cameras = programs.scene_file(case), programs.camera_file(case, TESSERA_DEGREES)
        command = programs.tessera_bench(case, scene, cameras, options.threads)
        if case.all_planes:
            command += ["--depth-out", scene.with_name("depth.npy"), "--id-out", scene.with_name("ids.npy")]
        print(shlex.join(map(str, command)))
    for volume in chosen_volumes(options):
        print(shlex.join(map(str, [*tessera_command(volume, options.threads), "--light", "none"])))


def cpu_model() -> str:
    """With the family and model numbers, since a virtual machine's name for its CPU may say little."""
    facts = dict(re.findall(r"^(.*?)\s*: (.*)$", Path("/proc/cpuinfo").read_text(errors="replace"), re.MULTILINE))
    if {"model name", "cpu family", "model"} <= facts.keys():
        return f"{facts['model name']} (family {facts['cpu family']}, model {facts['model']})"
    return platform.machine()


def measure(options: argparse.Namespace, folder: Path) -> Results:
    threads, rounds = options.threads, options.rounds
    isa = programs.run_for_report([TESSERA, "bench", "demo:iso:1k", "--size", "16x16", "--json"])["isa"]
    results = Results(programs.run([TESSERA, "--version"]).strip(), cpu_model(), isa, threads, rounds, options.quick)
    for table, case in chosen_cases(options):
        print(f"bench: {table}: {case.name}", file=sys.stderr)
        if table == "scaling":
            results.scaling.append(run_scaling(case, threads, rounds))
        elif table == "parsing":
            results.parsing.append(run_parsing(case, threads, rounds))
        else:
            races = {"main": results.main, "hard": results.hard, "points": results.points}[table]
            races.append(run_race(case, programs.find_peers(options.prefix), threads, rounds, folder / "pictures"))
    if options.prefix and results.races() and not programs.peers_in(options.prefix):
        results.skipped.append(f"Mesa and Embree of {options.prefix}, which has neither.")
    peers = find_volume_peers(options.prefix)
    for volume in chosen_volumes(options):
        print(f"bench: volumes: {volume.name}", file=sys.stderr)
        results.volumes.append(run_volume_race(volume, peers, isa, threads, rounds, folder / "pictures"))
    for family in PEER_FILES:
        if results.volumes and all(peer.family != family for peer in peers):
            results.skipped.append(f"{family}, which needs a --prefix that has it, with Python and NumPy.")
            print(f"bench: skipped {results.skipped[-1]}", file=sys.stderr)
    return results


def measure_ranks(options: argparse.Namespace, lack_of_icet: str | None, results: Results) -> None:
    if lack_of_icet:
        results.skipped.append(f"IceT, since {lack_of_icet}.")
        print(f"bench: skipped {results.skipped[-1]}", file=sys.stderr)
    for case in [] if lack_of_icet else chosen_layers(options):
        print(f"bench: icet: {case.name}", file=sys.stderr)
        results.icet.append(run_icet_race(case, options.rounds))
    for name in chosen_programs(options):
        print(f"bench: ranks: {name}", file=sys.stderr)
        full, quick = RANK_PROGRAMS[name]
        arguments = (quick if options.quick else full).split()
        results.ranks[name] = programs.run([programs.PROGRAMS / f"bench_{name}", *arguments])


def write_results(results: Results, folder: Path) -> None:
    text = tables.markdown(results)
    (folder / "results.md").write_text(text, encoding="utf-8")
    (folder / "results.json").write_text(json.dumps(asdict(results), indent=2) + "\n")
    for name, races in ("main.svg", results.main), ("hard.svg", results.hard):
        (folder / name).unlink(missing_ok=True)
        if races:
            (folder / name).write_text(chart.svg(races, results.conditions()), encoding="utf-8")
    print(f"{text}\nThe tables, JSON, charts and pictures are in {folder}")


def main() -> None:
    options = parse_options()
    lack_of_icet = prepare_icet(not options.quick) if chosen_layers(options) and not options.generate else None
    needs_all = any(chosen_cases(options)) or chosen_layers(options) or chosen_programs(options)
    targets = ["bench_programs"] if needs_all else ["bench_volume", "bench_compare"]
    programs.build_programs(options.prefix, ICET if ICET.exists() else None, targets)
    if options.generate:
        print_commands(options)
        return
    folder = ROOT / ("build/bench/quick" if options.quick else "build/bench")
    (folder / "pictures").mkdir(parents=True, exist_ok=True)
    results = measure(options, folder)
    measure_ranks(options, lack_of_icet, results)
    write_results(results, folder)
    if results.main:
        print(programs.run([programs.PROGRAMS / "bench_merge", 256 if options.quick else 4096]), end="")
        wall = ["demo:iso:20k", "12", "96"] if options.quick else []
        print(programs.run([programs.PROGRAMS / "bench_segments", *wall]), end="")
    disagreements = [line for race in results.races() for line in race.disagreements()]
    disagreements += [line for race in results.volumes for line in race.disagreements()]
    if disagreements:
        raise BenchError("\n".join(["the pictures do not agree", *disagreements]))


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError) as error:
        sys.exit(f"bench: {error}")

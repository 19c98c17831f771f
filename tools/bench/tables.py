"""Writes the results as Markdown tables, each with its method."""

from statistics import geometric_mean

from icet_race import IcetRace
from parsing import Parsing
from race import LAP_DEGREES, Race
from results import Results, number, triangle_count
from scaling import HYBRID_MODEL_CORES, Scaling
from volume_race import VOLUME_DEGREES, VolumeRace

FIGURES = {
    "frame_ms": "Frame time, ms",
    "first_picture_ms": "File to first picture, ms",
    "peak_mib": "Peak memory, MiB",
}

METHOD = f"""\
Each measurement is a process of its own. The renderers take turns, and a figure is the median of the rounds. All get
the same file, thread count and {len(LAP_DEGREES)} cameras, and draw a headlit picture into main memory. A frame time is
the mean over the cameras, after one untimed frame; Tessera goes through them several times, as its frames are short.
In brackets is the peer's figure over Tessera's: above 1, Tessera is ahead.

llvmpipe draws static buffers in one call, without culling, and reads the picture back. Embree builds its default tree
and traces one ray a pixel, in coherent packets of 16. For both, one thread reads the file, which is in the page cache,
and sums the normals. Starting a runtime, context or device is not timed."""

POINT_METHOD = """\
The points are white and unlit. llvmpipe draws them as GL_POINTS, which are square, and Tessera as discs."""

VOLUME_METHOD = f"""\
All get the same bytes, transfer function, thread count and {len(VOLUME_DEGREES)} cameras, and take trilinear, unlit
samples with a step of one voxel, after one untimed frame. VTK's is vtkFixedPointVolumeRayCastMapper, timed without the
drawing of its result. OSPRay's is scivis, at a sampling rate of 1. In brackets is the peer's time over Tessera's. A
pixel differs if a channel does by more than 8 of 255."""

ICET_METHOD = """\
Two ranks, each bound to one core, over Open MPI's shared memory. Both composite the same colours and float depths, and
leave the colours on rank 0; their pictures are equal. A time is the slower rank's, and the median of three frames in
each round. IceT's is that of icetCompositeImage, under each strategy and single-image strategy, with and without
interlacing. Tessera's is from submit to map, with the default schedule and codec. It borrows the layer for that
time, as IceT does; in the last column it copies it first."""


def table(heading: list[str], rows: list[list[str]]) -> str:
    rule = ["---"] + ["---:"] * (len(heading) - 1)
    return "\n".join("| " + " | ".join(cells) + " |" for cells in [heading, rule, *rows])


def figure_table(races: list[Race], figure: str) -> str:
    rows, ratios = [], []
    for race in races:
        ours, theirs = race.tessera.figure(figure), [peer.figure(figure) for peer in race.peers]
        ratios.append([value / ours for value in [*theirs, min(theirs)]])
        cells = [f"{number(value)} ({number(value / ours)}×)" for value in theirs]
        rows.append([race.case.title, number(ours), *cells, f"{number(ratios[-1][-1])}×"])
    rows.append(["Geometric mean", "", *(f"{number(geometric_mean(column))}×" for column in zip(*ratios, strict=True))])
    return table([FIGURES[figure], "Tessera", *(peer.name for peer in races[0].peers), "Best peer"], rows)


def agreement_table(races: list[Race]) -> str:
    rows = [
        [
            race.case.title,
            triangle_count(race.triangles),
            f"{race.case.width}×{race.case.height}",
            f"{race.covered:.0%}",
            *(", ".join(f"{plane} {share:.2%}" for plane, share in peer.differing.items()) for peer in race.peers),
        ]
        for race in races
    ]
    differing = [f"Differs in {peer.name}" for peer in races[0].peers]
    return table(
        ["Picture", "Points" if races[0].case.point_size else "Triangles", "Size", "Covered", *differing], rows
    )


def race_section(title: str, races: list[Race]) -> list[str]:
    return [f"## {title}", *(figure_table(races, figure) for figure in FIGURES), agreement_table(races)]


def variant_row(scaling: Scaling) -> list[str]:
    times = scaling.frame_ms
    return [
        scaling.case.title,
        number(times["default"]),
        number(times["avx2"]) if "avx2" in times else "not on this CPU",
        f"{number(times['hybrid'])} ({times['hybrid'] / times['default']:.2f}×)",
        number(times["one_thread"]),
        f"{scaling.serial_share:.1%}",
    ]


def efficiency_row(scaling: Scaling) -> list[str]:
    values = [scaling.real_efficiency, *scaling.modelled_efficiency.values(), scaling.hybrid_modelled_efficiency]
    return [scaling.case.title, *(f"{value:.2f}" for value in values)]


def scaling_section(results: Results) -> list[str]:
    variants = [f"Default ({results.isa})", "`--isa avx2`", "`--mode hybrid`", "One thread", "Serial share of load"]
    models = [f"Modelled, {cores}" for cores in results.scaling[0].modelled_efficiency]
    cores = [f"Real, {results.threads}", *models, f"Modelled, {HYBRID_MODEL_CORES}, `--mode hybrid`"]
    return [
        "## Tessera alone",
        "The serial share is the main thread's CPU time over the time from file to first picture.",
        table(["Frame time, ms", *variants], [variant_row(scaling) for scaling in results.scaling]),
        (
            "Efficiency is one thread's frame time over N times that of N cores. Only the first column is measured.\n"
            "The model replays tasks that were timed on one core, and ignores memory bandwidth."
        ),
        table(["Efficiency, by cores", *cores], [efficiency_row(scaling) for scaling in results.scaling]),
    ]


def parsing_section(parsings: list[Parsing]) -> list[str]:
    rows = [
        [
            parsing.case.title,
            triangle_count(parsing.triangles),
            number(parsing.file_mib),
            number(parsing.assimp_ms),
            *(f"{number(ms)} ({number(parsing.assimp_ms / ms)}×)" for ms in (parsing.read_ms, parsing.tessera_ms)),
        ]
        for parsing in parsings
    ]
    assimp = f"assimp {parsings[0].assimp_version}, ms"
    return [
        "## Reading text",
        (
            "assimp's time is its import call alone, with no post-processing; it uses one thread. Tessera reads the\n"
            "file into arrays on all of the threads. The last column adds its start, and the building of its tree."
        ),
        table(["Format", "Triangles", "MiB", assimp, "Tessera, ms", "All of `tessera info`, ms"], rows),
    ]


def volume_row(race: VolumeRace) -> list[str]:
    ours, *variants = (entry.figure("frame_ms") for entry in race.ours.values())
    theirs = [peer.figure("frame_ms") for peer in race.peers]
    cells = [f"{number(ms)} ({number(ms / ours)}×)" for ms in theirs]
    if theirs:
        cells += [f"{number(min(theirs) / ours)}×", ", ".join(f"{peer.differing['color']:.2%}" for peer in race.peers)]
    return [race.case.title, number(ours), *cells, *map(number, variants)]


def volume_section(races: list[VolumeRace]) -> list[str]:
    ours, *variants = races[0].ours
    peers = [peer.name for peer in races[0].peers]
    heading = ["Frame time, ms", ours, *peers, *(["Best peer", "Differing pixels"] if peers else []), *variants]
    return ["## Volumes", VOLUME_METHOD, table(heading, [volume_row(race) for race in races])]


def icet_section(races: list[IcetRace]) -> list[str]:
    rows = []
    for race in races:
        best_ms, best = min((ms, name) for name, ms in race.icet_ms.items())
        times = [number(race.tessera_ms), f"{number(best_ms)} ({number(best_ms / race.tessera_ms)}×)"]
        copying = number(race.copying_ms)
        rows.append([f"{race.case.width}x{race.case.height}", f"{race.covered:.0%}", *times, best, copying])
    heading = ["Layers", "Covered", "Tessera, ms", f"IceT {races[0].version}'s best, ms", "Its strategy"]
    heading.append("Tessera, copying, ms")
    return ["## Compositing across ranks", ICET_METHOD, table(heading, rows)]


def markdown(results: Results) -> str:
    parts = ["# Benchmark", results.conditions()]
    if races := results.races():
        parts += ["\n".join(f"- {peer.name}: {peer.version}" for peer in races[0].peers), METHOD]
    if results.main:
        parts += race_section("Main scenes", results.main)
    if results.hard:
        parts += race_section("Harder cases", results.hard)
    if results.points:
        parts += [*race_section("Points", results.points), POINT_METHOD]
    if results.scaling:
        parts += scaling_section(results)
    if results.parsing:
        parts += parsing_section(results.parsing)
    if results.volumes:
        parts += volume_section(results.volumes)
    if results.icet:
        parts += icet_section(results.icet)
    parts += [f"## {name.capitalize()} between ranks\n\n{text.strip()}" for name, text in results.ranks.items()]
    parts += [f"Skipped: {line}" for line in results.skipped]
    return "\n\n".join(parts) + "\n"

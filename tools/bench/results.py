"""All that one run of the benchmark found, and how its numbers are spelled."""

from dataclasses import dataclass, field

from icet_race import IcetRace
from parsing import Parsing
from race import Race
from scaling import Scaling
from volume_race import VolumeRace


@dataclass
class Results:
    version: str
    cpu: str
    isa: str
    threads: int
    rounds: int
    quick: bool
    main: list[Race] = field(default_factory=list)
    hard: list[Race] = field(default_factory=list)
    points: list[Race] = field(default_factory=list)
    scaling: list[Scaling] = field(default_factory=list)
    parsing: list[Parsing] = field(default_factory=list)
    volumes: list[VolumeRace] = field(default_factory=list)
    icet: list[IcetRace] = field(default_factory=list)
    ranks: dict[str, str] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)

    def races(self) -> list[Race]:
        return self.main + self.hard + self.points

    def conditions(self) -> str:
        text = f"{self.version} ({self.isa}) on {self.cpu}; threads: {self.threads}; rounds: {self.rounds}."
        return text + (" Quick scale: not a measurement." if self.quick else "")


def number(value: float) -> str:
    """Three digits, or all of those before the point."""
    decimals = 0 if value >= 99.95 else 1 if value >= 9.995 else 2
    return f"{value:,.{decimals}f}"


def triangle_count(triangles: int) -> str:
    return f"{triangles / 1e6:.1f}M" if triangles >= 950_000 else f"{triangles / 1e3:.0f}k"

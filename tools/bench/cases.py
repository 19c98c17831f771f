"""What is measured: the scenes, their cameras and their picture sizes."""

import math
from dataclasses import dataclass, replace

QUICK_SIDE_DIVISOR = 4
QUICK_TRIANGLE_DIVISOR = 100


@dataclass(frozen=True)
class Orbit:
    """A circle about the y axis, from which the eye looks at the origin."""

    radius: float
    height: float
    fov_degrees: float = 35

    def camera(self, degrees: float) -> str:
        """A line of a camera file."""
        angle = math.radians(25 + degrees)
        eye = f"{self.radius * math.sin(angle):.5f} {self.height} {self.radius * math.cos(angle):.5f}"
        return f"{eye}  0 0 0  0 1 0  {self.fov_degrees}\n"


@dataclass(frozen=True)
class Case:
    name: str
    title: str
    shape: str  # as bench_generate names it, like `format`
    triangles: int
    orbit: Orbit
    format: str = "binary.ply"
    width: int = 1024
    height: int = 1024
    all_planes: bool = False
    point_size: int = 0  # in pixels; with it, `triangles` counts points

    @property
    def file_name(self) -> str:
        return f"{self.shape}-{self.triangles}-{self.format}"

    def shrunk(self) -> "Case":
        return replace(
            self,
            triangles=self.triangles // QUICK_TRIANGLE_DIVISOR,
            width=self.width // QUICK_SIDE_DIVISOR,
            height=self.height // QUICK_SIDE_DIVISOR,
        )


ISOSURFACE = Case("iso-small", "Small isosurface", "isosurface", 1_000_000, Orbit(4.6, 2.2))

MAIN_CASES = [
    Case("city", "City of boxes", "city", 100_000, Orbit(2.8, 1.3)),
    ISOSURFACE,
    Case("scan", "Scan-like surface", "scan", 4_500_000, Orbit(3.7, 0.9)),
    Case("terrain", "Terrain", "terrain", 8_000_000, Orbit(2.2, 2.8)),
    replace(ISOSURFACE, name="iso-large", title="Large isosurface", triangles=15_000_000),
]

# All but the pipes change one thing about the small isosurface.
HARD_CASES = [
    replace(ISOSURFACE, name="large-picture", title="Large picture", width=3840, height=2160),
    replace(ISOSURFACE, name="inside", title="Eye inside the mesh", orbit=Orbit(0.7, 0.2, 75)),
    Case("pipes", "Long, thin CAD triangles", "pipes", 200_000, Orbit(4.0, 1.5)),
    replace(ISOSURFACE, name="shuffled", title="Shuffled order", shape="shuffled"),
    replace(ISOSURFACE, name="unconnected", title="Unconnected (STL)", format="binary.stl"),
    replace(ISOSURFACE, name="planes", title="With depth and ids", all_planes=True),
]

TEXT_CASES = [
    replace(ISOSURFACE, name="text-ply", title="Text PLY", format="text.ply"),
    replace(ISOSURFACE, name="text-obj", title="OBJ", format="text.obj"),
    replace(ISOSURFACE, name="text-stl", title="Text STL", format="text.stl"),
]

SURVEY = Case("points-1", "Points, 1 pixel wide", "survey", 50_000_000, Orbit(2.2, 2.8), point_size=1)
POINT_CASES = [SURVEY, replace(SURVEY, name="points-3", title="Points, 3 pixels wide", point_size=3)]

TABLE_CASES = {
    "main": MAIN_CASES,
    "hard": HARD_CASES,
    "points": POINT_CASES,
    "scaling": MAIN_CASES,
    "parsing": TEXT_CASES,
}

"""Displays: walls, CAVEs and headsets. They stand in a room that is measured in metres, with +y up."""

import ctypes
import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.typing import ArrayLike

from . import _values
from ._errors import ArgumentError
from ._native import Handle, ask, call, call_on_file, constants, headers, library, names, sized
from ._values import FilePath, Vector

Eye: TypeAlias = Literal["both", "left", "right"]
Place: TypeAlias = tuple[float, float, float, float]

EYES: tuple[Eye, ...] = ("both", "left", "right")
STEREO_NAMES = names(library.tsr_stereo_name)

# As the command's: 30 times the usual distance between the eyes.
_WALL_METRES = 30 * 0.063


class Wall(NamedTuple):
    """A rectangle in the room, as seen from its front."""

    bottom_left: Vector
    bottom_right: Vector
    top_left: Vector

    @classmethod
    def of_projector(cls, fov: Vector, distance: float, origin: Vector = (0, 0, 0), turn: Vector = (0, 0, 0)) -> "Wall":
        """`fov` is across and up, and `turn` is heading, pitch and roll, all in degrees."""
        desc = sized("tsr_projector_desc", fov_degrees=_values.numbers("fov", fov, "across, up"), distance=distance)
        desc.origin, desc.turn_degrees = _values.vector("origin", origin), _values.vector("turn", turn)
        call(library.tsr_projector_get_wall, desc, ctypes.byref(wall := _wall_desc(None)))
        return cls(tuple(wall.bottom_left), tuple(wall.bottom_right), tuple(wall.top_left))

    def part(self, place: Place) -> "Wall":
        """`place` is left, top, width and height, as fractions."""
        wall = ctypes.byref(desc := _wall_desc(self))
        call(library.tsr_wall_get_part, wall, (ctypes.c_double * 4)(*_place(place)), wall)
        return Wall(tuple(desc.bottom_left), tuple(desc.bottom_right), tuple(desc.top_left))


@dataclass(frozen=True)
class Segment:
    """One screen or projector. Those with the same `canvas` make one surface, over which views are laid."""

    size: tuple[int, int]
    wall: Wall | None
    _: KW_ONLY
    name: str | None = None
    canvas: int = 0
    place: Place | None = None
    on_head: bool = False
    eye: Eye = "both"
    is_monitor: bool = False


@dataclass(frozen=True, kw_only=True)
class Observer:
    """`head` is a point, or a matrix from the head to the room. The eyes are measured from it."""

    head: ArrayLike = (0, 0, 0)
    left_eye: Vector = (-0.0315, 0, 0)
    right_eye: Vector = (0.0315, 0, 0)
    focus_distance: float = 0


@dataclass(frozen=True)
class Split:
    """How a view's part of the segment with this index is divided. What is None is as the frame says."""

    segment: int
    _: KW_ONLY
    mode: str | None = None
    stereo_mode: str | None = None
    balance: str | None = None
    composite: str | None = None


@dataclass(frozen=True, kw_only=True)
class View:
    """A place on a canvas, as one of the observers sees it; with None, as it is seen from the room's origin."""

    name: str | None = None
    canvas: int = 0
    place: Place | None = None
    wall: Wall | None = None
    observer: int | None = 0
    mono: bool = False
    model_unit: float = 0
    splits: Sequence[Split] = ()


@dataclass(frozen=True)
class Layout:
    name: str | None
    views: Sequence[View]


def array_of(name: str, descs: Iterable[Any]) -> tuple[Any, int]:
    """A pointer that keeps the descs alive, and their count."""
    items = list(descs)
    array = (headers.types[name] * len(items))(*items)
    return ctypes.cast(array, ctypes.POINTER(headers.types[name])) if items else None, len(items)


def _place(place: Place | None) -> tuple[float, ...]:
    return (0, 0, 0, 0) if place is None else _values.numbers("place", place, "left, top, width, height")


def _wall_desc(wall: Wall | None) -> Any:
    corners = () if wall is None else Wall(*wall)
    return headers.types["tsr_wall"](*(_values.vector("a wall's corner", corner) for corner in corners))


def _segment_desc(segment: Segment) -> Any:
    desc = sized("tsr_segment_desc", name=_values.text("name", segment.name), wall=_wall_desc(segment.wall))
    desc.width, desc.height = _values.picture_size(segment.size)
    desc.canvas, desc.place = _values.count("canvas", segment.canvas), _place(segment.place)
    desc.on_head, desc.is_monitor = segment.on_head, segment.is_monitor
    desc.eye = _values.choice("eye", segment.eye, EYES)
    return desc


def observer_desc(observer: Observer) -> Any:
    desc = sized("tsr_observer_desc", head=tuple(_values.pose("head", observer.head)[:3].flat))
    desc.left_eye = _values.vector("left_eye", observer.left_eye)
    desc.right_eye = _values.vector("right_eye", observer.right_eye)
    desc.focus_distance = observer.focus_distance
    return desc


_SPLIT_TEXTS = ("mode", "stereo_mode", "balance", "composite")


def _split_desc(split: Split) -> Any:
    texts = {name: _values.text(name, getattr(split, name)) for name in _SPLIT_TEXTS}
    return sized("tsr_split_desc", segment=_values.count("segment", split.segment), **texts)


def _view_desc(view: View) -> Any:
    desc = sized("tsr_view_desc", name=_values.text("name", view.name), wall=_wall_desc(view.wall))
    desc.canvas, desc.place = _values.count("canvas", view.canvas), _place(view.place)
    desc.observer, desc.untracked = _values.count("observer", view.observer or 0), view.observer is None
    desc.mono, desc.model_unit = view.mono, view.model_unit
    desc.splits, desc.split_count = array_of("tsr_split_desc", map(_split_desc, view.splits))
    return desc


def _layout_desc(layout: Layout) -> Any:
    desc = sized("tsr_layout_desc", name=_values.text("name", layout.name))
    desc.views, desc.view_count = array_of("tsr_view_desc", map(_view_desc, layout.views))
    return desc


def _read_text(text: bytes | None) -> str | None:
    return text.decode(errors="surrogateescape") if text else None


def _read_wall(desc: Any) -> Wall | None:
    corners = tuple(desc.bottom_left), tuple(desc.bottom_right), tuple(desc.top_left)
    return Wall(*corners) if any(map(any, corners)) else None


def _read_segment(display: Handle, index: int) -> Segment:
    desc = ask(library.tsr_display_get_segment, display, index)
    return Segment(
        (desc.width, desc.height), _read_wall(desc.wall), name=_read_text(desc.name), canvas=desc.canvas,
        place=tuple(desc.place), on_head=desc.on_head, eye=EYES[desc.eye], is_monitor=desc.is_monitor,
    )  # fmt: skip


def _read_observer(display: Handle, index: int) -> Observer:
    desc = ask(library.tsr_display_get_observer, display, index)
    head = tuple(tuple(desc.head[row : row + 4]) for row in (0, 4, 8))
    eyes = {"left_eye": tuple(desc.left_eye), "right_eye": tuple(desc.right_eye)}
    return Observer(head=head, focus_distance=desc.focus_distance, **eyes)


def _read_view(display: Handle, layout: int, index: int) -> View:
    desc = ask(library.tsr_display_get_view, display, layout, index)
    splits = (ask(library.tsr_display_get_split, display, layout, index, at) for at in range(desc.split_count))
    return View(
        name=_read_text(desc.name), canvas=desc.canvas, place=tuple(desc.place), wall=_read_wall(desc.wall),
        observer=None if desc.untracked else desc.observer, mono=desc.mono, model_unit=desc.model_unit,
        splits=tuple(Split(s.segment, **{name: _read_text(getattr(s, name)) for name in _SPLIT_TEXTS}) for s in splits),
    )  # fmt: skip


def _read_layout(display: Handle, index: int) -> Layout:
    desc = ask(library.tsr_display_get_layout, display, index)
    return Layout(_read_text(desc.name), tuple(_read_view(display, index, view) for view in range(desc.view_count)))


class Display:
    """Segments, the layouts of views over them, and observers. It never changes, and any runtime draws on it.

    Its attributes have their defaults filled in.
    """

    def __init__(
        self, segments: Iterable[Segment], layouts: Iterable[Layout] = (), observers: Iterable[Observer] = ()
    ) -> None:
        desc = sized("tsr_display_desc")
        desc.segments, desc.segment_count = array_of("tsr_segment_desc", map(_segment_desc, segments))
        desc.layouts, desc.layout_count = array_of("tsr_layout_desc", map(_layout_desc, layouts))
        desc.observers, desc.observer_count = array_of("tsr_observer_desc", map(observer_desc, observers))
        call(library.tsr_display_create, desc, (handle := Handle(library.tsr_display_release)).out)
        self._adopt(handle)

    def _adopt(self, handle: Handle) -> None:
        info = ask(library.tsr_display_get_info, handle)
        self._handle = handle
        self.segments = tuple(_read_segment(handle, index) for index in range(info.segment_count))
        self.layouts = tuple(_read_layout(handle, index) for index in range(info.layout_count))
        self.observers = tuple(_read_observer(handle, index) for index in range(info.observer_count))
        self._wishes = [("mono", "balanced")] * info.layout_count  # each layout's stereo and shares

    @classmethod
    def load(cls, path: FilePath) -> "Display":
        """Reads one of Equalizer's .eqc files, and gives a UserWarning for what has no equivalent."""
        config, handle = Handle(library.tsr_config_destroy), Handle(library.tsr_display_release)
        call_on_file(path, library.tsr_config_load, _values.text("path", path), config.out)
        call(library.tsr_config_get_display, config, handle.out)
        info, display = ask(library.tsr_config_get_info, config), cls.__new__(cls)
        display._adopt(handle)
        for layout in range(len(display.layouts)):
            wish = ask(library.tsr_config_get_layout_info, config, layout)
            display._wishes[layout] = STEREO_NAMES[wish.stereo], "equal" if wish.equal_shares else "balanced"
        if info.warning:
            warnings.warn(info.warning.decode(errors="replace"), stacklevel=2)
        return display

    @classmethod
    def flat(cls, columns: int, rows: int, size: tuple[int, int], fov: float = 30) -> "Display":
        """Segments of this size, from "r0c0" at the top left, that join into the picture of a camera with this fov."""
        width, height = _values.picture_size(size)
        if not 0 < _values.count("columns", columns) * _values.count("rows", rows) <= constants["TSR_MAX_SEGMENTS"]:
            raise ArgumentError(f"a wall has from 1 to {constants['TSR_MAX_SEGMENTS']} segments, not {columns}x{rows}")
        if not (0 < fov < 180 and width and height):
            raise ArgumentError(f"a wall needs a fov between 0 and 180 degrees and a size, not {fov} and {size}")
        top = _WALL_METRES * math.tan(math.radians(fov) / 2)
        right = top * columns * width / (rows * height)
        whole = Wall((-right, -top, -_WALL_METRES), (right, -top, -_WALL_METRES), (-right, top, -_WALL_METRES))
        return cls(
            Segment(size, whole.part((column / columns, row / rows, 1 / columns, 1 / rows)), name=f"r{row}c{column}")
            for row in range(rows)
            for column in range(columns)
        )

    def __repr__(self) -> str:
        return f"<tessera.Display of {len(self.segments)} segments, {len(self.layouts)} layouts>"

"""From the look's keywords to a tsr_look, and from its legend to a colour bar."""

import ctypes
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _values
from ._errors import ArgumentError
from ._native import ask, call, call_on_file, constants, headers, library, names, sized
from ._options import LookOptions
from ._parts import Part

COLORMAPS = names(library.tsr_colormap_name)


def opaque(name: str, value: Any) -> Any:
    channels = () if value is None else _values.color(name, value)
    if channels and channels[3] != 255:
        raise ArgumentError(f"{name} must be opaque, and {value!r} is not")
    return headers.types["tsr_color"](*channels)


def look_of(options: Any, parts: Sequence[Part] = ()) -> Any:
    """The `field` must be a name. Unless a `range` is given, it gets one that covers all `parts`."""
    _values.check_keywords(options, LookOptions.__optional_keys__)
    look = sized("tsr_look")
    for name, value in options.items():
        if value is None:
            continue
        if name == "colormap" and not isinstance(value, str):
            table = _color_table(value)
            look.colors, look.color_count = _values.pointer_to_copy(table), len(table)
            look.use_alpha = True
        elif name in ("field", "colormap"):
            setattr(look, name, _values.text(name, value))
        elif name == "component":
            look.component = component_number(value)
        elif name == "range":
            look.range = _values.numbers(name, value, "low, high")
            if not any(look.range):
                raise ArgumentError("range cannot be (0, 0)")
        elif name == "opacity":
            if not 0 <= value <= 1:
                raise ArgumentError(f"opacity must be from 0 to 1, not {value}")
            look.transparency = 1 - value
        elif name.endswith("_color"):
            setattr(look, name, opaque(name, value))
        elif name.endswith(("_size", "_width")) and not value > 0:
            raise ArgumentError(f"{name} must be a positive number of pixels, not {value}")
        else:
            setattr(look, "log_scale" if name == "log" else name, value)
    if len(parts) > 1 and look.field is not None and not any(look.range):
        look.range = range_of(look, parts) or (0, 0)
    return look


def _is_name(colormap: str) -> bool:
    return colormap in COLORMAPS or not ("." in colormap or "/" in colormap or Path(colormap).exists())


def with_colors_read(look: LookOptions) -> LookOptions:
    """A copy in which a colour map's file has given way to its colours."""
    colormap = look.get("colormap")
    if not isinstance(colormap, (str, os.PathLike)) or (isinstance(colormap, str) and _is_name(colormap)):
        return look.copy()
    colors = np.empty((constants["TSR_LEGEND_COLORS"], 4), np.uint8)
    call_on_file(colormap, library.tsr_colormap_read, _values.text("colormap", colormap), colors.ctypes.data)
    return {**look, "colormap": colors}


def with_fitted_strokes(look: LookOptions, parts: Sequence[Part], size: tuple[int, int]) -> LookOptions:
    """Gives points, lines and edges the command's sizes, unless they have their own."""
    points = sum(info.triangle_count for info in map(Part.info, parts) if info.primitive == constants["TSR_POINTS"])
    fitted = sized("tsr_look", edges=bool(look.get("edges")), spheres=bool(look.get("spheres")))
    call(library.tsr_look_fit_strokes, fitted, points, *size)
    sizes = {name: getattr(fitted, name) or None for name in ("point_size", "line_width", "edge_width")}
    return cast("LookOptions", sizes | {name: value for name, value in look.items() if value is not None})


def are_bare_discs(look: LookOptions, parts: Sequence[Part]) -> bool:
    """Whether there are only points that no light gives a shape."""
    infos = [part.info() for part in parts]
    bare = all(info.primitive == constants["TSR_POINTS"] and not info.has_normals for info in infos)
    return bare and not look.get("spheres")


def title_of(name: str, component: Any) -> str:
    number = 0 if component is None else component_number(component)
    return f"{name} {'xyz'[number - 1] if number <= 3 else number}" if number else name


def _color_table(colors: Any) -> NDArray[Any]:
    if any(isinstance(color, str) for color in colors):
        return np.array([_values.color("colormap", color) for color in colors], np.uint8)
    return _arrays.rgba("colormap", _arrays.colors("colormap", colors)[None]).reshape(-1, 4)


def component_number(value: Any) -> int:
    if isinstance(value, str):
        return _values.choice("component", value, ("magnitude", "x", "y", "z"))
    if not (number := _values.count("component", value)):
        raise ArgumentError("component counts from 1; leave it out for the magnitude")
    return number


def range_of(look: Any, parts: Iterable[Part]) -> tuple[float, float] | None:
    legends = (ask(library.tsr_look_get_legend, look, part.handle) for part in parts)
    ends = [end for legend in legends if legend.has_range for end in legend.range]
    return (min(ends), max(ends)) if ends else None


class ColorBar:
    """The bar of a legend, for the picture of a tsr_frame_desc. It takes `columns` at the right side."""

    def __init__(self, legend: Any, title: str | None, frame: Any) -> None:
        self._copies = 2 if frame.stereo == constants["TSR_STEREO_SIDE_BY_SIDE"] else 1
        self._desc = desc = sized(
            "tsr_color_bar_desc", picture_width=frame.width // self._copies, picture_height=frame.height
        )
        desc.colors, desc.color_count = _values.pointer_to_copy(legend.colors), len(legend.colors)
        desc.range, desc.logarithmic = legend.range, legend.log_scale
        desc.title, desc.background = _values.text("title", title), frame.background
        columns = ctypes.c_uint32()
        call(library.tsr_color_bar_measure, desc, ctypes.byref(columns))
        self.columns = columns.value

    def over(self, color: NDArray[np.uint8]) -> NDArray[np.uint8]:
        pixels, width = color.copy(), self._desc.picture_width
        for left in (0, pixels.shape[1] - width)[: self._copies]:
            self.draw(part := np.ascontiguousarray(pixels[:, left : left + width]), 0)
            pixels[:, left : left + width] = part
        return pixels

    def draw(self, band: NDArray[np.uint8], first_row: int) -> None:
        call(library.tsr_color_bar_draw, self._desc, band.ctypes.data, first_row, len(band))

"""From the look's keywords to a tsr_look, and from its legend to a colour bar."""

import ctypes
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _values
from ._errors import ArgumentError
from ._native import ask, call, headers, library, sized
from ._options import LookOptions
from ._parts import Part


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
        elif name in ("field", "colormap"):
            setattr(look, name, _values.text(name, value))
        elif name == "component":
            look.component = _component(value)
        elif name == "range":
            look.range = _values.numbers(name, value, "low, high")
            if not any(look.range):
                raise ArgumentError("range cannot be (0, 0)")
        elif name.endswith("_color"):
            setattr(look, name, opaque(name, value))
        elif name.endswith(("_size", "_width")) and not value > 0:
            raise ArgumentError(f"{name} must be a positive number of pixels, not {value}")
        else:
            setattr(look, "log_scale" if name == "log" else name, value)
    if len(parts) > 1 and look.field is not None and not any(look.range):
        look.range = range_of(look, parts) or (0, 0)
    return look


def _color_table(colors: Any) -> NDArray[Any]:
    if any(isinstance(color, str) for color in colors):
        return np.array([_values.color("colormap", color) for color in colors], np.uint8)
    return _arrays.rgba("colormap", _arrays.colors("colormap", colors)[None]).reshape(-1, 4)


def _component(value: Any) -> int:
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
        self._desc = desc = sized("tsr_color_bar_desc", picture_width=frame.width, picture_height=frame.height)
        desc.colors, desc.color_count = _values.pointer_to_copy(legend.colors), len(legend.colors)
        desc.range, desc.logarithmic = legend.range, legend.log_scale
        desc.title, desc.background = _values.text("title", title), frame.background
        columns = ctypes.c_uint32()
        call(library.tsr_color_bar_measure, desc, ctypes.byref(columns))
        self.columns = columns.value

    def over(self, color: NDArray[np.uint8]) -> NDArray[np.uint8]:
        pixels = color.copy()
        call(library.tsr_color_bar_draw, self._desc, pixels.ctypes.data, 0, len(pixels))
        return pixels

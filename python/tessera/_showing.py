"""From the keywords of stereo and displays to a frame's desc, by the command's rules."""

import ctypes
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from . import _values
from ._display import STEREO_NAMES, Display, Observer, array_of, observer_desc
from ._errors import ArgumentError
from ._native import ask, library, sized
from ._options import DEFAULT_SIZE, DisplayOptions

KEYWORDS = DisplayOptions.__optional_keys__
_SOURCES = ("display", "config", "wall")
_OF_A_DISPLAY = {"layout", "head", "observers", "model_unit", "shares", "monitor"}
_OF_A_SPLIT = {"mode", "stereo_mode", "balance", "composite"}
_MONITOR_SIDE = 1280

_flat = lru_cache(maxsize=8)(Display.flat)


@lru_cache(maxsize=8)
def _edited(display: Display, size: tuple[int, int] | None, texts: tuple[tuple[str, str | None], ...]) -> Display:
    """With a first segment of this size, and these texts in all splits."""
    first, changes = display.segments[0].size, dict[str, Any](texts)
    scales = [wanted / side for wanted, side in zip(size or first, first, strict=True)]

    def scaled(sides: tuple[int, int]) -> tuple[int, int]:
        return max(int(sides[0] * scales[0] + 0.5), 1), max(int(sides[1] * scales[1] + 0.5), 1)

    def views(layout: Any) -> list[Any]:
        return [replace(view, splits=[replace(split, **changes) for split in view.splits]) for view in layout.views]

    if not all(scales):
        raise ArgumentError(f"size cannot be {size}")
    segments = [replace(segment, size=scaled(segment.size)) for segment in display.segments]
    return Display(segments, [replace(layout, views=views(layout)) for layout in display.layouts], display.observers)


def _refuse(given: dict[str, Any], keywords: set[str], reason: str) -> None:
    if unused := given.keys() & keywords:
        raise ArgumentError(f"{min(unused)} {reason}")


def _length(name: str, value: float) -> float:
    if not value > 0:
        raise ArgumentError(f"{name} must be above 0, not {value}")
    return value


def _find_display(given: dict[str, Any]) -> Display | None:
    sources = [name for name in _SOURCES if name in given]
    if len(sources) > 1:
        raise ArgumentError(f"{sources[0]} does not go with {sources[1]}")
    if not sources:
        _refuse(given, _OF_A_DISPLAY, "goes only with display, config or wall")
        return None
    _refuse(given, {"intrinsics", "projection"}, "does not go with a display, whose walls give the frusta")
    if "wall" in given:
        size = _values.picture_size(given.get("size", DEFAULT_SIZE))
        return _flat(*_values.picture_size(given["wall"]), size, given.get("fov", 30))
    _refuse(given, {"fov"}, "does not go with a display, whose walls give the frusta")
    display = Display.load(given["config"]) if "config" in given else given["display"]
    if not isinstance(display, Display):
        raise TypeError(f"display must be a tessera.Display, not {type(display).__name__}; config takes a path")
    return display


def _moved(observer: Observer, given: dict[str, Any]) -> Observer:
    if "head" in given:
        head = _values.pose("head", given["head"])
        if np.ndim(given["head"]) == 1:
            head[:3, :3] = _values.pose("head", observer.head)[:3, :3]
        observer = replace(observer, head=head)
    if "eye_separation" in given:
        middle = np.add(observer.left_eye, observer.right_eye) / 2
        half = np.array([_length("eye_separation", given["eye_separation"]) / 2, 0, 0])
        observer = replace(observer, left_eye=middle - half, right_eye=middle + half)
    return observer


class Showing:
    """What one frame is shown on. `size` is its own picture's, and `view_size` what one eye's camera fills."""

    def __init__(self, options: Any) -> None:
        self._given = given = {
            name: value for name, value in options.items() if value is not None and value is not False
        }
        self.display = display = _find_display(given)
        layouts = [str(layout.name) for layout in display.layouts] if display else []
        layout = _values.choice("layout", given["layout"], layouts) if "layout" in given else 0
        stereo, shares = display._wishes[layout] if display else ("mono", "balanced")
        self.stereo = given.get("stereo", stereo)
        _values.choice("stereo", self.stereo, STEREO_NAMES)
        if self.stereo == "mono":
            _refuse(given, {"eye_separation"}, "goes only with stereo")
        self.size = self.view_size = _values.picture_size(given.get("size", DEFAULT_SIZE))
        if display:
            self._lay_out(display, layout, _values.choice("shares", given.get("shares", shares), ("balanced", "equal")))
        elif self.stereo == "side-by-side":
            self.view_size = self.size[0] // 2, self.size[1]

    def _lay_out(self, display: Display, layout: int, equal_shares: int) -> None:
        given = self._given
        texts = dict.fromkeys(given.keys() & _OF_A_SPLIT)
        if texts.keys() & {"mode", "stereo_mode"}:
            texts["stereo_mode"] = given.get("stereo_mode")
        if texts or "size" in given:
            display = _edited(display, self.size if "size" in given else None, tuple(sorted(texts.items())))
        self.display, self.size = display, display.segments[0].size
        self.desc = desc = sized("tsr_showing_desc", display=display._handle._as_parameter_)
        desc.layout, desc.equal_shares = layout, equal_shares
        if given.keys() & {"head", "observers", "eye_separation"}:
            observers = [*given.get("observers", ())]
            moved = (_moved(each, given) for each in (*observers, *display.observers[len(observers) :]))
            desc.observers, desc.observer_count = array_of("tsr_observer_desc", map(observer_desc, moved))
        if "model_unit" in given:
            content = sized("tsr_content_desc", model_unit=_length("model_unit", given["model_unit"]))
            views = len(display.layouts[desc.layout].views)
            desc.contents, desc.content_count = array_of("tsr_content_desc", [content] * views)
        if given.get("monitor") is True:
            aspect = ask(library.tsr_display_get_info, display._handle).monitor_aspect
            self.size = max(round(_MONITOR_SIDE * min(aspect, 1)), 1), max(round(_MONITOR_SIDE / max(aspect, 1)), 1)
        elif "monitor" in given:
            self.size = _values.picture_size(given["monitor"])

    def fill(self, frame: Any) -> None:
        """Completes a tsr_frame_desc, which this object must outlast."""
        given = self._given
        frame.stereo = STEREO_NAMES.index(self.stereo)
        frame.stereo_mode = _values.text("stereo_mode", given.get("stereo_mode"))
        if self.display:
            frame.display = ctypes.cast(ctypes.pointer(self.desc), dict(frame._fields_)["display"])
            if "monitor" not in given:
                frame.width = frame.height = 0
        elif "eye_separation" in given:
            frame.eye_separation = _length("eye_separation", given["eye_separation"])

    def widen(self, camera: Any) -> None:
        """Side by side, each eye gets the middle of the camera's window, which was made for one half."""
        if not self.display and self.view_size[0]:
            window = camera.window
            margin = (window[1] - window[0]) * (self.size[0] / self.view_size[0] - 1) / 2
            window[0], window[1] = window[0] - margin, window[1] + margin

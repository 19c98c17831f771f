"""Frames: futures of pictures, and the layers that are handed in to them."""

import contextlib
import math
import time
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _values
from ._errors import ArgumentError, Error, FrameTimeoutError
from ._look import ColorBar
from ._native import Handle, call, constants, library, sized
from ._picture import Picture
from ._showing import Showing

# Python sees Ctrl-C only between calls into the library.
_NAP_MS = 50.0
_TIMEOUT = constants["TSR_ERROR_TIMEOUT"]
_NO_PLANES = sized("tsr_picture")


class Frame:
    """A picture to come, from `Runtime.submit`. Dropping an unfinished frame cancels it."""

    def __init__(
        self, runtime: Handle, desc: Any, out: Any, bar: ColorBar | None, showing: Showing | None = None
    ) -> None:
        self._out, self._bar, self._showing = out, bar, showing
        self._handle = Handle(library.tsr_frame_release, (runtime, out))
        call(library.tsr_frame_submit, runtime, desc, self._handle.out)

    def done(self) -> bool:
        """Whether `result` would return or raise at once."""
        return bool(library.tsr_frame_poll(self._handle))

    def cancel(self) -> None:
        """Drops the work that has not begun, without waiting. If there was any, `result` raises CancelledError."""
        library.tsr_frame_cancel(self._handle)

    def result(self, timeout: float | None = None) -> Picture:
        """Waits for the picture. After `timeout` seconds it raises a TimeoutError, and the frame goes on."""
        # All that can be is made before the wait, after which Python's code and data have left the caches.
        frame, planes = self._handle, type(_NO_PLANES).from_buffer_copy(_NO_PLANES)
        picture = Picture(frame, planes, self._showing, self._bar)
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        nap_ms = _NAP_MS if timeout is None else 0.0
        while library.tsr_frame_wait(frame, nap_ms, None) == _TIMEOUT and not self.done():
            nap_ms = min(1000 * (deadline - time.monotonic()), _NAP_MS)
            if not nap_ms > 0:
                raise FrameTimeoutError(f"the frame has not ended after {timeout} s")
        if library.tsr_frame_map(frame, planes, None):
            call(library.tsr_frame_map, frame, planes)  # again, for the message
        if self._bar:
            picture._replace_color(pixels := self._bar.over(picture.color))
            if self._out is not None:
                self._out[:] = pixels
        return picture

    def add_layer(
        self,
        index: int,
        color: ArrayLike,
        depth: ArrayLike | None = None,
        ids: ArrayLike | None = None,
        *,
        left: int = 0,
        top: int = 0,
        far_depth: float = math.inf,
    ) -> None:
        """Hands in a copy of one of the frame's `layers`, from any thread and in any order.

        `color` is (height, width, 3 or 4); `depth` and `ids` are (height, width). The nearer pixel wins, and nothing is
        at `far_depth` or beyond. Without `ids`, the layer's pixels get its `index`. In a frame that blends, colours are
        premultiplied and need no depth.
        """
        pixels = _arrays.rgba("color", color)
        planes = {"color": pixels}
        for name, plane, dtype in (("depth", depth, np.float32), ("ids", ids, np.uint32)):
            if plane is not None:
                planes[name] = np.ascontiguousarray(plane, dtype)
                if planes[name].shape != pixels.shape[:2]:
                    raise ArgumentError(f"{name} must have the shape {pixels.shape[:2]}, not {planes[name].shape}")
        desc = sized("tsr_layer_desc", **{name: plane.ctypes.data for name, plane in planes.items()})
        desc.left, desc.top = _values.count("left", left), _values.count("top", top)
        desc.height, desc.width = pixels.shape[:2]
        desc.far_depth = 0 if far_depth == math.inf else far_depth
        call(library.tsr_frame_add_layer, self._handle, _values.count("index", index), desc)


def finish(frame: Frame) -> Picture:
    try:
        return frame.result()
    except BaseException:
        # After Ctrl-C, the traceback keeps the frame, perhaps for long.
        frame.cancel()
        with contextlib.suppress(Error):
            frame.result()
        raise

"""A finished frame's planes, as arrays over the library's memory."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _values
from ._display import EYES, Eye
from ._errors import ArgumentError
from ._look import ColorBar
from ._native import Handle, as_dict, ask, call, constants, library
from ._showing import Showing
from ._values import FilePath

NO_ID: int = constants["TSR_NO_ID"]


class _Plane:
    """The base of an array, which keeps the frame alive for as long as any view of it."""

    __slots__ = ("__array_interface__", "frame")

    def __init__(self, frame: object, address: int, shape: tuple[int, ...], typestr: str) -> None:
        self.frame = frame
        self.__array_interface__ = {"version": 3, "data": (address, True), "shape": shape, "typestr": typestr}


class Picture:
    """What a frame drew. Its arrays are read-only, with the top row first, and stay valid whatever else is closed."""

    def __init__(self, frame: Handle, planes: Any, showing: Showing | None = None, bar: ColorBar | None = None) -> None:
        self._showing, self._bar = showing, bar
        self._segment: int | None = None  # None: the frame's own picture
        self._frame = frame
        self._planes = planes
        self._owner: object = frame

    def _replace_color(self, pixels: NDArray[np.uint8]) -> None:
        self._owner, self._planes.color = (self._frame, pixels), pixels.ctypes.data

    def _array(self, plane: str, typestr: str, *channels: int) -> NDArray[Any]:
        planes = self._planes
        if not (address := getattr(planes, plane)):
            raise ArgumentError(f"this picture was drawn with {plane}=False")
        return np.asarray(_Plane(self._owner, address, (planes.height, planes.width, *channels), typestr))

    @property
    def size(self) -> tuple[int, int]:
        """Width and height."""
        return self._planes.width, self._planes.height

    @property
    def color(self) -> NDArray[np.uint8]:
        """(height, width, 4): red, green, blue and straight alpha."""
        return self._array("color", "|u1", 4)

    @property
    def depth(self) -> NDArray[np.float32]:
        """(height, width): the distance along the view axis, in scene units; `inf` where nothing is."""
        return self._array("depth", "<f4")

    @property
    def ids(self) -> NDArray[np.uint32]:
        """(height, width): the triangle's index in the scene; `NO_ID` where nothing is."""
        return self._array("ids", "<u4")

    def _other(self, segment: int, eye: Eye) -> "Picture":
        planes = ask(library.tsr_frame_map_segment, self._frame, segment, EYES.index(eye))
        picture = Picture(self._frame, planes, self._showing, self._bar)
        picture._segment = segment
        if self._bar:
            picture._replace_color(self._bar.over(picture.color))
        return picture

    def _eye(self, eye: Eye) -> "Picture":
        if not self._showing or self._showing.stereo != "separate":
            raise ArgumentError('each eye has a picture of its own only with stereo="separate"')
        return self._other(self._segment or 0, eye)

    @property
    def left(self) -> "Picture":
        """With `stereo="separate"`, the left eye's picture of this segment, or else of the first."""
        return self._eye("left")

    @property
    def right(self) -> "Picture":
        """Likewise."""
        return self._eye("right")

    @property
    def segments(self) -> dict[str, "Picture"]:
        """The picture of each of the display's segments, by its name."""
        if not self._showing or not (display := self._showing.display):
            raise ArgumentError("only a frame on a display, config or wall has segments")
        return {str(segment.name): self._other(index, "both") for index, segment in enumerate(display.segments)}

    @property
    def stats(self) -> dict[str, float]:
        """The frame's times and counts, such as `frame_ms` and `triangles_drawn`."""
        return as_dict(ask(library.tsr_frame_get_stats, self._frame))

    @property
    def worker_stats(self) -> list[dict[str, Any]]:
        """The same for each thread, with its `role` and `backend`."""
        workers = range(int(self.stats["workers"]))
        return [as_dict(ask(library.tsr_frame_get_worker_stats, self._frame, worker)) for worker in workers]

    def save(self, path: FilePath) -> None:
        """Writes the colours as PNG or JPEG. The file appears whole or not at all."""
        if Path(path).suffix.lower() not in (".png", ".jpg", ".jpeg", ""):
            raise ArgumentError(f"{path}: a picture is saved as .png or .jpg; numpy.save takes its arrays")
        call(library.tsr_picture_write, self._planes, constants["TSR_PLANE_COLOR"], _values.text("path", path))

    def _repr_png_(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            self.save(path := Path(folder, "picture.png"))
            return path.read_bytes()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return self.color.astype(dtype or np.uint8, copy=bool(copy))

    def __repr__(self) -> str:
        return f"<tessera.Picture {self._planes.width}x{self._planes.height}>"

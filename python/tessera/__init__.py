"""Draws large meshes and volumes into NumPy arrays with every core of this machine, without a display.

>>> picture = tessera.render(vertices, faces, size=(640, 480))
>>> picture.color, picture.depth, picture.ids

`Scene` and `Runtime` serve repeated frames.
"""

from ._display import Display, Layout, Observer, Segment, Split, View, Wall
from ._errors import (
    ArgumentError,
    CancelledError,
    Error,
    FileError,
    FilterError,
    FormatError,
    FrameTimeoutError,
    LimitError,
    MissingFileError,
    OutOfMemoryError,
    ResourceError,
    UnsupportedError,
)
from ._film import Film
from ._frame import Frame
from ._look import COLORMAPS
from ._mesh import Field, Mesh, load
from ._native import library as _library
from ._native import names as _names
from ._options import CameraOptions, DisplayOptions, FrameOptions, LookOptions, RenderOptions, RuntimeOptions
from ._picture import NO_ID, Picture
from ._runtime import Runtime, render, render_poster
from ._scene import Hit, Instance, Scene
from ._series import Series
from ._volume import Volume

__version__: str = _library.tsr_version().decode()

BACKENDS = _names(_library.tsr_backend_name)
FILTERS = _names(_library.tsr_filter_name)
FORMATS = _names(_library.tsr_format_name)

__all__ = [
    "BACKENDS",
    "COLORMAPS",
    "FILTERS",
    "FORMATS",
    "NO_ID",
    "ArgumentError",
    "CameraOptions",
    "CancelledError",
    "Display",
    "DisplayOptions",
    "Error",
    "Field",
    "FileError",
    "Film",
    "FilterError",
    "FormatError",
    "Frame",
    "FrameOptions",
    "FrameTimeoutError",
    "Hit",
    "Instance",
    "Layout",
    "LimitError",
    "LookOptions",
    "Mesh",
    "MissingFileError",
    "Observer",
    "OutOfMemoryError",
    "Picture",
    "RenderOptions",
    "ResourceError",
    "Runtime",
    "RuntimeOptions",
    "Scene",
    "Segment",
    "Series",
    "Split",
    "UnsupportedError",
    "View",
    "Volume",
    "Wall",
    "load",
    "render",
    "render_poster",
]

# Tracebacks and help() then show the names that users write.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__module__ = __name__

"""The keywords, which are the command's options, and the descs that they become."""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _values
from ._display import Display, Observer
from ._errors import ArgumentError
from ._native import constants, library, names, sized
from ._values import Color, FilePath, Vector
from ._workers import Fields

DEFAULT_SIZE = (1280, 960)

Placement: TypeAlias = Literal["auto", "none", "local", "interleave", "replicate", "remote"]


class CameraOptions(TypedDict, total=False):
    """Where the camera is. Without an `eye`, the whole scene fits a picture of this `size`."""

    size: tuple[int, int]
    eye: Vector | None
    target: Vector | None
    up: Vector | str | None
    fov: float | None
    ortho: bool
    near: float | None
    far: float | None
    intrinsics: Vector | None
    view: str | ArrayLike | None
    projection: ArrayLike | None


class DisplayOptions(TypedDict, total=False):
    """What a frame is shown on."""

    stereo: Literal["mono", "anaglyph", "side-by-side", "separate"] | None
    eye_separation: float | None
    stereo_mode: str | None
    display: Display | None
    config: FilePath | None
    wall: tuple[int, int] | None
    layout: str | None
    head: ArrayLike | None
    observers: Sequence[Observer] | None
    model_unit: float | None
    shares: Literal["balanced", "equal"] | None
    monitor: tuple[int, int] | bool | None


class FrameOptions(CameraOptions, DisplayOptions, total=False):
    """What may change from one frame to the next."""

    background: Color
    light: Literal["studio", "headlight", "none"]
    flat: bool
    samples: int
    clip: ArrayLike | None
    color_bar: bool | None
    title: str | None
    filter: FilePath | Sequence[FilePath] | None
    mode: str | None
    balance: str | None
    composite: str | None
    target_fps: float | None
    show_split: bool
    depth: bool
    ids: bool
    out: NDArray[np.uint8] | None


class RuntimeOptions(TypedDict, total=False):
    """What a runtime is made with."""

    backend: str | None
    devices: str | Sequence[int | str] | None
    threads: int | None
    groups: int | None
    isa: str | None
    latency: int
    cpus: str | Sequence[int] | None
    pin: bool
    group_by: Literal["node", "l3"]
    topology: FilePath | None
    placement: Placement
    geometry_placement: Placement
    layer_placement: Placement
    picture_placement: Placement
    validate: bool


class MeshOptions(TypedDict, total=False):
    """What a mesh has beside its vertices and faces."""

    lines: ArrayLike | None
    normals: ArrayLike | None
    vertex_colors: ArrayLike | None
    face_colors: ArrayLike | None
    fields: Mapping[str, ArrayLike] | None
    cell_fields: Mapping[str, ArrayLike] | None
    texture: ArrayLike | None
    uvs: ArrayLike | None


class LookOptions(TypedDict, total=False):
    """How an instance shows its mesh."""

    field: str | ArrayLike | None
    prefer_cells: bool
    component: int | str | None
    colormap: FilePath | ArrayLike | None
    range: Vector | None
    log: bool
    nan_color: Color | None
    edges: bool
    edge_color: Color | None
    edge_width: float | None
    point_size: float | None
    spheres: bool
    line_width: float | None
    opacity: float | None


class GridOptions(TypedDict, total=False):
    """Where an array's voxels are, what a raw file holds, and which step of a 4D file to take."""

    spacing: Vector | None
    origin: Vector | None
    directions: ArrayLike | None
    dims: Sequence[int] | None
    type: DTypeLike | None
    time_step: int | None


class MediumOptions(TypedDict, total=False):
    """How a scene shows its volume."""

    transfer: FilePath | ArrayLike | None
    step: float | None
    mip: bool


class VolumeOptions(MediumOptions, total=False):
    """What `tessera.render` draws of a volume."""

    iso: float | None
    slice: Vector | None


class RenderOptions(FrameOptions, RuntimeOptions, MeshOptions, LookOptions, GridOptions, VolumeOptions, total=False):
    """All that `tessera.render` takes."""


def _constant_names(prefix: str) -> list[str]:
    return [name.removeprefix(prefix).lower() for name in constants if name.startswith(prefix)]


_READ_ELSEWHERE = CameraOptions.__optional_keys__ | DisplayOptions.__optional_keys__ | {"color_bar", "title"}
_LIGHTS = _constant_names("TSR_LIGHT_")
_GROUPINGS = _constant_names("TSR_GROUP_BY_")
_PLACEMENTS = names(library.tsr_placement_name)


def runtime_fields(options: Any) -> Fields:
    """The fields of a tsr_runtime_desc, in a form that can be a key."""
    _values.check_keywords(options, RuntimeOptions.__optional_keys__)

    def field(name: str, value: Any) -> object:
        if name in ("threads", "groups", "latency"):
            return _values.count(name, value)
        if name in ("pin", "validate"):
            return bool(value)
        if name == "group_by":
            return _values.choice(name, value, _GROUPINGS)
        if name.endswith("placement"):
            return _values.choice(name, value, _PLACEMENTS)
        return _values.text(name, value)

    return tuple((name, field(name, value)) for name, value in sorted(options.items()) if value is not None)


def _output_desc(out: NDArray[np.uint8], width: int, height: int) -> Any:
    if not isinstance(out, np.ndarray) or out.dtype != np.uint8 or out.shape != (height, width, 4):
        raise ArgumentError(f"out must be an array of uint8 with the shape {(height, width, 4)}")
    if not out.flags.writeable or not out[:1].flags.c_contiguous or (height > 1 and abs(out.strides[0]) < 4 * width):
        raise ArgumentError("out must be writable, with the bytes of each row side by side")
    bottom_up = out.strides[0] < 0
    lowest = out[::-1] if bottom_up else out
    stride_bytes = lowest.strides[0] if height > 1 else 0
    return sized("tsr_output_desc", pixels=lowest.ctypes.data, stride_bytes=stride_bytes, bottom_up=bottom_up)


def _clip_planes(value: Any) -> tuple[object, int]:
    rows = () if value is None else value
    planes = [
        _values.numbers("clip", row, "a, b, c, d")
        for row in (rows if np.ndim(rows) > 1 or not np.size(rows) else [rows])
    ]
    return _values.pointer_to_copy(np.array(planes)) if planes else None, len(planes)


_DEFAULT_FRAME = sized("tsr_frame_desc", background=_values.color("background", "white"), depth=True, ids=True)
_DEFAULT_FRAME.width, _DEFAULT_FRAME.height = DEFAULT_SIZE


def frame_desc(options: Any) -> Any:
    """A tsr_frame_desc, without a scene or a camera. This runs for every frame, so absent options cost nothing."""
    desc = type(_DEFAULT_FRAME).from_buffer_copy(_DEFAULT_FRAME)
    if "size" in options:
        desc.width, desc.height = _values.picture_size(options["size"])
    if _READ_ELSEWHERE.issuperset(options):
        return desc
    for name, value in options.items():
        if name in _READ_ELSEWHERE:
            continue
        if name in ("depth", "ids", "flat", "show_split"):
            setattr(desc, name, value)
        elif name == "background":
            desc.background = _values.color(name, value)
        elif name == "light":
            desc.light = _values.choice(name, value, _LIGHTS)
        elif name == "samples":
            desc.samples = _values.count(name, value)
        elif name == "clip":
            desc.clip_planes, desc.clip_plane_count = _clip_planes(value)
        elif name == "filter":
            desc.filters = _values.text(name, value) or None
        elif name == "balance":
            desc.balance = _values.text(name, value)
        elif name == "mode":
            desc.mode = _values.text(name, value)
        elif name == "composite":
            desc.composite = _values.text(name, value)
        elif name == "target_fps":
            desc.target_fps = 0 if value is None else value
        elif name == "out":
            desc.output = None if value is None else ctypes.pointer(_output_desc(value, desc.width, desc.height))
        else:
            _values.check_keywords(options, FrameOptions.__optional_keys__)
    return desc

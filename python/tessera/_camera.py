"""From the camera's keywords to a tsr_camera, by the command's rules."""

import ctypes
import math
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _values
from ._errors import ArgumentError
from ._native import Handle, ask, call, constants, headers, library, sized
from ._options import DEFAULT_SIZE, CameraOptions

_AXES = {
    sign + name: tuple(float(f"{sign}1") if name == other else 0.0 for other in "xyz")
    for sign in ("+", "-", "")
    for name in "xyz"
}
_VIEWS = {**_AXES, "iso": (1.0, 1.0, 1.0)}
_USUAL_FOV = 30

_Camera = headers.types["tsr_camera"]
_CAMERA_BYTES = ctypes.sizeof(_Camera)
_POSE = struct.Struct(f"N3d3d3d{_CAMERA_BYTES - _Camera.fov_degrees.offset}x")
_BEYOND_POSE = CameraOptions.__optional_keys__ - {"size", "eye", "target", "up"}


def camera_of(
    scene: Handle, options: Any, margin: int = 0, fit: int = constants["TSR_FIT_VIEW"], showing: Any = None
) -> Any:
    """A camera that is fitted keeps `margin` columns at the right free, or else suits a tsr_showing_desc."""
    if _BEYOND_POSE.isdisjoint(options):
        # The usual camera of repeated frames, in one step. Whatever is missing or wrong takes the long way.
        try:
            eye, target, up = options["eye"], options["target"], options.get("up", (0, 0, 0))
            if len(eye) == len(target) == 3:
                return _Camera.from_buffer_copy(_POSE.pack(_CAMERA_BYTES, *eye, *target, *up))
        except (KeyError, TypeError, struct.error):
            pass
    camera = sized("tsr_camera")
    view = options.get("view")
    if options.get("projection") is not None or not (view is None or isinstance(view, str)):
        call(library.tsr_camera_from_opengl, camera, *_opengl_matrices(options))
        return camera
    camera.orthographic = options.get("ortho", False)
    camera.near_distance, camera.far_distance = options.get("near") or 0, options.get("far") or 0
    if (fov := options.get("fov")) is not None:
        if not 0 < fov < 180:
            raise ArgumentError(f"fov must lie between 0 and 180 degrees, not {fov}")
        camera.fov_degrees = fov
    if (up := options.get("up")) is not None:
        camera.up = _named("up", up, _AXES) if isinstance(up, str) else _values.vector("up", up)

    width, height = _values.picture_size(options.get("size", DEFAULT_SIZE))
    if options.get("intrinsics") is None:
        _place(camera, scene, options, (width - margin, height, fit), showing)
        if margin and options.get("eye") is None:
            _widen(camera, width - margin, height, margin)
        return camera
    if fov is not None:
        raise ArgumentError("fov does not go with intrinsics")
    intrinsics = _values.numbers("intrinsics", options["intrinsics"], "fx, fy, cx, cy")
    if intrinsics[1] > 0:
        camera.fov_degrees = 2 * math.degrees(math.atan(height / 2 / intrinsics[1]))  # for the fit
    _place(camera, scene, options, (width, height, fit))
    camera.fov_degrees = 0
    call(library.tsr_camera_set_intrinsics, camera, struct.pack("4d", *intrinsics), width, height)
    return camera


def _named(name: str, value: str, known: dict[str, tuple[float, ...]]) -> tuple[float, ...]:
    _values.choice(name, value, list(known))
    return known[value]


def _place(camera: Any, scene: Handle, options: Any, fitting: tuple[int, int, int], showing: Any = None) -> None:
    eye, target, view = options.get("eye"), options.get("target"), options.get("view")
    if eye is not None:
        if view is not None:
            raise ArgumentError("eye does not go with a named view")
        camera.eye = _values.vector("eye", eye)
        camera.target = _centre(scene) if target is None else _values.vector("target", target)
        return
    if view is not None:
        camera.eye = _named("view", view, _VIEWS)
        if not np.cross(camera.eye, camera.up).any():  # from above or below
            camera.up = (0, 0, 0)
    if showing:
        call(library.tsr_display_fit_camera, showing.display, showing.layout, camera, scene, fitting[2])
    else:
        call(library.tsr_camera_fit, camera, scene, *fitting)
    if target is not None:
        target = _values.vector("target", target)
        camera.eye = tuple(target[axis] + (camera.eye[axis] - camera.target[axis]) for axis in range(3))
        camera.target = target


def _widen(camera: Any, width: int, height: int, margin: int) -> None:
    """Adds columns at the right of what the camera shows in a picture of this size."""
    top = math.tan(math.radians(camera.fov_degrees or _USUAL_FOV) / 2)
    top *= math.dist(camera.eye, camera.target) if camera.orthographic else 1
    camera.window = (-top * width / height, top * (width + 2 * margin) / height, -top, top)
    camera.fov_degrees = 0


def _opengl_matrices(options: Any) -> tuple[bytes | None, bytes]:
    for name in ("eye", "target", "up", "fov", "ortho", "near", "far", "intrinsics"):
        if options.get(name) is not None and options[name] is not False:
            raise ArgumentError(f"{name} does not go with the matrices view and projection")
    if options.get("projection") is None:
        raise ArgumentError("view needs a projection")
    if isinstance(options.get("view"), str):
        raise ArgumentError("a named view does not go with a projection")
    view = None if options.get("view") is None else _values.matrix("view", options["view"]).tobytes("F")
    return view, _values.matrix("projection", options["projection"]).tobytes("F")


def _centre(scene: Handle) -> tuple[float, ...]:
    bounds = ask(library.tsr_scene_get_info, scene).bounds
    return tuple(bounds[axis] / 2 + bounds[axis + 3] / 2 for axis in range(3))


def orbit(scene: Handle, frames: int, options: CameraOptions) -> Iterator[CameraOptions]:
    if options.get("projection") is not None:
        raise ArgumentError("a camera that is given as matrices can be neither fitted nor turned")
    start = camera_of(scene, options, fit=constants["TSR_FIT_ORBIT" if frames > 1 else "TSR_FIT_VIEW"])
    kept = options.copy()
    kept.pop("view", None)

    def turned(frame: int) -> CameraOptions:
        camera = type(start).from_buffer_copy(start)
        if frame:
            call(library.tsr_camera_orbit, camera, 360 * frame / frames)
        return {**kept, "eye": tuple(camera.eye), "target": tuple(camera.target), "up": tuple(camera.up)}

    return map(turned, range(frames))

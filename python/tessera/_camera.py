"""From the camera's keywords to a tsr_camera, by the command's rules."""

from collections.abc import Iterator
from typing import Any

from . import _values
from ._errors import ArgumentError
from ._native import Handle, ask, call, constants, library, sized
from ._options import DEFAULT_SIZE, CameraOptions


def camera_of(scene: Handle, options: CameraOptions, fit: int = constants["TSR_FIT_VIEW"]) -> Any:
    camera = sized("tsr_camera")
    if options.get("projection") is not None or options.get("view") is not None:
        call(library.tsr_camera_from_opengl, camera, *_opengl_matrices(options))
        return camera
    camera.orthographic = options.get("ortho", False)
    camera.near_distance, camera.far_distance = options.get("near") or 0, options.get("far") or 0
    if (fov := options.get("fov")) is not None:
        if not 0 < fov < 180:
            raise ArgumentError(f"fov must lie between 0 and 180 degrees, not {fov}")
        camera.fov_degrees = fov
    if (up := options.get("up")) is not None:
        camera.up = _values.vector("up", up)

    eye, target = options.get("eye"), options.get("target")
    if eye is not None:
        camera.eye = _values.vector("eye", eye)
        camera.target = _centre(scene) if target is None else _values.vector("target", target)
        return camera
    call(library.tsr_camera_fit, camera, scene, *_values.picture_size(options.get("size", DEFAULT_SIZE)), fit)
    if target is not None:
        target = _values.vector("target", target)
        camera.eye = tuple(target[axis] + (camera.eye[axis] - camera.target[axis]) for axis in range(3))
        camera.target = target
    return camera


def _opengl_matrices(options: Any) -> tuple[bytes | None, bytes]:
    for name in ("eye", "target", "up", "fov", "ortho", "near", "far"):
        if options.get(name) is not None and options[name] is not False:
            raise ArgumentError(f"{name} does not go with the matrices view and projection")
    if options.get("projection") is None:
        raise ArgumentError("view needs a projection")
    view = None if options.get("view") is None else _values.matrix("view", options["view"]).tobytes("F")
    return view, _values.matrix("projection", options["projection"]).tobytes("F")


def _centre(scene: Handle) -> tuple[float, ...]:
    bounds = ask(library.tsr_scene_get_info, scene).bounds
    return tuple(bounds[axis] / 2 + bounds[axis + 3] / 2 for axis in range(3))


def orbit(scene: Handle, frames: int, options: CameraOptions) -> Iterator[CameraOptions]:
    if options.get("projection") is not None:
        raise ArgumentError("a camera that is given as matrices can be neither fitted nor turned")
    start = camera_of(scene, options, constants["TSR_FIT_ORBIT" if frames > 1 else "TSR_FIT_VIEW"])

    def turned(frame: int) -> CameraOptions:
        camera = type(start).from_buffer_copy(start)
        if frame:
            call(library.tsr_camera_orbit, camera, 360 * frame / frames)
        return {**options, "eye": tuple(camera.eye), "target": tuple(camera.target), "up": tuple(camera.up)}

    return map(turned, range(frames))

"""Measures what the Python package adds to a frame. Run it with a Python that has the package installed.

Each frame is drawn twice, in alternating order: by `Runtime.render`, with all three arrays taken and the picture
dropped; and by the C calls that submit and map it, on a desc made beforehand. The library's own `frame_ms` is
subtracted from each wall time, which removes most of the noise.
"""

import argparse
import ctypes
import time
from statistics import median

import tessera
from tessera._camera import camera_of
from tessera._native import ask, library, sized
from tessera._options import frame_desc


def through_python(
    runtime: tessera.Runtime, scene: tessera.Scene, camera: tessera.CameraOptions
) -> tuple[float, float]:
    """The frame's wall time, and the library's own measure of it, in milliseconds."""
    start = time.perf_counter()
    picture = runtime.render(scene, **camera)
    planes = picture.color, picture.depth, picture.ids
    drawn = time.perf_counter()
    frame_ms = picture.stats["frame_ms"]
    dropping = time.perf_counter()
    del picture, planes
    return 1000 * (drawn - start + time.perf_counter() - dropping), frame_ms


def through_c(runtime: tessera.Runtime, scene: tessera.Scene, camera: tessera.CameraOptions) -> tuple[float, float]:
    desc = frame_desc(camera)
    desc.scene, desc.camera = scene._handle._as_parameter_, ctypes.pointer(camera_of(scene._handle, camera))
    frame, planes = ctypes.c_void_p(), sized("tsr_picture")
    submit = (runtime._handle, desc, ctypes.byref(frame), None)
    start = time.perf_counter()
    failed = library.tsr_frame_submit(*submit) or library.tsr_frame_map(frame, planes, None)
    wall_ms = 1000 * (time.perf_counter() - start)
    if failed:
        raise SystemExit(f"the frame failed with status {failed}")
    frame_ms = ask(library.tsr_frame_get_stats, frame).frame_ms
    library.tsr_frame_release(frame)
    return wall_ms, frame_ms


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default="demo:iso:1M")
    parser.add_argument("--side", type=int, default=1024, help="of the picture, in pixels")
    parser.add_argument("--frames", type=int, default=240)
    parser.add_argument("--threads", type=int)
    asked = parser.parse_args()

    scene = tessera.Scene(asked.file)
    times: dict[object, list[tuple[float, float]]] = {through_python: [], through_c: []}
    with tessera.Runtime(threads=asked.threads) as runtime:
        for number, camera in enumerate(scene.orbit(asked.frames, size=(asked.side, asked.side))):
            for way in (through_c, through_python) if number % 2 else (through_python, through_c):
                times[way].append(way(runtime, scene, camera))
        print(f"{scene.triangle_count} triangles, {asked.side}x{asked.side}, {runtime.threads} threads; medians:")

    c_ms, python_ms = (median(wall for wall, _ in times[way]) for way in (through_c, through_python))
    c_extra, python_extra = (median(wall - own for wall, own in times[way]) for way in (through_c, through_python))
    added_ms = python_extra - c_extra
    print(f"a frame through C:       {c_ms:.3f} ms")
    print(f"a frame through Python:  {python_ms:.3f} ms")
    print(f"Python adds:             {1000 * added_ms:.0f} us, or {100 * added_ms / c_ms:.2f}%")


if __name__ == "__main__":
    main()

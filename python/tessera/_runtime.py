"""Runtimes, which draw frames, and `render`, which draws one on an implicit runtime."""

import atexit
import contextlib
import ctypes
import warnings
import weakref
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _look, _poster, _showing, _values, _workers
from ._camera import camera_of
from ._errors import ArgumentError, Error, UnsupportedError
from ._figure import find_volume, present, scene_of_volume
from ._frame import Frame, finish
from ._look import ColorBar
from ._mesh import mesh_of
from ._native import Handle, as_dict, ask, call, headers, library
from ._options import (
    DEFAULT_SIZE,
    CameraOptions,
    FrameOptions,
    GridOptions,
    LookOptions,
    MeshOptions,
    RenderOptions,
    RuntimeOptions,
    VolumeOptions,
    frame_desc,
    runtime_fields,
)
from ._picture import Picture
from ._scene import Scene, dressed, opened
from ._showing import Showing
from ._values import Color, FilePath
from ._volume import Volume

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

_CameraPointer = ctypes.POINTER(headers.types["tsr_camera"])

# Frames that nobody may be waiting for. They can log, so they must end before the interpreter does.
_futures: "weakref.WeakKeyDictionary[Frame, Handle]" = weakref.WeakKeyDictionary()


def _end_futures(runtime: Handle | None = None) -> None:
    frames = [frame for held in _futures.keyrefs() if (frame := held()) and runtime in (None, _futures[frame])]
    for frame in frames:
        frame.cancel()
    for frame in frames:
        with contextlib.suppress(Error):
            frame.result()


atexit.register(_end_futures)


def _color_bar(scene: Scene, options: FrameOptions, desc: Any) -> ColorBar | None:
    """A `color_bar` of None asks for one only where there can be one."""
    wanted, title, bar = options.get("color_bar", True), options.get("title"), None
    if wanted or wanted is None:
        try:
            bar = scene._color_bar(title, desc, title is not None or bool(options.get("color_bar")))
        except UnsupportedError as failure:
            if wanted:
                raise
            warnings.warn(str(failure), stacklevel=5)
    if not bar and (options.get("color_bar") or title is not None):
        raise ArgumentError("a colour bar needs a field with values, and a title needs a colour bar")
    return bar


def _scene_of(thing: object, runtime: Handle) -> Scene:
    thing = opened(thing, runtime)
    return Scene(thing if isinstance(thing, Volume) else mesh_of(thing, runtime))


def _describe(
    runtime: Handle, scene: object, options: FrameOptions, layers: int = 0, blend: bool = False
) -> tuple[Any, ColorBar | None, Showing | None, object]:
    """A tsr_frame_desc, its colour bar, and what it is shown on and its scene, which must outlast the desc."""
    showing = None if _showing.KEYWORDS.isdisjoint(options) else Showing(options)
    desc, bar = frame_desc({**options, "size": showing.size} if showing else options), None
    shown = showing.desc if showing and showing.display else None
    if showing:
        showing.fill(desc)
        options = {**options, "size": showing.view_size}
    if shown and (options.get("color_bar") or options.get("title") is not None):
        raise ArgumentError("a display has no colour bar, and so no title")
    if layers or blend:
        desc.layer_count, desc.blend = layers, blend
    if scene is not None:
        if not isinstance(scene, Scene):
            scene = _scene_of(scene, runtime)
        if not shown and ("color_bar" in options or "title" in options):
            bar = _color_bar(scene, options, desc)
        desc.scene = scene._handle._as_parameter_
        desc.camera = _CameraPointer(camera_of(scene._handle, options, bar.columns if bar else 0, showing=shown))
        if showing:
            showing.widen(desc.camera.contents)
    elif not layers:
        raise ArgumentError("there is nothing to draw: give a scene, or layers")
    elif unused := options.keys() & (CameraOptions.__optional_keys__ - {"size"} | {"color_bar", "title"}):
        raise ArgumentError(f"layers without a scene have no camera, and so no {min(unused)}")
    return desc, bar, showing, scene


def _submit(runtime: Handle, scene: object, options: FrameOptions, layers: int = 0, blend: bool = False) -> Frame:
    desc, bar, showing, scene = _describe(runtime, scene, options, layers, blend)
    return Frame(runtime, desc, options.get("out"), bar, showing)


def _write_poster(runtime: Handle, scene: object, options: FrameOptions, paths: _poster.Paths) -> None:
    if unused := options.keys() & {"out", "depth", "ids"}:
        raise ArgumentError(f"a poster has no {min(unused)}; it goes to output, depth_out and id_out")
    desc, bar, _, scene = _describe(runtime, scene, options)
    if desc.stereo or desc.display:
        raise ArgumentError("a poster is not drawn in stereo or on a display")
    _poster.write(runtime, desc, bar, paths)


class Runtime:
    """Pinned workers, and perhaps GPUs, for repeated frames. Any threads may share one."""

    def __init__(self, **options: "Unpack[RuntimeOptions]") -> None:
        self._open: Handle | None = _workers.start(runtime_fields(options))

    @property
    def _handle(self) -> Handle:
        if (handle := self._open) is None:
            raise ArgumentError("the runtime is closed")
        return handle

    def render(self, scene: object, **options: "Unpack[FrameOptions]") -> Picture:
        """Draws a Scene, or anything that `Scene.add` takes, and waits for the picture."""
        return finish(_submit(self._handle, scene, options))

    def submit(
        self, scene: object = None, *, layers: int = 0, blend: bool = False, **options: "Unpack[FrameOptions]"
    ) -> Frame:
        """Starts a frame of the scene as it is now, once no more than `latency` earlier ones are unfinished.

        The frame also waits for as many calls of `Frame.add_layer` as `layers` says. With `blend`, each layer goes over
        those of a lower index, without a depth test.
        """
        runtime = self._handle
        frame = _submit(runtime, scene, options, _values.count("layers", layers), blend)
        _futures[frame] = runtime
        return frame

    def frames_in_flight(self, mode: str | None = None) -> int:
        """How many frames to keep submitted: `latency` + 1, or more for a mode with `dplex`."""
        count = ctypes.c_uint32()
        call(library.tsr_frames_in_flight, self._handle, frame_desc({"mode": mode}), ctypes.byref(count))
        return count.value

    def render_sequence(
        self, scene: object, cameras: Iterable[Mapping[str, Any]], **options: "Unpack[FrameOptions]"
    ) -> Iterator[Picture]:
        """Yields a picture for each of `cameras`, in order, while the next ones are being drawn.

        Each is a mapping of keywords, as from `Scene.orbit`, which take the place of those in `options`.
        """
        if options.get("out") is not None:
            raise ArgumentError("a sequence's frames overlap, and so cannot share an out")
        scene = scene if isinstance(scene, Scene) else _scene_of(scene, self._handle)
        frames: deque[Frame] = deque()
        for camera in cameras:
            keywords: Any = {**options, **camera}
            frames.append(self.submit(scene, **keywords))
            while len(frames) >= self.frames_in_flight(keywords.get("mode")):
                yield finish(frames.popleft())
        while frames:
            yield finish(frames.popleft())

    def render_poster(
        self,
        scene: object,
        *,
        output: FilePath,
        depth_out: FilePath | None = None,
        id_out: FilePath | None = None,
        **options: "Unpack[FrameOptions]",
    ) -> None:
        """Draws a picture of any size straight into files, in bands. The scene must not change meanwhile."""
        _write_poster(self._handle, scene, options, (output, depth_out, id_out))

    def composite(
        self,
        colors: Sequence[ArrayLike],
        depths: Sequence[ArrayLike] | None = None,
        *,
        background: Color = "transparent",
        schedule: str | None = None,
    ) -> Picture:
        """Merges pictures of one size: by their depths, or else by blending premultiplied colours back to front."""
        shapes = {np.shape(color)[:2] for color in colors}
        if len(shapes) != 1 or len(shape := shapes.pop()) != 2:
            raise ArgumentError("composite needs one or more pictures, all of one size")
        if depths is not None and len(depths) != len(colors):
            raise ArgumentError(f"there are {len(colors)} pictures, but {len(depths)} depths")
        blend = depths is None
        options = FrameOptions(size=(shape[1], shape[0]), background=background, depth=not blend, ids=not blend)
        options["composite"] = schedule
        frame = self.submit(layers=len(colors), blend=blend, **options)
        for index, color in enumerate(colors):
            frame.add_layer(index, color, None if depths is None else depths[index])
        return finish(frame)

    @property
    def threads(self) -> int:
        return int(ask(library.tsr_runtime_get_info, self._handle).threads)

    @property
    def groups(self) -> int:
        return int(ask(library.tsr_runtime_get_info, self._handle).groups)

    @property
    def backend(self) -> str:
        return str(ask(library.tsr_runtime_get_info, self._handle).backend, "ascii")

    @property
    def isa(self) -> str:
        return str(ask(library.tsr_runtime_get_info, self._handle).isa, "ascii")

    @property
    def devices(self) -> list[dict[str, Any]]:
        """The GPUs that draw: each one's `gpu` index, `backend`, `name`, and `failure` if it has been given up."""
        runtime = self._handle
        devices = range(ask(library.tsr_runtime_get_info, runtime).devices)
        return [as_dict(ask(library.tsr_runtime_get_device, runtime, device)) for device in devices]

    def fileno(self) -> int:
        """For an event loop: readable once a frame submitted after the first call has ended. Reading resets it."""
        descriptor = ctypes.c_int()
        call(library.tsr_runtime_get_descriptor, self._handle, ctypes.byref(descriptor))
        return descriptor.value

    def close(self) -> None:
        """Cancels submitted frames. The workers sleep until the last of its frames, pictures and arrays is gone."""
        runtime, self._open = self._open, None
        if runtime:
            _end_futures(runtime)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _figure(vertices: object, faces: ArrayLike | None, color: Color | None, options: Any) -> tuple[Handle, Scene, Any]:
    """The runtime, the scene and the frame's options, with the command's defaults."""
    _values.check_keywords(options, RenderOptions.__optional_keys__ | {"color"})

    def chosen(kind: Any) -> Any:
        return {name: value for name, value in options.items() if name in kind.__optional_keys__}

    runtime = _workers.implicit(runtime_fields(chosen(RuntimeOptions)))
    arrays = {name: value for name, value in {"faces": faces, **chosen(MeshOptions)}.items() if value is not None}
    look, frame = chosen(LookOptions), {"samples": 4, "color_bar": None, **chosen(FrameOptions)}
    grid, shown = present(chosen(GridOptions)), present(chosen(VolumeOptions))
    if not arrays:
        vertices = find_volume(runtime, vertices, grid, look, "slice" in shown)
    if isinstance(vertices, Volume) and not arrays:
        return runtime, scene_of_volume(runtime, vertices, shown, present({**look, "color": color})), frame
    if grid or shown:
        raise ArgumentError(f"{min(grid | shown)} is for a volume, or its path or array")
    if isinstance(vertices, Scene):
        if arrays or look or color is not None:
            raise ArgumentError(f"a Scene takes no {min(arrays | look, default='color')}; its meshes and instances do")
        scene = vertices
    else:
        scene = Scene()
        mesh, look = dressed(vertices, look, runtime, **arrays)
        size = _values.picture_size(frame.get("size", DEFAULT_SIZE))
        scene.add(mesh, color=color, **_look.with_fitted_strokes(look, mesh._parts, size))
        if frame.get("light", "studio") == "studio" and _look.are_bare_discs(look, mesh._parts):
            frame.setdefault("filter", "eye-dome")
    return runtime, scene, frame


def render(
    vertices: object, faces: ArrayLike | None = None, *, color: Color | None = None, **options: "Unpack[RenderOptions]"
) -> Picture:
    """Draws one picture. The keywords are the command's options, such as `size`, `eye`, `target` and `up`.

    In place of arrays of vertices and faces, it takes a path, a Mesh, a Scene, or a trimesh or PyVista mesh; or a
    Volume, or an array of voxels. `color` replaces the mesh's own colours. Unlike a Runtime's frames, it has all of the
    command's defaults, such as 4 `samples`, and a colour bar for a `field`.
    """
    return finish(_submit(*_figure(vertices, faces, color, options)))


def render_poster(
    vertices: object,
    faces: ArrayLike | None = None,
    *,
    output: FilePath,
    depth_out: FilePath | None = None,
    id_out: FilePath | None = None,
    color: Color | None = None,
    **options: "Unpack[RenderOptions]",
) -> None:
    """Draws what `render` would straight into files, in bands: up to 32768 pixels a side, within 1 GB."""
    _write_poster(*_figure(vertices, faces, color, options), (output, depth_out, id_out))

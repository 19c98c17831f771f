"""Scenes, and the instances that place meshes in them."""

import ctypes
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _camera, _values
from ._errors import ArgumentError
from ._mesh import Mesh, mesh_of
from ._native import Handle, ask, call, headers, library, sized
from ._options import DEFAULT_SIZE, CameraOptions
from ._values import Color

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _transform(value: ArrayLike | None) -> Any:
    if value is None:
        return None
    rows = _values.matrix("transform", value)
    if not np.allclose(rows[3], (0, 0, 0, 1), rtol=0, atol=1e-6):
        raise ArgumentError(f"a transform's last row must be (0, 0, 0, 1), not {rows[3]}; is it transposed?")
    return (ctypes.c_double * 12).from_buffer_copy(rows.data)


def _opaque(value: Color | None) -> Any:
    channels = () if value is None else _values.color("color", value)
    if channels and channels[3] != 255:
        raise ArgumentError(f"color must be opaque, and {value!r} is not")
    return headers.types["tsr_color"](*channels)


class Instance:
    """A mesh's place in a scene, from `Scene.add`. A change shows in the frames that are submitted after it."""

    def __init__(self, scene: Handle, number: int, mesh: Mesh) -> None:
        self._key = (scene, number)
        self._mesh = mesh

    def _info(self) -> Any:
        return ask(library.tsr_scene_get_instance_info, *self._key)

    @property
    def mesh(self) -> Mesh:
        return self._mesh

    @mesh.setter
    def mesh(self, value: object) -> None:
        mesh = mesh_of(value)
        call(library.tsr_scene_set_mesh, *self._key, mesh._handle)
        self._mesh = mesh

    @property
    def transform(self) -> NDArray[np.float64]:
        """(4, 4), from the mesh to the scene, with the translation in the last column. Assign a whole new one."""
        rows = _values.matrix("transform", np.reshape(self._info().transform, (3, 4)))
        rows.flags.writeable = False
        return rows

    @transform.setter
    def transform(self, value: ArrayLike | None) -> None:
        call(library.tsr_scene_set_transform, *self._key, _transform(value))

    @property
    def color(self) -> tuple[int, int, int] | None:
        """In place of the mesh's own colours, unless it is None."""
        color = self._info().color
        return (color.red, color.green, color.blue) if color.alpha else None

    @color.setter
    def color(self, value: Color | None) -> None:
        call(library.tsr_scene_set_color, *self._key, _opaque(value))

    @property
    def hidden(self) -> bool:
        return bool(self._info().hidden)

    @hidden.setter
    def hidden(self, value: bool) -> None:
        call(library.tsr_scene_set_hidden, *self._key, bool(value))

    @property
    def ids(self) -> range:
        """Its triangles' values in a picture's `ids`. They shift when an earlier instance goes or changes in size."""
        info = self._info()
        return range(info.first_id, info.first_id + info.triangle_count)


@dataclass(frozen=True)
class Hit:
    """What is at a pixel. `triangle` counts within the instance's mesh, and `weights` are barycentric."""

    instance: Instance
    triangle: int
    id: int
    position: tuple[float, float, float]
    distance: float
    weights: tuple[float, float, float]


class Scene:
    """Instances of meshes. It may be edited at any time, from any thread: each frame keeps what it was given."""

    def __init__(self, *meshes: object) -> None:
        self._handle = Handle(library.tsr_scene_destroy)
        self._instances: dict[int, Instance] = {}
        self._lock = threading.Lock()  # keeps `_instances` in step with the library's
        call(library.tsr_scene_create, self._handle.out)
        for mesh in meshes:
            self.add(mesh)

    def add(
        self, mesh: object, transform: ArrayLike | None = None, *, color: Color | None = None, hidden: bool = False
    ) -> Instance:
        """Places a Mesh, a path's, or a trimesh or PyVista mesh. Instances of one Mesh share its memory."""
        rows = _transform(transform)
        desc = sized("tsr_instance_desc", transform=rows and ctypes.addressof(rows), color=_opaque(color))
        placed = mesh_of(mesh)
        desc.mesh, desc.hidden = placed._handle._as_parameter_, hidden
        number = ctypes.c_uint64()
        with self._lock:
            call(library.tsr_scene_add, self._handle, desc, ctypes.byref(number))
            instance = self._instances[number.value] = Instance(self._handle, number.value, placed)
        return instance

    def remove(self, instance: Instance) -> None:
        if instance._key[0] is not self._handle:
            raise ArgumentError("the instance belongs to another scene")
        with self._lock:
            call(library.tsr_scene_remove, *instance._key)
            del self._instances[instance._key[1]]

    @property
    def instances(self) -> list[Instance]:
        return list(self._instances.values())

    @property
    def triangle_count(self) -> int:
        return int(ask(library.tsr_scene_get_info, self._handle).triangle_count)

    @property
    def bounds(self) -> NDArray[np.float64]:
        """(2, 3): the least and the greatest coordinates of what is not hidden."""
        return np.reshape(ask(library.tsr_scene_get_info, self._handle).bounds, (2, 3))

    def fit(self, **options: "Unpack[CameraOptions]") -> CameraOptions:
        """The camera that a frame would choose now, as keywords that hold it still while the scene moves."""
        return next(self.orbit(1, **options))

    def orbit(self, frames: int, **options: "Unpack[CameraOptions]") -> Iterator[CameraOptions]:
        """The keywords of each camera of one turn about the target."""
        _values.check_keywords(options, CameraOptions.__optional_keys__)
        return _camera.orbit(self._handle, _values.count("frames", frames), options)

    def pick(self, x: int, y: int, **options: "Unpack[CameraOptions]") -> Hit | None:
        """What a picture with this size and camera would show in column `x` and row `y`. It needs no frame."""
        _values.check_keywords(options, CameraOptions.__optional_keys__)
        desc = sized("tsr_pick_desc", camera=ctypes.pointer(_camera.camera_of(self._handle, options)))
        desc.width, desc.height = _values.picture_size(options.get("size", DEFAULT_SIZE))
        desc.x, desc.y = _values.count("x", x), _values.count("y", y)
        with self._lock:
            hit = ask(library.tsr_scene_pick, self._handle, desc)
            if not hit.found:
                return None
            instance = self._instances[hit.instance]
        return Hit(instance, hit.triangle, hit.id, tuple(hit.position), hit.distance, tuple(hit.weights))

    def __repr__(self) -> str:
        return f"<tessera.Scene of {len(self._instances)} instances, {self.triangle_count} triangles>"

"""Meshes: from arrays, from other libraries' meshes, and from files."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _foreign, _values, _workers
from ._errors import ArgumentError, FileError, MissingFileError
from ._native import Handle, as_dict, ask, call, library, sized
from ._progress import Progress, run_watched
from ._values import FilePath

if TYPE_CHECKING:
    from ._runtime import Runtime

# A smaller mesh is built before anyone could want to interrupt it.
_LARGE_TRIANGLES = 500_000


def _handle_of(runtime: "Runtime | None") -> Handle:
    return _workers.builder() if runtime is None else runtime._handle


class Mesh:
    """Triangles in a tree, ready for any scene and any runtime. It copies its arrays, and never changes.

    `vertices` is (n, 3), or a trimesh or PyVista mesh. `faces` has the vertex indices of each triangle, quad or
    polygon; without it, vertices go in threes. Colours are RGB or RGBA, as floats to 1 or integers to 255, and are
    drawn opaque. `runtime` lends its workers to the build.
    """

    _handle: Handle
    _triangles_by_face: NDArray[Any] | None = None

    def __init__(
        self,
        vertices: object,
        faces: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        vertex_colors: ArrayLike | None = None,
        face_colors: ArrayLike | None = None,
        flat: bool = False,
        progress: Progress | None = None,
        runtime: "Runtime | None" = None,
    ) -> None:
        given = {"faces": faces, "normals": normals, "vertex_colors": vertex_colors, "face_colors": face_colors}
        self._build(_handle_of(runtime), _gather(vertices, given), flat, progress)

    def _build(self, runtime: Handle, given: dict[str, Any], flat: bool, progress: Progress | None) -> None:
        arrays = {"positions": (positions := _arrays.vectors("vertices", given["vertices"]))}
        if given.get("faces") is not None:
            arrays["indices"], self._triangles_by_face = _arrays.triangles(positions, given["faces"])
        triangles = len(arrays["indices"]) if "indices" in arrays else len(positions) // 3
        arrays |= self._attributes(given, len(positions), triangles)
        desc = sized("tsr_mesh_desc", flat=flat, **{name: _arrays.view(rows) for name, rows in arrays.items()})
        # Without indices the library would take the vertices in threes, also where there are no faces.
        desc.vertex_count = len(positions) if triangles or "indices" not in arrays else 0
        desc.triangle_count = triangles if "indices" in arrays else 0
        self._handle = mesh = Handle(library.tsr_mesh_release)

        def work(kept: object = arrays) -> None:
            call(library.tsr_mesh_create, runtime, desc, mesh.out)

        if progress or triangles >= _LARGE_TRIANGLES:
            run_watched(work, desc, progress)
        else:
            work()

    def _attributes(self, given: dict[str, Any], vertices: int, triangles: int) -> dict[str, NDArray[Any]]:
        """Normals and colours, by their names in the library's descs."""
        arrays = {}
        if given.get("normals") is not None:
            arrays["normals"] = _arrays.vectors("normals", given["normals"], vertices)
        if given.get("vertex_colors") is not None:
            arrays["colors"] = _arrays.colors("vertex_colors", given["vertex_colors"], vertices)
        if given.get("face_colors") is not None:
            repeats = self._triangles_by_face
            colors = _arrays.colors("face_colors", given["face_colors"], triangles if repeats is None else len(repeats))
            arrays["triangle_colors"] = colors if repeats is None else colors.repeat(repeats, axis=0)
        return arrays

    def refit(
        self,
        vertices: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        vertex_colors: ArrayLike | None = None,
        face_colors: ArrayLike | None = None,
        runtime: "Runtime | None" = None,
    ) -> "Mesh":
        """A mesh of the same faces with these arrays replaced. It keeps the tree, and so is much quicker to make."""
        info = ask(library.tsr_mesh_get_info, self._handle)
        given = {"normals": normals, "vertex_colors": vertex_colors, "face_colors": face_colors}
        arrays = self._attributes(given, info.vertex_count, info.triangle_count)
        if vertices is not None:
            arrays["positions"] = _arrays.vectors("vertices", vertices, info.vertex_count)
        desc = sized("tsr_refit_desc", **{name: _arrays.view(rows) for name, rows in arrays.items()})
        mesh = _empty_mesh()
        mesh._triangles_by_face = self._triangles_by_face
        call(library.tsr_mesh_refit, _handle_of(runtime), self._handle, desc, mesh._handle.out)
        return mesh

    @property
    def info(self) -> dict[str, Any]:
        """All that is known of it, such as `area`, `has_colors`, `skipped_triangles` and `memory_bytes`."""
        return as_dict(ask(library.tsr_mesh_get_info, self._handle))

    @property
    def vertex_count(self) -> int:
        return int(self.info["vertex_count"])

    @property
    def triangle_count(self) -> int:
        return int(self.info["triangle_count"])

    @property
    def bounds(self) -> NDArray[np.float64]:
        """(2, 3): the least and the greatest coordinates."""
        return np.reshape(self.info["bounds"], (2, 3))

    def __repr__(self) -> str:
        return f"<tessera.Mesh of {self.triangle_count} triangles>"


def _empty_mesh() -> Mesh:
    mesh = Mesh.__new__(Mesh)
    mesh._handle = Handle(library.tsr_mesh_release)
    return mesh


def _gather(vertices: object, given: dict[str, Any]) -> dict[str, Any]:
    """The arrays of another library's mesh, if it is one, and over them those that were given."""
    given = {name: value for name, value in given.items() if value is not None}
    if (own := _foreign.arrays_of(vertices)) is None:
        if np.isscalar(vertices) or not hasattr(vertices, "__len__"):
            raise TypeError(f"expected an array of vertices, or a trimesh or PyVista mesh, not {vertices!r}")
        return {"vertices": vertices, **given}
    if "face_colors" in given:
        own.pop("vertex_colors", None)
    return own | given


def _is_missing(name: str) -> bool:
    try:
        Path(name).stat()
    except OSError as failure:
        return isinstance(failure, FileNotFoundError)
    return False


def _load(runtime: Handle, path: FilePath, progress: Progress | None) -> Mesh:
    name = os.fspath(path)
    desc = sized("tsr_load_desc", path=_values.text("path", name))
    mesh = _empty_mesh()
    try:
        run_watched(lambda: call(library.tsr_mesh_load, runtime, desc, mesh._handle.out), desc, progress)
    except FileError as failure:
        if _is_missing(name):
            raise MissingFileError(*failure.args) from None
        raise
    info = mesh.info
    if count := info["skipped_triangles"]:
        warnings.warn(f"{name}: triangles skipped for a NaN or infinite corner: {count}", stacklevel=3)
    if count := info["left_out_elements"]:
        warnings.warn(f"{name}: points and lines left out, as only triangles are drawn: {count}", stacklevel=3)
    return mesh


def load(path: FilePath, *, progress: Progress | None = None, runtime: "Runtime | None" = None) -> Mesh:
    """Reads a file in one of the FORMATS, or generates a mesh such as "demo:iso:1M".

    `progress` is called on this thread with a fraction from 0 to 1. If it raises, or at Ctrl-C, the load stops.
    """
    return _load(_handle_of(runtime), path, progress)


def mesh_of(thing: object, runtime: Handle | None = None, **given: object) -> Mesh:
    """A Mesh as it is, a path's, or one of whatever Mesh takes."""
    if given and isinstance(thing, (Mesh, str, os.PathLike)):
        raise ArgumentError(f"{min(given)} goes with arrays, not with a path or a Mesh")
    if isinstance(thing, Mesh):
        return thing
    runtime = runtime or _workers.builder()
    if isinstance(thing, (str, os.PathLike)):
        return _load(runtime, thing, None)
    mesh = Mesh.__new__(Mesh)
    mesh._build(runtime, _gather(thing, given), flat=False, progress=None)
    return mesh

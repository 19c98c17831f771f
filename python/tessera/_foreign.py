"""Takes the arrays out of trimesh's and PyVista's meshes, without importing either."""

import inspect
import sys
from typing import Any

import numpy as np

from ._errors import UnsupportedError

_NO_SURFACE = "this mesh has only points or lines, and only triangles are drawn"


def _is_a(thing: object, module: str, *classes: str) -> bool:
    return module in sys.modules and isinstance(thing, tuple(getattr(sys.modules[module], name) for name in classes))


def arrays_of(thing: Any) -> dict[str, Any] | None:
    """Mesh's arguments for another library's mesh, or None for anything else."""
    if _is_a(thing, "trimesh", "Scene"):
        return _from_trimesh(thing.to_mesh())
    if _is_a(thing, "trimesh", "Trimesh"):
        return _from_trimesh(thing)
    if _is_a(thing, "trimesh", "PointCloud"):
        raise UnsupportedError(_NO_SURFACE)
    if _is_a(thing, "pyvista", "DataSet", "MultiBlock"):
        return _from_pyvista(thing)
    return None


def _from_trimesh(mesh: Any) -> dict[str, Any]:
    arrays = {"vertices": mesh.vertices, "faces": mesh.faces}
    visual = mesh.visual
    if visual.kind == "texture":
        sampled = visual.to_color().vertex_colors  # or the material's one colour
        arrays["vertex_colors"] = np.broadcast_to(sampled, (len(mesh.vertices), 4))
    elif visual.kind == "vertex":
        arrays["vertex_colors"] = visual.vertex_colors
    elif visual.kind == "face":
        arrays["face_colors"] = visual.face_colors
    return arrays


def _colors_in(data: Any) -> Any:
    """Three or four components that are bytes, or named as colours; the active scalars first."""
    for name in sorted(data.keys(), key=lambda name: name != data.active_scalars_name):
        values = data[name]
        if values.shape[1:] in ((3,), (4,)) and (
            values.dtype == np.uint8 or name.lower() in ("rgb", "rgba", "color", "colors")
        ):
            return values
    return None


def _from_pyvista(mesh: Any) -> dict[str, Any]:
    if _is_a(mesh, "pyvista", "MultiBlock"):
        mesh = mesh.combine()
    if not _is_a(mesh, "pyvista", "PolyData"):
        # The versions that have this parameter warn unless it is given.
        chooses = "algorithm" in inspect.signature(mesh.extract_surface).parameters
        mesh = mesh.extract_surface(**({"algorithm": None} if chooses else {}))
    if mesh.n_points and mesh.n_cells == mesh.n_verts + mesh.n_lines:
        raise UnsupportedError(_NO_SURFACE)
    if mesh.n_cells and not mesh.is_all_triangles:
        mesh = mesh.triangulate(pass_verts=False, pass_lines=False)
    return {
        "vertices": mesh.points,
        "faces": mesh.faces.reshape(-1, 4)[:, 1:],
        "normals": mesh.point_data.active_normals,
        "vertex_colors": _colors_in(mesh.point_data),
        "face_colors": _colors_in(mesh.cell_data),
    }

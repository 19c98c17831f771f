"""Real meshes of trimesh and PyVista, passed as they are."""

from typing import Any

import numpy as np
import pytest

import tessera
from shapes import BLUE, CAMERA, HALVES, RED, SQUARE, UNLIT, expect_square


@pytest.fixture
def trimesh() -> Any:
    return pytest.importorskip("trimesh")


@pytest.fixture
def pyvista() -> Any:
    return pytest.importorskip("pyvista")


def test_trimesh_brings_its_colours(trimesh: Any) -> None:
    expect_square(tessera.render(trimesh.Trimesh(SQUARE, HALVES), **CAMERA))
    expect_square(tessera.render(trimesh.Trimesh(SQUARE, HALVES, face_colors=BLUE), **UNLIT), BLUE)
    red = trimesh.Trimesh(SQUARE, HALVES, vertex_colors=RED)
    expect_square(tessera.render(red, **UNLIT), RED)
    expect_square(tessera.render(red, face_colors=[BLUE, BLUE], **UNLIT), BLUE)


def test_trimesh_brings_its_texture_or_material(trimesh: Any) -> None:
    image = pytest.importorskip("PIL.Image").new("RGB", (2, 2), "blue")
    textured = trimesh.visual.TextureVisuals(uv=SQUARE[:, :2] / 8 + 0.5, image=image)
    expect_square(tessera.render(trimesh.Trimesh(SQUARE, HALVES, visual=textured), **UNLIT), BLUE)
    plain = trimesh.visual.TextureVisuals(material=trimesh.visual.material.PBRMaterial(baseColorFactor=RED))
    expect_square(tessera.render(trimesh.Trimesh(SQUARE, HALVES, visual=plain), **UNLIT), RED)


def test_a_trimesh_scene_keeps_its_transforms(trimesh: Any) -> None:
    scene = trimesh.Scene()
    scene.add_geometry(trimesh.Trimesh(SQUARE / 2, HALVES, vertex_colors=RED), transform=np.diag([2, 2, 2, 1]))
    expect_square(tessera.render(scene, **UNLIT), RED)


def test_pyvista_brings_polygons_and_colours(pyvista: Any) -> None:
    quad = pyvista.PolyData(SQUARE.astype(float), faces=[4, 0, 1, 2, 3], lines=[2, 0, 2])
    quad.cell_data["paint"] = np.array([RED, BLUE], np.uint8)  # the line is the first cell
    expect_square(tessera.render(quad, **UNLIT), BLUE)
    quad.point_data["RGB"] = np.tile([1.0, 0, 0], (4, 1))
    expect_square(tessera.render(quad, **UNLIT), RED)


def test_pyvista_brings_strips_grids_and_blocks(pyvista: Any) -> None:
    strip = pyvista.PolyData(SQUARE.astype(float), strips=[4, 0, 1, 3, 2])
    grid = pyvista.ImageData(dimensions=(5, 5, 3), origin=(-2, -2, -2))
    for mesh in (strip, grid, grid.cast_to_unstructured_grid(), pyvista.MultiBlock([strip, grid])):
        expect_square(tessera.render(mesh, **CAMERA))
    assert tessera.Mesh(pyvista.PolyData()).triangle_count == 0


def test_points_alone_are_refused(trimesh: Any, pyvista: Any) -> None:
    for cloud in (trimesh.PointCloud(SQUARE[:3]), pyvista.PolyData(SQUARE[:3].astype(float))):
        with pytest.raises(tessera.UnsupportedError, match="only triangles"):
            tessera.render(cloud)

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
    faces, line = tessera.Mesh(quad).parts
    expect_square(tessera.render(faces, **UNLIT), BLUE)
    assert tuple(tessera.render(line, line_width=3, **UNLIT).color[3, 6]) == RED
    quad.point_data["RGB"] = np.tile([1.0, 0, 0], (4, 1))
    expect_square(tessera.render(tessera.Mesh(quad).parts[0], **UNLIT), RED)


def test_pyvista_brings_strips_grids_and_blocks(pyvista: Any) -> None:
    strip = pyvista.PolyData(SQUARE.astype(float), strips=[4, 0, 1, 3, 2])
    grid = pyvista.ImageData(dimensions=(5, 5, 3), origin=(-2, -2, -2))
    for mesh in (strip, grid, grid.cast_to_unstructured_grid(), pyvista.MultiBlock([strip, grid])):
        expect_square(tessera.render(mesh, **CAMERA))
    assert tessera.Mesh(pyvista.PolyData()).triangle_count == 0


def test_clouds_bring_their_points_and_paths_their_lines(trimesh: Any, pyvista: Any) -> None:
    points = SQUARE * 0.75
    for cloud in (trimesh.PointCloud(points), pyvista.PolyData(points), pyvista.PointSet(points)):
        assert tessera.render(cloud, point_size=1, **CAMERA).ids[[5, 5, 2, 2], [4, 7, 7, 4]].tolist() == [0, 1, 2, 3]
    for path in (trimesh.load_path(points), pyvista.lines_from_points(points)):
        assert repr(tessera.Mesh(path)) == "<tessera.Mesh of 3 lines>"


def test_each_of_pyvistas_cells_keeps_its_value(pyvista: Any) -> None:
    mesh = pyvista.PolyData(SQUARE * 1.0, verts=[2, 0, 1, 1, 2], lines=[3, 0, 1, 2, 2, 2, 3], faces=[4, 0, 1, 2, 3])
    mesh.cell_data["number"] = np.arange(5)
    parts = tessera.Mesh(mesh).parts
    assert [(part.triangle_count, part.fields[0].range) for part in parts] == [(2, (4, 4)), (3, (2, 3)), (3, (0, 1))]


def test_pyvistas_arrays_and_ours_follow_a_grid_to_its_surface(pyvista: Any) -> None:
    grid = pyvista.ImageData(dimensions=(5, 5, 3), origin=(-2, -2, -2))
    grid["z"], grid["top"] = grid.points[:, 2], np.arange(grid.n_cells) >= 16
    assert tessera.Mesh(grid).fields == [tessera.Field("z", 1, False, (-2, 0)), tessera.Field("top", 1, True, (0, 1))]
    for field in ("z", "top", grid["z"], grid["top"]):
        expect_square(tessera.render(grid, field=field, colormap=[BLUE, RED], color_bar=False, **UNLIT), RED)
    assert set(grid.array_names) == {"z", "top"}

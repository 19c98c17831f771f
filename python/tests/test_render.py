"""One picture, from whatever a user has at hand."""

import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import tessera
from shapes import BLUE, CAMERA, COVERED, HALVES, RED, SQUARE, UNLIT, expect_square
from tessera._values import _COLORS

LAYOUTS: list[Callable[[Any], Any]] = [
    lambda rows: rows.tolist(),
    np.asfortranarray,
    lambda rows: rows[::-1].copy()[::-1],
    lambda rows: np.hstack([rows, rows])[:, :3],
    lambda rows: rows.repeat(2, axis=1)[:, ::2],
    lambda rows: np.frombuffer(b"x" + rows.tobytes(), rows.dtype, offset=1).reshape(rows.shape),
]


def test_the_planes_are_views_with_the_top_row_first() -> None:
    picture = tessera.render(SQUARE, HALVES, face_colors=[RED, BLUE], **UNLIT)
    expect_square(picture)
    assert [plane.dtype.name for plane in (picture.color, picture.depth, picture.ids)] == ["uint8", "float32", "uint32"]
    assert (picture.ids[5, 7], picture.ids[2, 4]) == (0, 1)
    assert (tuple(picture.color[5, 7]), tuple(picture.color[2, 4])) == (RED, BLUE)
    assert np.shares_memory(picture.color, np.asarray(picture))
    assert not picture.color.flags.owndata and not picture.color.flags.writeable


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8", ">f4", "g", "i1", "i2", "i4", ">i4", "i8", "q", "O"])
def test_any_type_and_layout_is_taken(dtype: str) -> None:
    for layout in LAYOUTS[: 5 if dtype == "O" else None]:
        expect_square(tessera.render(layout(SQUARE.astype(dtype)), layout(HALVES.astype(dtype)), **CAMERA))


def test_triangles_come_as_corners_too_and_no_faces_draw_nothing() -> None:
    expect_square(tessera.render(SQUARE[HALVES], **CAMERA))
    assert (tessera.render(SQUARE[:3], [], **CAMERA).ids == tessera.NO_ID).all()
    assert (tessera.render([], []).ids == tessera.NO_ID).all()


@pytest.mark.parametrize("red", [(255, 0, 0), (1, 0, 0), (1.0, 0.0, 0.0, 1.0), np.array([255, 0, 0], np.uint8)])
def test_colours_are_integers_or_floats(red: Any) -> None:
    expect_square(tessera.render(SQUARE, HALVES, color=red, **UNLIT), RED)
    expect_square(tessera.render(SQUARE, HALVES, vertex_colors=np.broadcast_to(red, (4, len(red))), **UNLIT), RED)


def test_a_polygon_keeps_its_colour_and_its_place_among_ids() -> None:
    vertices = [*SQUARE, (-6, -4, 0), (-3, -4, 0), (-6, -1, 0)]
    faces: Any = [[0, 1, 2, 3], [4, 5, 6]]
    picture = tessera.render(vertices, faces, face_colors=[RED, BLUE], samples=1, **UNLIT)
    assert (picture.color[COVERED] == RED).all() and set(picture.ids[COVERED]) == {0, 1}
    assert tuple(picture.color[7, 0]) == BLUE and picture.ids[7, 0] == 2


def test_concave_polygons_keep_their_area() -> None:
    random = np.random.default_rng(1)
    for corners in [4, 5, 6, 9, 30] * 20:
        angles = (np.arange(corners) + random.uniform(0, 0.9, corners)) * 2 * np.pi / corners
        ring = random.uniform(0.1, 1, corners) * np.exp(1j * angles)
        area = (ring.conj() * np.roll(ring, -1)).imag.sum() / 2
        turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
        mesh = tessera.Mesh(np.column_stack([ring.real, ring.imag, np.ones(corners)]) @ turn, [range(corners)])
        assert (mesh.triangle_count, mesh.info["area"]) == (corners - 2, pytest.approx(area, rel=1e-4))


def test_opengls_matrices_place_the_camera() -> None:
    view = np.eye(4)
    view[2, 3] = -4
    projection = [(2 / 3, 0, 0, 0), (0, 1, 0, 0), (0, 0, -11 / 9, -20 / 9), (0, 0, -1, 0)]
    expect_square(tessera.render(SQUARE, HALVES, size=(12, 8), view=view, projection=projection))


def test_colours_reach_the_callers_array() -> None:
    for out in (np.zeros((8, 12, 4), np.uint8), np.zeros((9, 20, 4), np.uint8)[8:0:-1, 3:15]):
        picture = tessera.render(SQUARE, HALVES, face_colors=[RED, BLUE], out=out, **UNLIT)
        assert np.array_equal(out, picture.color)


def test_a_picture_saves_and_shows_itself(tmp_path: Path) -> None:
    image = pytest.importorskip("PIL.Image")
    picture = tessera.render(SQUARE, HALVES, background="transparent", **CAMERA)
    picture.save(path := tmp_path / "größe.png")
    with image.open(path) as saved:
        assert np.array_equal(saved, picture.color)
    assert picture._repr_png_() == path.read_bytes()


def run_command(*words: object) -> None:
    if "TESSERA" not in os.environ:
        pytest.skip("TESSERA does not name the command")
    subprocess.run([os.environ["TESSERA"], "render", "demo:iso:2k", *map(str, words)], check=True)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"eye": (1, 2, 3), "fov": 50, "light": "headlight", "color": "steelblue", "threads": 3},
        {"target": (0.1, 0, 0), "up": (0, 0, 1), "ortho": True, "flat": True, "background": "#10203040"},
        {"filter": "outline", "mode": "hybrid:3", "isa": "scalar"},
    ],
)
def test_keywords_draw_what_the_commands_options_draw(options: dict[str, Any], tmp_path: Path) -> None:
    spelled = {name: ",".join(map(str, value)) if type(value) is tuple else value for name, value in options.items()}
    run_command("-o", tmp_path / "a.png", *(f"--{k}" if v is True else f"--{k}={v}" for k, v in spelled.items()))
    assert tessera.render("demo:iso:2k", **options)._repr_png_() == (tmp_path / "a.png").read_bytes()


def test_an_orbit_is_the_commands(tmp_path: Path) -> None:
    run_command("--orbit=3", "--size=64x48", "-o", tmp_path / "%d.png")
    scene = tessera.Scene("demo:iso:2k")
    pictures = [tessera.render(scene, **camera)._repr_png_() for camera in scene.orbit(3, size=(64, 48))]
    assert pictures == [path.read_bytes() for path in sorted(tmp_path.iterdir())]


def test_the_colours_names_are_the_commands() -> None:
    source = (Path(__file__).parents[2] / "tools/tessera/look_values.c").read_text()
    commands = {name: f"#{digits}" for name, digits in re.findall(r'\{"(\w+)", 0x(\w{8})\}', source)}
    assert {name: f"{digits}ff"[:9] for name, digits in _COLORS.items()} == commands


@pytest.mark.parametrize(
    ("wrong", "exception", "words"),
    [
        ({"vertices": SQUARE.T}, ValueError, r"vertices must have the shape \(n, 3\), not \(3, 4\)"),
        ({"fields": [1, 2, 3, 4]}, TypeError, "dict of arrays"),
        ({"vertices": None}, TypeError, "expected an array of vertices"),
        ({"vertices": SQUARE * 1j}, TypeError, "real numbers"),
        ({"vertices": "demo:iso:2k"}, ValueError, "faces goes with arrays"),
        ({"faces": [(0, 1, 4)]}, tessera.ArgumentError, "4"),
        ({"faces": [(0, 1, -1)]}, tessera.ArgumentError, "triangle"),
        ({"faces": [(0, 1, 2, -1)]}, tessera.ArgumentError, "the index -1"),
        ({"faces": [(0, 1, 2), (0, 1)]}, ValueError, "face 1 has 2 corners"),
        ({"faces": [(0, 1, 2.5)]}, ValueError, "whole numbers"),
        ({"vertex_colors": [RED]}, ValueError, r"\(4, 3\) or \(4, 4\)"),
        ({"face_colors": [(255.0, 0, 0)] * 2}, ValueError, "floats from 0 to 1"),
        ({"color": "rde"}, ValueError, "did you mean 'red'"),
        ({"color": "transparent"}, ValueError, "opaque"),
        ({"backgrund": "red"}, TypeError, "did you mean 'background'"),
        ({"size": 640}, ValueError, "width, height"),
        ({"size": (2**32 + 8, 8)}, ValueError, "width"),
        ({"size": (40000, 8)}, tessera.LimitError, "32768"),
        ({"eye": (1, 2)}, ValueError, "three numbers"),
        ({"eye": (1, 2, 3), "target": (1, 2, 3)}, tessera.ArgumentError, "eye"),
        ({"eye": (1, 2, 3), "projection": np.eye(4)}, ValueError, "does not go with"),
        ({"fov": 0}, ValueError, "between 0 and 180"),
        ({"light": "sun"}, ValueError, "studio, headlight, none"),
        ({"mode": "tiles\0x"}, ValueError, "null character"),
        ({"filter": "blur"}, tessera.Error, "blur"),
        ({"backend": "glide"}, tessera.Error, "glide"),
        ({"threads": -1}, ValueError, "threads cannot be -1"),
        ({"out": np.zeros((8, 8, 4), np.uint8)}, ValueError, "shape"),
    ],
)
def test_bad_input_names_its_cause(wrong: dict[str, Any], exception: type[Exception], words: str) -> None:
    with pytest.raises(exception, match=words):
        tessera.render(**{"vertices": SQUARE, "faces": HALVES, **wrong})


def test_files_load_or_raise(tmp_path: Path) -> None:
    path = tmp_path / "square.obj"
    with pytest.raises(FileNotFoundError, match=r"square\.obj"):
        tessera.load(path)
    corners = "".join(f"v {x} {y} {z}\n" for x, y, z in SQUARE)
    path.write_text(corners + "f 1 2 9\n")
    with pytest.raises(tessera.FormatError, match=r"square\.obj"):
        tessera.load(path)
    path.write_text(corners + "v nan 0 0\nf 1 2 3 4\nf 1 2 5\n")
    with pytest.warns(UserWarning, match="skipped for a NaN"):
        expect_square(picture := tessera.render(path, **CAMERA))
    with pytest.raises(OSError, match="nowhere"):
        picture.save(tmp_path / "nowhere/a.png")

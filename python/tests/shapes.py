"""Geometry whose pictures are known without drawing them."""

from typing import Any

import numpy as np

import tessera

SQUARE = np.array([(-2, -2, 0), (2, -2, 0), (2, 2, 0), (-2, 2, 0)])
HALVES = np.array([(0, 1, 2), (0, 2, 3)])

# A pixel is one unit wide at z = 0, so that the square covers rows 2 to 5 and columns 4 to 7.
CAMERA = tessera.CameraOptions(size=(12, 8), eye=(0, 0, 4), target=(0, 0, 0), up=(0, 1, 0), fov=90)
UNLIT: dict[str, Any] = {**CAMERA, "light": "none"}
COVERED = np.zeros((8, 12), bool)
COVERED[2:6, 4:8] = True

RED, BLUE, WHITE = (255, 0, 0, 255), (0, 0, 255, 255), (255, 255, 255, 255)


def expect_square(picture: tessera.Picture, color: tuple[int, ...] | None = None) -> None:
    assert np.array_equal(picture.ids != tessera.NO_ID, COVERED)
    assert np.allclose(picture.depth, np.where(COVERED, 4, np.inf))
    assert (picture.color[~COVERED] == WHITE).all()
    assert color is None or (picture.color[COVERED] == color).all()

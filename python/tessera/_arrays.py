"""From whatever NumPy can read to the library's arrays. Only what the library cannot read in place is copied."""

from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError
from ._native import constants, headers
from ._polygons import triangulate
from ._values import color_bytes

_TYPES = {
    np.dtype(name): constants[f"TSR_{name.upper()}"]
    for name in ("float32", "float64", "uint8", "uint16", "uint32", "int32", "uint64", "int64")
}


def _readable(rows: NDArray[Any]) -> NDArray[Any]:
    in_place = rows.strides[1] == rows.itemsize and rows.strides[0] >= 3 * rows.itemsize
    return rows if in_place else rows.copy(order="C")


def _rows(name: str, value: object, count: int | None, widths: tuple[int, ...]) -> NDArray[Any]:
    try:
        rows = np.asarray(value)
    except ValueError:
        raise ArgumentError(f"{name} must be one array, whose rows have the same length") from None
    if rows.shape == (0,):
        rows = rows.reshape(0, 3)
    if rows.ndim != 2 or rows.shape[1] not in widths or count not in (None, len(rows)):
        shapes = " or ".join(f"({'n' if count is None else count}, {width})" for width in widths)
        raise ArgumentError(f"{name} must have the shape {shapes}, not {rows.shape}")
    return rows


def vectors(name: str, value: object, count: int | None = None) -> NDArray[Any]:
    rows = _rows(name, value, count, (3,))
    if rows.dtype.kind not in "biufO":
        raise TypeError(f"{name} must be real numbers, not {rows.dtype}")
    return _readable(rows if rows.dtype in (np.float32, np.float64) else rows.astype(np.float64))


def colors(name: str, value: object, count: int) -> NDArray[Any]:
    return _readable(color_bytes(name, _rows(name, value, count, (3, 4))))


def _indices(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype.kind in "iu":
        return values if values.dtype in _TYPES else values.astype(np.int64)
    if values.dtype.kind not in "fO":
        raise TypeError(f"faces must be integers, not {values.dtype}")
    with np.errstate(invalid="ignore"):
        whole = values.astype(np.int64)
    if not np.array_equal(whole, values):
        raise ArgumentError("faces must be whole numbers")
    return whole


def triangles(vertices: NDArray[Any], faces: Any) -> tuple[NDArray[Any], NDArray[Any] | None]:
    """The faces as triangles; and unless they all were, how many each face gave."""
    try:
        rows = np.asarray(faces)
    except ValueError:  # of several lengths
        rows = np.empty(1, object)
    if rows.ndim == 1 and rows.dtype == object:
        counts = np.array([len(face) for face in faces], np.int64)
        corners = np.array(list(chain.from_iterable(faces)))
    elif rows.ndim == 2 and rows.shape[1] != 3:
        counts = np.full(len(rows), rows.shape[1])
        corners = rows.ravel()
    else:
        return _readable(_indices(_rows("faces", rows, None, (3,)))), None
    return triangulate(vertices, _indices(corners), counts), counts - 2


def view(rows: NDArray[Any] | None) -> Any:
    """A tsr_array. It does not keep `rows` alive."""
    array = headers.types["tsr_array"]
    return array(rows.ctypes.data, _TYPES[rows.dtype], rows.strides[0]) if rows is not None and len(rows) else array()

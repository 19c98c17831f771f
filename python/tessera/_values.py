"""Checks single values on their way into C, where ctypes would wrap a number or cut a text without a word."""

import contextlib
import ctypes
import difflib
import operator
import os
import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError

Vector: TypeAlias = Sequence[float] | NDArray[Any]
Color: TypeAlias = str | Vector
FilePath: TypeAlias = str | os.PathLike[str]

# The command's names.
_COLORS = {
    "transparent": "#00000000", "white": "#ffffff", "black": "#000000", "grey": "#808080", "gray": "#808080",
    "silver": "#c0c0c0", "red": "#ff0000", "green": "#008000", "blue": "#0000ff", "yellow": "#ffff00",
    "cyan": "#00ffff", "magenta": "#ff00ff", "orange": "#ffa500", "purple": "#800080", "brown": "#a52a2a",
    "pink": "#ffc0cb", "lime": "#00ff00", "navy": "#000080", "teal": "#008080", "olive": "#808000",
    "maroon": "#800000", "gold": "#ffd700", "ivory": "#fffff0", "steelblue": "#4682b4",
}  # fmt: skip


def suggestion(word: object, known: Iterable[str]) -> str:
    nearest = difflib.get_close_matches(str(word), known, n=1)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def check_keywords(given: Collection[str], known: frozenset[str]) -> None:
    if not known.issuperset(given):
        unknown = min(set(given) - known)
        raise TypeError(f"unexpected keyword argument {unknown!r}{suggestion(unknown, known)}")


def choice(name: str, value: str, known: Sequence[str]) -> int:
    if value not in known:
        raise ArgumentError(f"{name} must be one of {', '.join(known)}, not {value!r}")
    return known.index(value)


def count(name: str, value: Any, bits: int = 32) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not 0 <= number < 1 << bits:
        raise ArgumentError(f"{name} cannot be {number}")
    return number


def picture_size(value: Any) -> tuple[int, int]:
    try:
        width, height = value
    except (TypeError, ValueError):
        raise ArgumentError(f"size must be (width, height), not {value!r}") from None
    if type(width) is type(height) is int and not (width | height) >> 32:  # the usual case, for every frame
        return width, height
    return count("the width", width), count("the height", height)


def vector(name: str, value: Any) -> tuple[float, float, float]:
    try:
        x, y, z = value
        return float(x), float(y), float(z)
    except (TypeError, ValueError):
        raise ArgumentError(f"{name} must be three numbers, not {value!r}") from None


def numbers(name: str, value: Any, meanings: str) -> tuple[float, ...]:
    """As many as `meanings` lists, with commas between."""
    with contextlib.suppress(TypeError, ValueError):
        if not isinstance(value, str) and len(value) == len(meanings.split(",")):
            return tuple(map(float, value))
    raise ArgumentError(f"{name} must be ({meanings}), not {value!r}")


def pointer_to_copy(data: Any) -> ctypes.c_void_p:
    """The struct that is given this pointer keeps the copy alive."""
    return ctypes.cast(ctypes.create_string_buffer(bytes(data)), ctypes.c_void_p)


def matrix(name: str, value: object) -> NDArray[np.float64]:
    """A copy, as 4 rows of 4. The last row may be left out."""
    rows = np.array(value, dtype=np.float64, order="C")
    if rows.shape == (3, 4):
        return np.vstack([rows, (0, 0, 0, 1)])
    if rows.shape != (4, 4):
        raise ArgumentError(f"{name} must have the shape (4, 4) or (3, 4), not {rows.shape}")
    return rows


def pose(name: str, value: Any) -> NDArray[np.float64]:
    """As `matrix`, for which a point stands too."""
    if np.ndim(value) != 1:
        return matrix(name, value)
    rows = np.identity(4)
    rows[:3, 3] = vector(name, value)
    return rows


def text(name: str, value: Any) -> bytes | None:
    """A text or a path. Anything else that has items is a list, to be joined by commas."""
    if value is None:
        return None
    if not isinstance(value, (str, bytes, os.PathLike)):
        value = ",".join(map(str, value)) if isinstance(value, Iterable) else str(value)
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ArgumentError(f"{name} holds a null character")
    return encoded


@lru_cache(maxsize=64)
def _spelled_color(spelling: str) -> tuple[int, ...]:
    digits = _COLORS.get(spelling.lower(), spelling)
    if not re.fullmatch(r"#([0-9a-fA-F]{2}){3,4}", digits):
        raise ArgumentError(f"{spelling!r} is neither a colour's name nor #rrggbb[aa]{suggestion(spelling, _COLORS)}")
    return (*bytes.fromhex(digits[1:]), 255)[:4]


def color(name: str, value: Color) -> tuple[int, ...]:
    """Red, green, blue and alpha, from 0 to 255."""
    if isinstance(value, str):
        return _spelled_color(value)
    given = np.asarray(value)
    if given.shape not in ((3,), (4,)):
        raise ArgumentError(f"{name} must be a name, '#rrggbb', or three or four numbers, not {value!r}")
    return (*color_bytes(name, given).tolist(), 255)[:4]


def color_bytes(name: str, values: NDArray[Any]) -> NDArray[np.uint8]:
    if values.dtype == np.uint8:
        return values
    if values.dtype.kind not in "fiu":
        raise TypeError(f"{name} must be numbers, not {values.dtype}")
    # Whoever writes (1, 0, 0) means red.
    full = 1 if values.dtype.kind == "f" or values.max(initial=0) <= 1 else 255
    # Arithmetic on colours overshoots a little, but not by half a level.
    if values.size and not -0.5 < float(values.min()) * 255 / full <= float(values.max()) * 255 / full < 255.5:
        raise ArgumentError(f"{name} must be floats from 0 to 1, or integers from 0 to 255")
    return (np.rint(values * 255.0) if full == 1 else values).astype(np.uint8)

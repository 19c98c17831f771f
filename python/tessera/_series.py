"""Time series: a mesh for each step."""

import operator
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from . import _look, _values
from ._mesh import Mesh, handle_of, load_files
from ._native import Handle, call, library
from ._values import FilePath

if TYPE_CHECKING:
    from ._runtime import Runtime


class Series:
    """The steps of a .pvd collection, or of numbered files such as "step%04d.vtu". Each is loaded when asked for."""

    def __init__(self, path: FilePath, *, runtime: "Runtime | None" = None) -> None:
        series = Handle(library.tsr_series_destroy)
        call(library.tsr_series_open, _values.text("path", os.fspath(path)), series.out)
        steps = range(library.tsr_series_step_count(series))
        self.times: tuple[float, ...] = tuple(library.tsr_series_time(series, step) for step in steps)
        self.paths: tuple[tuple[str, ...], ...] = tuple(tuple(_paths(series, step)) for step in steps)
        self._runtime = runtime

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, step: int) -> Mesh:
        return load_files(handle_of(self._runtime), self.paths[operator.index(step)], None)

    def __iter__(self) -> Iterator[Mesh]:
        """Loads the next step while the caller uses this one."""
        with ThreadPoolExecutor(1) as loader:
            coming = loader.submit(self.__getitem__, 0)
            for step in range(1, len(self)):
                mesh, coming = coming.result(), loader.submit(self.__getitem__, step)
                yield mesh
            yield coming.result()

    def range(self, field: str, *, component: int | str | None = None, log: bool = False) -> tuple[float, float] | None:
        """A field's least and greatest value in any step, or None if it has none. This reads every step."""
        look = _look.look_of({"field": field, "component": component, "log": log})
        return _look.range_of(look, (part for mesh in self for part in mesh._parts))

    def __repr__(self) -> str:
        return f"<tessera.Series of {len(self)} steps>"


def _paths(series: Handle, step: int) -> Iterator[str]:
    part = 0
    while path := library.tsr_series_path(series, step, part):
        yield os.fsdecode(path)
        part += 1

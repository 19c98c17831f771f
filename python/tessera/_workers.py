"""Starts the library's runtimes, and keeps the implicit ones that serve calls which name none."""

import os
from functools import lru_cache

from ._native import Handle, call, library, log_callback, sized

Fields = tuple[tuple[str, object], ...]


def start(fields: Fields) -> Handle:
    runtime = Handle(library.tsr_runtime_destroy)
    call(library.tsr_runtime_create, sized("tsr_runtime_desc", log=log_callback, **dict(fields)), runtime.out)
    return runtime


# One for each of the latest few sets of options. A child of fork() has none of their threads.
implicit = lru_cache(maxsize=3)(start)
os.register_at_fork(after_in_child=implicit.cache_clear)


def builder() -> Handle:
    """For loading and building, which need no GPU."""
    return implicit((("backend", b"cpu"),))

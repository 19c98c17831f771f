"""Runs a long call of the library so that it reports its progress, and Ctrl-C ends it.

ctypes drops an exception that is raised in a callback, and Ctrl-C can raise one anywhere on the main thread. So the
call runs on a thread of its own, and the caller's thread waits and reports.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeAlias

from ._native import headers

Progress: TypeAlias = Callable[[float], object]

_REPORT_SECONDS = 0.03


def run_watched(work: Callable[[], None], desc: Any, progress: Progress | None) -> None:
    """`work` makes the call with this desc, and keeps alive all that the call reads."""
    ended, cancelled = threading.Event(), threading.Event()
    failures: list[Exception] = []
    fraction = 0.0

    def note(_context: int, now: float) -> bool:
        nonlocal fraction
        fraction = now
        return not cancelled.is_set()

    def run() -> None:
        try:
            work()
        except Exception as failure:
            failures.append(failure)
        finally:
            ended.set()

    desc.progress = headers.types["tsr_progress_callback"](note)
    thread = threading.Thread(target=run, name="tessera", daemon=True)
    try:
        thread.start()
        while not ended.is_set():
            if progress:
                progress(fraction)
            ended.wait(_REPORT_SECONDS)
    finally:
        cancelled.set()
        if thread.ident is not None:
            thread.join()
    if failures:
        raise failures.pop()
    if progress:
        progress(1.0)

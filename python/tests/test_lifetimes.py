"""The garbage collector, threads, fork(), Ctrl-C and the interpreter's exit."""

import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import tessera
from shapes import CAMERA, COVERED, HALVES, RED, SQUARE, UNLIT, expect_square


def threads() -> set[str]:
    return {task.name for task in Path("/proc/self/task").iterdir()}


def eventually(holds: Callable[[], bool]) -> bool:
    """The kernel lists a thread for a moment after it has been joined."""
    deadline = time.monotonic() + 10
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.01)
    return holds()


def test_an_array_outlives_all_else_and_then_frees_the_workers() -> None:
    mesh = tessera.Mesh(SQUARE, HALVES, face_colors=[RED, RED])
    before = threads()
    with tessera.Runtime(threads=2) as runtime:
        workers = threads() - before
        row = runtime.render(mesh, **UNLIT).color[3]
        for _ in range(5):
            runtime.render(mesh, size=(12, 8), background="blue")
    del runtime, mesh
    gc.collect()
    assert (row[4:8] == RED).all() and workers and workers <= threads()
    del row
    assert eventually(lambda: not workers & threads())


def test_a_garbage_cycle_frees_frames_before_their_runtime() -> None:
    mesh = tessera.Mesh(SQUARE, HALVES)
    before = threads()
    for _ in range(20):
        runtime = tessera.Runtime(threads=2)
        cycle: list[object] = [runtime, runtime.render(mesh).ids, runtime.submit(mesh, layers=1)]
        cycle.append(cycle)
    del runtime, cycle
    gc.collect()
    assert eventually(lambda: threads() <= before)


def test_threads_share_a_runtime_and_a_scene_until_it_is_closed() -> None:
    mesh, runtime = tessera.Mesh(SQUARE, HALVES), tessera.Runtime(latency=1)
    scene = tessera.Scene(mesh)

    def draw(number: int) -> bool:
        instance = scene.add(mesh, np.diag([0.5, 0.5, 1, 1]))
        expect_square(tessera.render(scene, **CAMERA))
        assert scene.pick(5, 3, **CAMERA)
        scene.remove(instance)
        if number == 150:
            runtime.close()
        try:
            expect_square(runtime.submit(scene, **CAMERA).result())
        except (tessera.ArgumentError, tessera.CancelledError):
            return False
        return True

    with ThreadPoolExecutor(6) as pool:
        drawn = list(pool.map(draw, range(200)))
    assert sum(drawn) >= 140 and not drawn[150] and len(scene.instances) == 1


def test_a_child_of_fork_draws_but_not_with_an_inherited_runtime() -> None:
    scene, runtime = tessera.Scene(tessera.Mesh(SQUARE, HALVES)), tessera.Runtime()
    pictures = [tessera.render(scene, **CAMERA), runtime.render(scene, **CAMERA)]

    def child() -> None:
        expect_square(pictures.pop())
        expect_square(tessera.render(scene, **CAMERA))
        expect_square(tessera.Runtime().render(tessera.Mesh(SQUARE, HALVES), **CAMERA))
        with pytest.raises(tessera.ArgumentError, match="fork"):
            runtime.render(scene)
        runtime.close()

    process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
    process.start()
    process.join(60)
    assert process.exitcode == 0
    expect_square(runtime.render(scene, **CAMERA))


def test_arrays_and_exceptions_are_pickled_but_not_pictures() -> None:
    picture = tessera.render(SQUARE, HALVES, **CAMERA)
    assert np.array_equal(pickle.loads(pickle.dumps(picture.ids)) < 2, COVERED)
    assert isinstance(pickle.loads(pickle.dumps(tessera.FormatError("damaged"))), tessera.FormatError)
    with pytest.raises(TypeError, match="pass arrays"):
        pickle.dumps(picture)


def test_ctrl_c_ends_a_wait() -> None:
    frame = tessera.Runtime().submit(layers=1, size=(8, 8))
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
        frame.result()


def test_ctrl_c_ends_a_load() -> None:
    fractions: list[float] = []

    def interrupt(fraction: float) -> None:
        fractions.append(fraction)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        tessera.load("demo:iso:20M", progress=interrupt)
    assert max(fractions) < 1 and "tessera" not in [thread.name for thread in threading.enumerate()]


def run_script(script: str) -> None:
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60, check=False)
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_the_interpreter_exits_with_frames_in_flight() -> None:
    run_script("""
import tessera
runtime, scene = tessera.Runtime(latency=4), tessera.Scene("demo:iso:20k")
frames = [runtime.submit(scene, filter="log", layers=layers) for layers in (0, 0, 0, 1)]
""")


def test_a_worker_that_logs_may_drop_its_own_frame() -> None:
    run_script("""
import logging, threading, tessera
frames, submitted, dropped = [], threading.Event(), threading.Event()

def drop(record):
    submitted.wait()
    frames.clear()
    dropped.set()

logging.getLogger("tessera").setLevel(logging.INFO)
logging.getLogger("tessera").addFilter(drop)
frames.append(tessera.Runtime(threads=1).submit("demo:iso:2k", filter="log"))
submitted.set()
dropped.wait()
""")

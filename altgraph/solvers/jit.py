"""Compiles kernels with numba: cached where that can be, and announced when it takes time."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numba
from numba.core import event

from altgraph.solvers.run import Run

_log = logging.getLogger("altgraph")


def kernel(function: Callable[..., Any]) -> Any:
    """An entry point from Python. It releases the interpreter, so threads run side by side."""
    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return numba.njit(**options)(function)


def routine(function: Callable[..., Any]) -> Any:
    """A function that only kernels call. Like them it allocates nothing."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", **options)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A routine with one caller. numba optimises all that a routine calls once more for each
    level of calls, so pasting the upper levels into the kernel halves the time to compile."""
    return numba.njit(inline="always", _nrt=False)(function)


class _CompileWatcher(event.Listener):
    def __init__(self, run: Run) -> None:
        self.run, self.depth = run, 0

    def on_start(self, _: Any) -> None:
        if not self.depth:
            self.run.pause()
            if _announcement.acquire(blocking=False):
                _log.warning("Compiling the search for its first use; the time limit waits.")
        self.depth += 1

    def on_end(self, _: Any) -> None:
        self.depth = max(0, self.depth - 1)
        if not self.depth:
            self.run.resume()


_announcement = threading.Lock()  # taken once and never released


@contextmanager
def clock_stopped_for_compiling(run: Run) -> Iterator[None]:
    with event.install_listener("numba:compile", _CompileWatcher(run)):
        yield

"""Chooses and combines methods from the graph's structure."""

from __future__ import annotations

from altgraph.solvers import exact
from altgraph.solvers.fcfs import fcfs
from altgraph.solvers.run import Run


def quick_start(run: Run) -> None:
    if not run.task.graph.capacities:
        fcfs(run)


def auto(run: Run) -> None:
    quick_start(run)
    if not run.over:
        (exact.highs if run.task.graph.capacities else exact.cpsat)(run)

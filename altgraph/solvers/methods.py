"""The solvers by name."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from altgraph.errors import TooManyPairsError
from altgraph.solvers import auto, exact
from altgraph.solvers.fcfs import fcfs
from altgraph.solvers.greedy import amcc
from altgraph.solvers.run import Method, Run


def _warm(back_end: Callable[[Run], str | None]) -> Method:
    """A back end that starts from a quick search, and is asked even if that was enough."""

    def method(run: Run) -> None:
        with run.part(run.task, run.remaining() / 2) as start:
            start.offer(run.best, "")
            auto.quick_start(start)
        run.offer(start.best, "")
        try:
            run.solver = back_end(run) or run.solver
        except TooManyPairsError as refusal:
            if run.best is None:
                raise
            run.solver = start.solver
            run.note(f"this is only the quick search's schedule: {refusal}")

    return method


METHODS: dict[str, Method] = {
    "auto": auto.auto,
    "milp": _warm(exact.milp),
    "gurobi": _warm(exact.gurobi),
    "highs": _warm(exact.highs),
    "cpsat": _warm(exact.cpsat),
    "gurobi-plain": partial(exact.gurobi, plain=True),
    "highs-plain": partial(exact.highs, plain=True),
    "cpsat-plain": partial(exact.cpsat, plain=True),
    "beam": auto.beam,
    "search": auto.search,
    "fcfs": fcfs,
    "amcc": amcc,
}
# Rules and textbook models are yardsticks: they show their own work and take no warm start.
WARM_STARTED = frozenset({"auto", "milp", "gurobi", "highs", "cpsat", "beam", "search"})
# These two name the method they settled on.
DELEGATING = frozenset({"auto", "milp"})

"""Methods for graphs with capacities that work from the LP relaxation of their model."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from altgraph.errors import SolverError
from altgraph.graph.model import Floats
from altgraph.solvers.highs import to_highs
from altgraph.solvers.linear import LinearModel
from altgraph.solvers.periods import Periods, Slot
from altgraph.solvers.rationing import NEARLY, Shares, hand_out
from altgraph.solvers.run import Run
from altgraph.solvers.time_indexed import TimeIndexed, is_linear_in_periods


class Relaxation:
    """A model's LP relaxation in HiGHS, which can be solved again after bounds change."""

    def __init__(self, model: LinearModel) -> None:
        self.highs = to_highs(model, relaxed=True)
        self.values: Floats = np.zeros(0)

    def solve(self, run: Run) -> float | None:
        """The optimum: infinite if there is no solution, None if the run ends first."""
        import highspy

        status = _run_highs(self.highs, run)
        states = highspy.HighsModelStatus
        if status in (states.kInfeasible, states.kUnboundedOrInfeasible):
            return math.inf
        if status != states.kOptimal:
            return None
        self.values = np.array(self.highs.getSolution().col_value)
        return self.highs.getInfo().objective_function_value


def _run_highs(highs: Any, run: Run) -> Any:
    import highspy

    def interrupt_if_over(event: Any) -> None:
        if run.over:
            event.interrupt()

    highs.setOptionValue("time_limit", highs.getRunTime() + run.remaining())
    highs.setOptionValue("threads", 1)
    highs.cbSimplexInterrupt += interrupt_if_over
    try:
        highs.run()
    finally:
        highs.cbSimplexInterrupt -= interrupt_if_over
        highspy.Highs.resetGlobalScheduler(True)
    return highs.getModelStatus()


def rounding(run: Run) -> None:
    """Solve the LP relaxation and round it one job at a time."""
    periods = Periods(run.task.graph, run.task.windows)
    if not is_linear_in_periods(run.task, periods):
        raise SolverError("rounding needs period capacities, no pairs, and no spread to minimise")
    form = TimeIndexed(run.task, periods)
    relaxation = Relaxation(form.model)
    value = relaxation.solve(run)
    if value is not None:
        run.prove(run.task.objective.from_raw(value), "rounding")
    if value is not None and value < math.inf:
        run.offer(hand_out(periods, _shares(form, relaxation.values)), "rounding")


def _shares(form: TimeIndexed, values: Floats) -> Shares:
    amounts = values.tolist()
    return [
        {time: amounts[v] for time, v in enumerate(own, event.lower) if amounts[v] > NEARLY}
        for event, own in zip(form.events, form.binaries, strict=True)
    ]


def least_overflow(run: Run) -> dict[Slot, int] | None:
    """Extra room that gives the graph a solution, as little as the time allows to find.

    None if no amount would do, or none is found in time.
    """
    import highspy

    periods = Periods(run.task.graph, run.task.windows)
    form = TimeIndexed(run.task, periods)
    model, extra = form.model, {}
    for slot, index in form.capacity_rows.items():
        row = model.rows[index]
        extra[slot] = model.variable(f"o{index}", 0, sum(row.coefficients), cost=1)
        model.rows[index] = row._replace(
            variables=[*row.variables, extra[slot]], coefficients=[*row.coefficients, -1]
        )
    highs = to_highs(model)
    _run_highs(highs, run)
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    values = highs.getSolution().col_value
    return {slot: round(values[v]) for slot, v in extra.items() if values[v] > 0.5}

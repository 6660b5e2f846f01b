"""Hands a model to HiGHS."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from altgraph.errors import SolverError
from altgraph.graph.model import Floats
from altgraph.solvers.linear import Formulation, LinearModel
from altgraph.solvers.run import Run

NAME = "highs"


def to_highs(model: LinearModel, *, relaxed: bool = False, named: bool = False) -> Any:
    """A silent `highspy.Highs` that holds the model, or with `relaxed` its LP relaxation."""
    import highspy

    matrix = model.matrix()
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model.names), len(model.rows)
    lp.col_cost_ = np.array(model.cost, dtype=float)
    lp.col_lower_ = np.array(model.lower, dtype=float)
    lp.col_upper_ = np.array(model.upper, dtype=float)
    lp.row_lower_, lp.row_upper_ = matrix.lower, matrix.upper
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = matrix.begins.astype(np.int32)
    lp.a_matrix_.index_ = matrix.variables.astype(np.int32)
    lp.a_matrix_.value_ = matrix.coefficients
    if not relaxed and any(model.integer):
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        lp.integrality_ = [kinds[integer] for integer in model.integer]
    if named:
        lp.col_names_ = model.names
        lp.row_names_ = [f"c{row}" for row in range(len(model.rows))]
    highs = highspy.Highs()
    highs.silent()
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model; its numbers may be too large")
    return highs


def solve_with_highs(
    run: Run, formulation: Formulation, node_limit: int | None = None, threads: int | None = None
) -> None:
    import highspy

    model, decode = formulation
    objective = run.task.objective
    highs = to_highs(model)
    if run.over:
        return
    options = {
        "time_limit": run.remaining(),
        "threads": threads or run.threads,
        "random_seed": run.seed,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.9 * objective.step,
        "mip_max_nodes": node_limit,
    }
    for option, value in options.items():
        if value is not None:
            highs.setOptionValue(option, value)
    known = [v for v, start in enumerate(model.start) if start is not None]
    if known and any(model.integer):
        starts = np.array([model.start[v] for v in known], dtype=float)
        highs.setSolution(len(known), np.array(known, dtype=np.int32), starts)

    def offer(values: Floats) -> None:
        run.offer(decode(np.array(values)), NAME)

    def prove(raw: float) -> None:
        if math.isfinite(raw):
            run.prove(objective.from_raw(raw), NAME)

    def poll(event: Any) -> None:
        prove(event.data_out.mip_dual_bound)
        interrupt_if_over(event)

    def interrupt_if_over(event: Any) -> None:
        if run.over:
            event.interrupt()

    # HiGHS can overrun its limit, so its solutions and bounds are taken as they come.
    highs.cbMipImprovingSolution += lambda event: offer(event.data_out.mip_solution)
    highs.cbMipInterrupt += poll
    if not any(model.integer):
        highs.cbSimplexInterrupt += interrupt_if_over
    try:
        highs.run()
    finally:
        # Its thread pool is sized once for each calling thread, and refuses another size.
        highspy.Highs.resetGlobalScheduler(True)
    status, states, info = highs.getModelStatus(), highspy.HighsModelStatus, highs.getInfo()
    stopped = states.kTimeLimit, states.kInterrupt, states.kSolutionLimit, states.kIterationLimit
    if status in (states.kInfeasible, states.kUnboundedOrInfeasible):  # every variable is bounded
        if run.best is None:
            run.prove(math.inf, NAME)
    elif status == states.kOptimal or status in stopped:
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            offer(highs.getSolution().col_value)
        if any(model.integer):
            prove(info.mip_dual_bound)
        elif status == states.kOptimal:
            prove(info.objective_function_value)
    elif not run.over:
        raise SolverError(f"HiGHS failed: {highs.modelStatusToString(status)}")

"""Hands a model to Gurobi, which may be absent, unlicensed or limited in size."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from altgraph.errors import SolverError
from altgraph.solvers.linear import Formulation, LinearModel
from altgraph.solvers.run import Run

NAME = "gurobi"


@contextmanager
def _gurobipy() -> Iterator[Any]:
    """The module, with its errors turned into ours."""
    try:
        import gurobipy
    except ImportError:
        raise SolverError("Gurobi is not installed (pip install gurobipy)") from None
    try:
        yield gurobipy
    except gurobipy.GurobiError as error:
        if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise SolverError(
                "the model is too large for this Gurobi licence "
                "(the one from pip stops at 2,000 variables or constraints)"
            ) from None
        raise SolverError(f"Gurobi failed: {error}") from None


def to_gurobi(model: LinearModel, environment: Any = None) -> Any:
    from scipy.sparse import csr_array

    with _gurobipy() as gurobipy:
        native = gurobipy.Model(env=environment or gurobipy.Env(params={"OutputFlag": 0}))
        variables = native.addMVar(
            len(model.names),
            lb=np.array(model.lower, dtype=float),
            ub=np.array(model.upper, dtype=float),
            obj=np.array(model.cost, dtype=float),
            vtype=np.where(model.integer, "I", "C"),
            name=model.names,
        )
        matrix = model.matrix()
        shape = len(model.rows), len(model.names)
        rows = csr_array((matrix.coefficients, matrix.variables, matrix.begins), shape=shape)
        equal = matrix.lower == matrix.upper
        for sense, sides, keep in (
            ("=", matrix.lower, equal),
            (">", matrix.lower, ~equal & np.isfinite(matrix.lower)),
            ("<", matrix.upper, ~equal & np.isfinite(matrix.upper)),
        ):
            if keep.any():
                native.addMConstr(rows[keep], variables, sense, sides[keep])
        if any(start is not None for start in model.start):
            undefined = gurobipy.GRB.UNDEFINED
            variables.Start = np.array([undefined if s is None else s for s in model.start], float)
        native.update()
        return native


def solve_with_gurobi(run: Run, formulation: Formulation) -> None:
    model, decode = formulation
    objective = run.task.objective
    with (
        _gurobipy() as gurobipy,
        gurobipy.Env(params={"OutputFlag": 0}) as environment,
        to_gurobi(model, environment) as native,
    ):
        grb, variables = gurobipy.GRB, native.getVars()

        def prove(raw: float) -> None:
            if abs(raw) < grb.INFINITY:
                run.prove(objective.from_raw(raw), NAME)

        def watch(_: Any, where: int) -> None:
            if where == grb.Callback.MIPSOL:
                run.offer(decode(np.array(native.cbGetSolution(variables))), NAME)
            elif where == grb.Callback.MIP:
                prove(native.cbGet(grb.Callback.MIP_OBJBND))
            if run.stop[0]:
                native.terminate()

        native.Params.TimeLimit = run.remaining()
        native.Params.Threads = run.threads
        native.Params.Seed = run.seed
        native.Params.MIPGap = 0
        native.Params.MIPGapAbs = 0.9 * objective.step
        native.optimize(watch)
        if native.Status in (grb.INFEASIBLE, grb.INF_OR_UNBD):  # every variable is bounded
            if run.best is None:
                run.prove(math.inf, NAME)
        elif native.Status in (grb.OPTIMAL, grb.TIME_LIMIT, grb.INTERRUPTED):
            if native.SolCount:
                run.offer(decode(np.array(native.getAttr("X", variables))), NAME)
            if native.IsMIP:
                prove(native.ObjBound)
            elif native.Status == grb.OPTIMAL:
                prove(native.ObjVal)
        else:
            raise SolverError(f"Gurobi failed with status {native.Status}")

"""The best times for given sequences, from one linear program that is changed and solved again."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from altgraph.graph import Graph, Objective, Solution
from altgraph.graph.model import Ints
from altgraph.runway.model import Model
from altgraph.runway.sequences import (
    Arcs,
    Sequences,
    earliest_times,
    runways_in,
    separation_arcs,
    within_shifts,
)
from altgraph.solvers.bounds import horizon
from altgraph.solvers.goals import add_goals
from altgraph.solvers.highs import to_highs
from altgraph.solvers.linear import LinearModel
from altgraph.solvers.run import Task, UnsuitedError

# Rounding every time at one threshold keeps whole gaps. LP solutions often lie on a half.
ROUNDING = 0.4871
SPARE_ROWS_PER_FLIGHT = 2


class Plan(NamedTuple):
    sequences: Sequences
    times: Ints
    solution: Solution
    value: float


class Timer:
    """Times sequences under one objective. Use it in a `with` block.

    Sums of costs have whole optimal times. A largest share may not: its times are rounded,
    unless `exact` asks for an integer program.
    """

    def __init__(
        self, model: Model, graph: Graph, objective: Objective, *, exact: bool = False
    ) -> None:
        kinds = {part.kind for part in objective.parts}
        if "count" in kinds and not exact:
            raise UnsuitedError("an objective of costs or times")
        self.model, self.graph, self.objective = model, graph, objective
        self._integer = exact and kinds != {"sum"}
        self._highs: Any = None
        self._rows: dict[tuple[int, int, int], int] = {}
        self._active: set[tuple[int, int, int]] = set()
        self._first_row = 0
        self._lower, self._upper = model.earliest, model.latest

    def __enter__(self) -> Self:
        if not self.objective.is_regular:
            self._upper = np.clip(horizon(self.graph, [self.objective]), self._lower, self._upper)
            self._highs = self._program()
            self._first_row = self._highs.getNumRow()
        return self

    def __exit__(self, *_: object) -> None:
        if self._highs is not None:
            type(self._highs).resetGlobalScheduler(True)  # a later solve may want more threads

    def hold(self, held: Any, times: Ints) -> None:
        """Keep the flights of this mask at these times, and free all others."""
        if self._highs is not None:
            lower, upper = (
                np.where(held, times, b).astype(float) for b in (self._lower, self._upper)
            )
            columns = np.arange(1, len(times) + 1, dtype=np.int32)
            self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def plan(self, sequences: Sequences) -> Plan | None:
        """None if the sequences cannot keep the windows, connections and limit on shifts."""
        model = self.model
        arcs = [arc for sequence in sequences for arc in separation_arcs(model, sequence)]
        times = self._times(arcs)
        if times is not None and not model.keeps_places(times) and len(sequences) > 1:
            times = self._times([*arcs, *self._order_across_runways(times)])
        if times is None or not model.keeps_places(times):
            return None
        solution = model.solution(times, runways_in(sequences))
        return Plan(sequences, times, solution, self.objective.value(self.graph, solution))

    def _order_across_runways(self, times: Ints) -> Arcs:
        """Arcs for the nearest order within the limit on shifts; passing takes a tick."""
        place = self.model.positions(self.model.earliest).tolist()
        orders = within_shifts(self.model, times)
        return [(a, b, int(place[a] > place[b])) for order in orders for a, b in pairwise(order)]

    def _times(self, arcs: Arcs) -> Ints | None:
        earliest = earliest_times(self.model, arcs)
        if earliest is None or self._highs is None:
            return earliest
        self._impose(set(arcs))
        self._highs.run()
        if self._highs.getModelStatus().name != "kOptimal":
            return None
        times = self._highs.getSolution().col_value[1 : len(self.model) + 1]
        return np.floor(np.array(times) + ROUNDING).astype(np.int64)

    def _program(self) -> Any:
        program = LinearModel()
        program.variable("start", 0, 0, integer=False)
        for lower, upper in zip(self._lower.tolist(), self._upper.tolist(), strict=True):
            program.variable("time", lower, upper, integer=self._integer)
        for arrival, departure, minimum in self.model.required:
            program.at_least([departure + 1, arrival + 1], [1, -1], minimum)
        add_goals(program, Task(self.graph, self.objective), {}, None, whole=False)
        highs = to_highs(program)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        return highs

    def _impose(self, arcs: set[tuple[int, int, int]]) -> None:
        """Rows that are not needed are loosened and only later deleted, which keeps the basis."""
        highs = self._highs
        if len(self._rows) - len(self._active) > SPARE_ROWS_PER_FLIGHT * len(self.model):
            spare = [row for arc, row in self._rows.items() if arc not in self._active]
            highs.deleteRows(len(spare), np.array(spare, dtype=np.int32))
            kept = (arc for arc in self._rows if arc in self._active)
            self._rows = {arc: row for row, arc in enumerate(kept, self._first_row)}
        for arc in sorted(self._active - arcs):
            highs.changeRowBounds(self._rows[arc], -math.inf, math.inf)
        for arc in sorted(arcs - self._active):
            if arc in self._rows:
                highs.changeRowBounds(self._rows[arc], arc[2], math.inf)
            else:
                self._rows[arc] = self._first_row + len(self._rows)
                highs.addRow(arc[2], math.inf, 2, [arc[1] + 1, arc[0] + 1], [1.0, -1.0])
        self._active = arcs

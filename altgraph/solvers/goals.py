"""Writes objectives and limits into a model whose first variables are the nodes' times."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping

from altgraph.graph.model import ALWAYS, Solution
from altgraph.graph.objective import Objective, Part
from altgraph.solvers.linear import LinearModel, Literal
from altgraph.solvers.run import Task

WHOLE_RESOLUTION = 10**8
Expression = dict[int, float]


def add_goals(
    model: LinearModel,
    task: Task,
    route_variables: Mapping[int, int],
    incumbent: Solution | None,
    *,
    whole: bool,
) -> None:
    writer = _GoalWriter(model, task, route_variables, incumbent, whole)
    expression, model.unit = writer.expression(task.objective)
    for variable, coefficient in expression.items():
        model.cost[variable] += coefficient
    for limit in task.limits:
        expression, unit = writer.expression(limit.indicator)
        most = math.floor(limit.raw / unit + 1e-6) if whole else limit.raw
        model.at_least(list(expression), [-c for c in expression.values()], -most)


def whole_unit(objective: Objective) -> float:
    """A unit of which the weights are multiples, or so fine that rounding down hardly shows."""
    weights = [float(part.weights.max(initial=0)) for part in objective.parts]
    largest = max([*weights, *map(abs, objective.route_costs.values()), 1e-9])
    return objective.step or largest / WHOLE_RESOLUTION


class _GoalWriter:
    def __init__(
        self,
        model: LinearModel,
        task: Task,
        route_variables: Mapping[int, int],
        incumbent: Solution | None,
        whole: bool,
    ) -> None:
        self.model, self.graph, self.whole = model, task.graph, whole
        self.route_variables, self.warm = route_variables, incumbent is not None
        self.unit = 1.0
        self.excesses: dict[tuple[int, int, int], int] = {}

    def expression(self, objective: Objective) -> tuple[Expression, float]:
        """The raw value as a linear expression, and the unit it is measured in."""
        self.unit = whole_unit(objective) if self.whole else 1.0
        total: Expression = defaultdict(float)
        for route, cost in objective.route_costs.items():
            total[self.route_variables[route]] += self._scaled(cost)
        for part in objective.parts:
            terms = [
                (tuple(arc), self._scaled(weight), group)
                for arc, weight, group in zip(
                    part.arcs.tolist(), part.weights.tolist(), part.groups.tolist(), strict=True
                )
            ]
            if part.kind == "max":
                total[self._largest(part, terms)] += 1
            elif part.kind == "spread":
                for group in sorted({term[2] for term in terms}):
                    total[self._spread([term for term in terms if term[2] == group])] += 1
            else:
                for arc, weight, _ in terms:
                    total[self._late(arc) if part.kind == "count" else self._excess(arc)] += weight
        return total, self.unit

    def _scaled(self, number: float) -> float:
        return math.floor(number / self.unit + 1e-6) if self.whole else number

    def _when(self, arc: tuple[int, ...]) -> list[Literal]:
        routes = {int(self.graph.node_route[node]) for node in arc[:2]} - {ALWAYS}
        return [self.route_variables[route] for route in sorted(routes)]

    def _start(self, variable: int) -> float:
        return self.model.start[variable] or 0

    def _present_at_start(self, arc: tuple[int, ...]) -> bool:
        return all(self._start(variable) for variable in self._when(arc))

    def _excess_at_start(self, arc: tuple[int, ...]) -> float:
        excess = self._start(arc[1]) - self._start(arc[0]) - arc[2]
        return max(0, excess) if self._present_at_start(arc) else 0

    def _variable(
        self, prefix: str, upper: float, start: float, lower: float = 0, integer: bool = False
    ) -> int:
        name = f"{prefix}{len(self.model.names)}"
        return self.model.variable(
            name, lower, upper, integer=integer, start=start if self.warm else None
        )

    def _excess(self, arc: tuple[int, ...]) -> int:
        """A variable no less than the time by which the term is past due."""
        since, node, due = arc
        if (since, node, due) not in self.excesses:
            most = max(0, self.model.upper[node] - self.model.lower[since] - due)
            excess = self._variable("z", most, self._excess_at_start(arc))
            self.model.at_least([excess, node, since], [1, -1, 1], -due, self._when(arc))
            self.excesses[since, node, due] = excess
        return self.excesses[since, node, due]

    def _late(self, arc: tuple[int, ...]) -> int:
        since, node, due = arc
        late = self._variable("v", 1, int(self._excess_at_start(arc) > 0), integer=True)
        self.model.at_least([since, node], [1, -1], -due, [~late, *self._when(arc)])
        return late

    def _largest(self, part: Part, terms: list[tuple[tuple[int, ...], float, int]]) -> int:
        bases = [self._scaled(base) for base in part.bases.tolist()]
        sums: list[Expression] = [defaultdict(float) for _ in bases]
        for arc, weight, group in terms:
            sums[group][self._excess(arc)] += weight
        groups = list(zip(bases, sums, strict=True))
        upper = self.model.upper
        most = max((b + sum(w * upper[v] for v, w in s.items()) for b, s in groups), default=0)
        start = max(
            (b + sum(w * self._start(v) for v, w in s.items()) for b, s in groups), default=0
        )
        largest = self._variable("m", most, start, lower=max(bases, default=0))
        for base, total in groups:
            self.model.at_least([largest, *total], [1, *(-w for w in total.values())], base)
        return largest

    def _spread(self, terms: list[tuple[tuple[int, ...], float, int]]) -> int:
        """Largest less smallest. The smallest is above 0 only if every term is truly past due."""
        model = self.model
        most = max(weight * model.upper[self._excess(arc)] for arc, weight, _ in terms)
        costs = [
            w * self._excess_at_start(arc) for arc, w, _ in terms if self._present_at_start(arc)
        ]
        low, high = min(costs, default=0), max(costs, default=0)
        smallest = self._variable("s", most, low)
        spread = self._variable("d", most, high - low)
        all_late = self._variable("v", 1, int(low > 0), integer=True)
        model.at_least([smallest], [-1], 0, [~all_late])
        for arc, weight, _ in terms:
            since, node, due = arc
            model.at_least([spread, smallest, self._excess(arc)], [1, 1, -weight], 0)
            when = [all_late, *self._when(arc)]
            model.at_least([node, since, smallest], [weight, -weight, -1], weight * due, when)
        return spread

"""Objectives as data, so that one description serves every solver, as a goal or a limit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from altgraph.errors import InputError
from altgraph.graph.model import START, Bools, Floats, Graph, Ints, Solution

FINEST_STEP = 10**7
TOLERANCE = 1e-9
Kind = Literal["sum", "max", "count", "spread"]


class Term(NamedTuple):
    """The cost weight * max(0, time[node] - time[since] - due): a due-date arc.

    Every convex piecewise-linear cost is a constant plus a few of these.
    """

    node: int
    due: int = 0
    weight: float = 1.0
    since: int = START

    @classmethod
    def early(cls, node: int, target: int, weight: float = 1.0, since: int = START) -> Term:
        """The cost weight * max(0, target - (time[node] - time[since]))."""
        return cls(since, -target, weight, node)


def convex_terms(
    node: int, points: Sequence[tuple[int, float]], since: int = START
) -> tuple[list[Term], float]:
    """Terms and a constant for the convex cost through (time, cost) points.

    Beyond its ends the cost keeps rising at the same rate, or is flat where it would fall.
    """
    if not points or any(a[0] >= b[0] for a, b in pairwise(points)):
        raise InputError("the times of a cost's points must increase")
    slopes = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(points)]
    for (time, _), (before, after) in zip(points[1:], pairwise(slopes), strict=False):
        if after < before - TOLERANCE * max(1, abs(before)):
            raise InputError(
                f"the cost is not convex: its slope falls from {float(before):g} "
                f"to {float(after):g} at {time}"
            )
    terms = []
    slopes = [min(slopes[0], 0), *slopes, max(slopes[-1], 0)] if slopes else [0, 0]
    for (time, _), (before, after) in zip(points, pairwise(slopes), strict=True):
        if (early := min(after, 0) - min(before, 0)) > 0:
            terms.append(Term.early(node, time, float(early), since))
        if (late := max(after, 0) - max(before, 0)) > 0:
            terms.append(Term(node, time, float(late), since))
    return terms, float(min(cost for _, cost in points))


@dataclass(frozen=True, eq=False)
class Part:
    """Terms combined in one way. `arcs` has a row (since, node, due) for each term."""

    kind: Kind
    arcs: Ints
    weights: Floats
    groups: Ints
    bases: Floats  # a constant for each group

    @classmethod
    def of(
        cls, kind: Kind, groups: Iterable[Iterable[Term]], bases: Iterable[float] | None = None
    ) -> Part:
        members = [list(group) for group in groups]
        table = np.array([term for group in members for term in group], dtype=float).reshape(-1, 4)
        arcs, weights = table[:, [3, 0, 1]], table[:, 2].copy()
        if not np.isfinite(table).all() or (weights < 0).any() or (arcs % 1).any():
            raise InputError("a term needs a whole due time and a finite weight of 0 or more")
        return cls(
            kind,
            arcs.astype(np.int64),
            weights,
            np.repeat(np.arange(len(members)), [len(group) for group in members]),
            np.zeros(len(members)) if bases is None else np.array(list(bases), dtype=float),
        )

    def costs(self, at_node: Ints, at_since: Ints) -> Floats:
        """Each term's cost, reading the times of its two ends from two arrays."""
        excess = at_node[self.arcs[:, 1]] - at_since[self.arcs[:, 0]] - self.arcs[:, 2]
        return self.weights * (excess > 0 if self.kind == "count" else np.maximum(excess, 0))

    def combine(self, costs: Floats, present: Bools) -> float:
        costs, groups = costs[present], self.groups[present]
        if self.kind == "max":
            totals = self.bases + np.bincount(groups, costs, len(self.bases))
            return float(totals.max()) if len(totals) else 0.0
        if self.kind == "spread":
            return float(sum(np.ptp(costs[groups == group]) for group in np.unique(groups)))
        return float(costs.sum())


@dataclass(frozen=True, eq=False)
class Objective:
    """(constant + parts + the costs of the routes taken) / divisor, to be minimised.

    Make one with `total`, `largest`, `count` or `spread`; add them with +, divide with /.
    """

    parts: tuple[Part, ...] = ()
    constant: float = 0.0
    route_costs: Mapping[int, float] = field(default_factory=dict)
    divisor: float = 1.0

    @classmethod
    def total(
        cls,
        terms: Iterable[Term],
        constant: float = 0.0,
        route_costs: Mapping[int, float] | None = None,
    ) -> Objective:
        """The sum of the terms."""
        return cls((Part.of("sum", [terms]),), constant, dict(route_costs or {}))

    @classmethod
    def largest(
        cls, groups: Iterable[Term | Iterable[Term]], bases: Iterable[float] | None = None
    ) -> Objective:
        """The largest term, or the largest sum of a group of terms and its base."""
        members = ([group] if isinstance(group, Term) else group for group in groups)
        return cls((Part.of("max", members, bases),))

    @classmethod
    def count(cls, terms: Iterable[Term]) -> Objective:
        """The total weight of the terms that are past their due time."""
        return cls((Part.of("count", [terms]),))

    @classmethod
    def spread(cls, groups: Iterable[Iterable[Term]]) -> Objective:
        """The sum over groups of their largest term less their smallest."""
        return cls((Part.of("spread", groups),))

    @classmethod
    def latest(cls, graph: Graph, nodes: Iterable[int] | None = None) -> Objective:
        """The latest time of the given nodes, by default of all."""
        floor = int(graph.release[1:].min()) if len(graph.names) > 1 else 0
        chosen = range(1, len(graph.names)) if nodes is None else nodes
        return replace(cls.largest(Term(node, floor) for node in chosen), constant=floor)

    def __truediv__(self, divisor: float) -> Objective:
        if not 0 < divisor < math.inf:
            raise InputError("an objective can be divided by a positive number only")
        return replace(self, divisor=self.divisor * divisor)

    def __add__(self, other: Objective) -> Objective:
        scale = self.divisor / other.divisor
        scaled = (replace(p, weights=p.weights * scale, bases=p.bases * scale) for p in other.parts)
        route_costs = dict(self.route_costs)
        for route, cost in other.route_costs.items():
            route_costs[route] = route_costs.get(route, 0.0) + cost * scale
        constant = self.constant + other.constant * scale
        return Objective((*self.parts, *scaled), constant, route_costs, self.divisor)

    def value(self, graph: Graph, solution: Solution) -> float:
        taken, active = graph.taken(solution.routes), graph.active(solution.routes)
        raw = sum(cost for route, cost in self.route_costs.items() if taken[route])
        for part in self.parts:
            present = active[part.arcs[:, :2]].all(axis=1)
            raw += part.combine(part.costs(solution.times, solution.times), present)
        return self.from_raw(raw)

    def from_raw(self, raw: float) -> float:
        """The value for a raw sum of parts and route costs, which is what solvers minimise."""
        return (raw + self.constant) / self.divisor

    def to_raw(self, value: float) -> float:
        return value * self.divisor - self.constant

    @cached_property
    def is_regular(self) -> bool:
        """Whether earlier is never worse, so that longest paths give the best times."""
        return all(p.kind != "spread" and not p.arcs[:, 0].any() for p in self.parts)

    @cached_property
    def step(self) -> float:
        """Every raw value is a multiple of this; 0 if the weights have no common measure."""
        numbers = [np.array(list(self.route_costs.values()), dtype=float)]
        numbers += [array for part in self.parts for array in (part.weights, part.bases)]
        numerator, denominator = 0, 1
        for number in np.unique(np.abs(np.concatenate(numbers))).tolist():
            exact = Fraction(number).limit_denominator(FINEST_STEP // 10)
            numerator = math.gcd(numerator, exact.numerator)
            denominator = math.lcm(denominator, exact.denominator)
            if abs(exact - number) > 1e-14 * number or denominator > FINEST_STEP:
                return 0.0
        return numerator / denominator if numerator else 1.0

    def round_up(self, bound: float) -> float:
        """The least attainable value that is not below a bound, allowing for rounding noise."""
        if not self.step or not math.isfinite(bound):
            return bound
        steps = self.to_raw(bound) / self.step
        noise = min(0.4, 0.05 + TOLERANCE * abs(steps))
        return self.from_raw(math.ceil(steps - noise) * self.step)


class Limit(NamedTuple):
    """Only solutions whose `indicator` is `at_most` this are feasible."""

    indicator: Objective
    at_most: float

    @property
    def raw(self) -> float:
        """The largest raw value allowed, with room for rounding noise."""
        raw, step = self.indicator.to_raw(self.at_most), self.indicator.step
        raw += TOLERANCE * max(1.0, abs(raw))
        return math.floor(raw / step) * step if step and math.isfinite(raw) else raw

    def holds(self, graph: Graph, solution: Solution) -> bool:
        raw = self.indicator.to_raw(self.indicator.value(graph, solution))
        return raw <= self.raw + TOLERANCE * max(1.0, abs(raw))

"""What limits and a known solution say about times, before any search."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from altgraph.graph.model import ALWAYS, NEVER, START, Floats, Graph
from altgraph.graph.objective import Limit, Objective, Part
from altgraph.graph.paths import Windows, windows


def _least_costs(graph: Graph, part: Part, known: Windows) -> Floats:
    """Each term's cost at best: nothing for one that a choice of route can avoid."""
    always = (graph.node_route[part.arcs[:, :2]] == ALWAYS).all(axis=1)
    return np.where(always, part.costs(known.lower, known.upper), 0.0)


def _least_value(part: Part, least: Floats) -> float:
    return 0.0 if part.kind == "spread" else part.combine(least, np.ones(len(least), dtype=bool))


def floor_value(graph: Graph, objective: Objective, known: Windows) -> float:
    raw = sum(_least_value(part, _least_costs(graph, part, known)) for part in objective.parts)
    if costs := objective.route_costs:
        for job in graph.jobs:
            raw += min((costs.get(r, 0.0) for r in job.routes if known.possible[r]), default=0.0)
    return objective.from_raw(raw)


def windows_under(graph: Graph, limits: Iterable[Limit]) -> Windows:
    """Windows that every solution within the limits keeps to."""
    known = windows(graph)
    lower, upper = known.lower.copy(), known.upper.copy()
    attainable = True
    for limit in limits:
        spare = limit.raw - limit.indicator.to_raw(floor_value(graph, limit.indicator, known))
        attainable &= spare > -1e-6
        for part in limit.indicator.parts:
            if part.kind == "spread":
                continue
            least = _least_costs(graph, part, known)
            allowed = least + max(spare, 0.0)
            if part.kind == "max":
                totals = part.bases + np.bincount(part.groups, least, len(part.bases))
                allowed += _least_value(part, least) - totals[part.groups]
            with np.errstate(divide="ignore", invalid="ignore"):
                excess = np.floor(np.where(part.weights > 0, allowed / part.weights, NEVER) + 1e-6)
            if part.kind == "count":
                excess = np.where(excess < 1, 0, NEVER)
            since, node, due = part.arcs.T
            furthest = due + np.minimum(excess, NEVER).astype(np.int64)
            np.minimum.at(upper, node[since == START], furthest[since == START])
            np.maximum.at(lower, since[node == START], -furthest[node == START])
    if (lower != known.lower).any() or (upper != known.upper).any():
        possible = known.possible
        known = windows(graph, lower, upper)
        known.possible[:] &= possible
    known.possible[ALWAYS] &= attainable
    return known


def horizon(graph: Graph, goals: Iterable[Objective]) -> int:
    """A time that some optimal solution stays within.

    A path visits a node once, so it is no longer than each node's longest arc added up.
    Costs that reward waiting can pin a path to a due time, and walk arcs backwards.
    """
    goals = list(goals)
    regular = all(goal.is_regular for goal in goals)
    arcs = np.concatenate([graph.arcs, graph.alternatives.reshape(-1, 3)])
    if not regular:
        dues = np.concatenate([arcs, *(part.arcs for goal in goals for part in goal.parts)])
        absolute = (dues[:, :2] == START).any(axis=1)
        latest_due = 3 * int(np.abs(dues[absolute, 2]).max(initial=0))
        arcs = np.concatenate([dues[~absolute], dues[~absolute] * (1, 1, -1)])
    longest = np.zeros(len(graph.names), dtype=np.int64)
    np.maximum.at(longest, arcs[:, 0], arcs[:, 2])
    for resource in graph.resources:
        for rule in resource.rules:
            gaps = rule.gaps.max(axis=1)[resource.classes]
            np.maximum.at(longest, resource.nodes[:, rule.leader_end], gaps)
    latest = max([graph.release.max(), *(c.first + len(c.limits) for c in graph.capacities)])
    return int(latest + longest.sum() + (0 if regular else latest_due))

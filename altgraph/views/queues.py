"""Who follows whom on each resource, without listing every pair."""

from __future__ import annotations

import numpy as np

from altgraph.graph.choices import Choices
from altgraph.graph.model import ENTER, LEAVE, NO_GAP, Bools, Graph, Ints, Resource


def queue(resource: Resource, times: Ints, taken: Bools) -> Ints:
    """The visits on routes that are taken, in order of time."""
    visits = np.flatnonzero(taken[resource.routes])
    ends = times[resource.nodes[visits]]
    return visits[np.lexsort((ends[:, LEAVE], ends[:, ENTER]))]


def spacing(resource: Resource, leaders: Ints, followers: Ints, width: int) -> Ints:
    """For each couple of visits, `width` arcs: one for each rule that parts them, else zeros."""
    arcs = np.zeros((len(leaders), width, 3), dtype=np.int64)
    apart = resource.jobs[leaders] != resource.jobs[followers]
    for k, rule in enumerate(resource.rules):
        gaps = rule.gaps[resource.classes[leaders], resource.classes[followers]]
        tails = resource.nodes[leaders, rule.leader_end]
        heads = resource.nodes[followers, rule.follower_end]
        arcs[:, k] = np.stack([tails, heads, gaps], axis=1) * (apart & (gaps != NO_GAP))[:, None]
    return arcs


def neighbour_choices(graph: Graph, times: Ints, taken: Bools, width: int) -> list[Choices]:
    """For each resource, the choices between visits that are next to each other in time."""
    found = []
    for number, resource in enumerate(graph.resources):
        visits = queue(resource, times, taken)
        first, second = visits[:-1], visits[1:]
        sides = spacing(resource, first, second, width), spacing(resource, second, first, width)
        routes = np.stack([resource.routes[first], resource.routes[second]], axis=1)
        choices = Choices(np.stack(sides, axis=1), routes, np.full(len(first), number))
        found.append(choices[sides[0].any(axis=(1, 2)) & sides[1].any(axis=(1, 2))])
    return found

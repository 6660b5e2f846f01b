"""First come, first served: jobs by their earliest anchor time, each as early as it can go."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from altgraph.graph.model import NEVER, NO_GAP, Graph, Solution
from altgraph.graph.paths import Windows, windows
from altgraph.solvers.greedy import earliest_first
from altgraph.solvers.rationing import ration
from altgraph.solvers.run import Run
from altgraph.solvers.shapes import LocalArc, Shape, shapes_of


def fcfs(run: Run) -> None:
    if run.task.graph.capacities:
        run.offer(ration(run.task.graph), "fcfs")
    elif shapes_of(run.task.graph).separable:
        run.offer(first_come(run.task.graph), "fcfs")
    else:
        earliest_first(run)


def first_come(graph: Graph) -> Solution | None:
    """Each job goes behind all earlier ones on every resource; None if that misses a deadline."""
    known, split = windows(graph), shapes_of(graph)
    if not known.admit_a_solution(graph):
        return None
    lower, upper = known.lower.tolist(), known.upper.tolist()
    links_from = defaultdict(list)
    for tail, head, length in split.links:
        links_from[tail].append((head, length))
    rules = [
        [(r.leader_end, r.follower_end, r.gaps.tolist()) for r in resource.rules]
        for resource in graph.resources
    ]
    free_from: dict[tuple[int, int, int], int] = defaultdict(lambda: -NEVER)
    times, routes = known.lower.copy(), graph.first_routes()
    for job in _in_order(graph, known, split.links):
        options = []
        for route in graph.jobs[job].routes:
            shape, nodes = split.shapes[split.of_route[route]], split.nodes[route]
            heads = [lower[node] for node in nodes]
            for resource, cls, *ends in shape.visits:
                for end, node in enumerate(ends):
                    heads[node] = max(heads[node], free_from[resource, cls, end])
            if known.possible[route]:
                timings = _timings(shape, shape.arcs, heads, [upper[node] for node in nodes])
                options += [(own[shape.anchor], own, route) for own in timings]
        if not options:
            return None
        _, own, route = min(options)
        times[split.nodes[route]], routes[job] = own, route
        for node, time in zip(split.nodes[route], own, strict=True):
            for head, length in links_from.get(node, ()):
                lower[head] = max(lower[head], time + length)
        for resource, cls, *ends in split.shapes[split.of_route[route]].visits:
            for leader_end, follower_end, gaps in rules[resource]:
                for follower, gap in enumerate(gaps[cls]):
                    if gap != NO_GAP:
                        slot = resource, follower, follower_end
                        free_from[slot] = max(free_from[slot], own[ends[leader_end]] + gap)
    return Solution(np.array(times), routes)


def _in_order(graph: Graph, known: Windows, links: list[LocalArc]) -> Iterator[int]:
    """By earliest anchor time, except that a job waits for those it has an arc from."""
    earliest = [
        min(int(known.lower[graph.routes[r].anchor]) for r in job.routes if known.possible[r])
        for job in graph.jobs
    ]
    followers, waiting = defaultdict(list), [0] * len(earliest)
    for tail, head, length in links:
        if length >= 0:
            followers[graph.node_job[tail]].append(graph.node_job[head])
            waiting[graph.node_job[head]] += 1
    ready = sorted((time, job) for job, time in enumerate(earliest) if not waiting[job])
    while ready:
        job = heapq.heappop(ready)[1]
        yield job
        for follower in followers[job]:
            waiting[follower] -= 1
            if not waiting[follower]:
                heapq.heappush(ready, (earliest[follower], follower))
    yield from sorted((job for job, count in enumerate(waiting) if count), key=earliest.__getitem__)


def _timings(
    shape: Shape, arcs: Sequence[LocalArc], heads: list[int], upper: list[int]
) -> Iterator[list[int]]:
    """The earliest times of a job alone, for each way to settle its own choices."""
    times = heads.copy()
    for _ in range(shape.size + 1):
        moved = False
        for tail, head, length in arcs:
            if times[tail] + length > times[head]:
                times[head], moved = times[tail] + length, True
        if not moved:
            break
    if moved or any(time > latest for time, latest in zip(times, upper, strict=True)):
        return
    for sides in shape.choices:
        if all(any(times[t] + length > times[h] for t, h, length in side) for side in sides):
            for side in sides:
                yield from _timings(shape, (*side, *arcs), times, upper)
            return
    yield times

"""First come, first served: jobs by their earliest anchor time, each as early as it can go."""

from __future__ import annotations

import heapq
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from altgraph.graph.model import NEVER, NO_GAP, Graph, Solution
from altgraph.graph.paths import Windows, windows
from altgraph.solvers.greedy import earliest_first
from altgraph.solvers.rationing import ration
from altgraph.solvers.run import Run
from altgraph.solvers.shapes import LocalArc, Shape, shapes_of

MOST_JOBS_PASSED = 40  # at a crossing
Choice = tuple[Sequence[LocalArc], Sequence[LocalArc]]


def fcfs(run: Run) -> None:
    if run.task.graph.capacities:
        run.offer(ration(run.task.graph), "fcfs")
    elif shapes_of(run.task.graph).separable:
        run.offer(first_come(run.task.graph), "fcfs")
    else:
        earliest_first(run)


def first_come(graph: Graph) -> Solution | None:
    """Serve the jobs in order, each behind all earlier ones; None if that misses a deadline."""
    known, split = windows(graph), shapes_of(graph)
    if not known.admit_a_solution(graph):
        return None
    lower, upper = known.lower.tolist(), known.upper.tolist()
    links_from = defaultdict(list)
    for tail, head, length in split.links:
        links_from[tail].append((head, length))
    served = _Served(graph, split.shapes)
    times, routes = known.lower.copy(), graph.first_routes()
    for job in _in_order(graph, known, split.links):
        options = []
        for route in graph.jobs[job].routes:
            shape, nodes = split.shapes[split.of_route[route]], split.nodes[route]
            if known.possible[route]:
                heads = [lower[node] for node in nodes]
                choices = [*served.hold_back(shape, heads), *shape.choices]
                own = _earliest(shape, choices, heads, [upper[node] for node in nodes])
                options += [(own[shape.anchor], own, route)] if own else []
        if not options:
            return None
        _, own, route = min(options)
        times[split.nodes[route]], routes[job] = own, route
        served.add(split.shapes[split.of_route[route]], own)
        for node, time in zip(split.nodes[route], own, strict=True):
            for head, length in links_from.get(node, ()):
                lower[head] = max(lower[head], time + length)
    return Solution(times, routes)


class _Served:
    """How the jobs served so far hold the resources.

    Where jobs that have passed their anchor cross others still on their way to it, the order of
    service means nothing, and a job takes any gap.
    """

    def __init__(self, graph: Graph, shapes: list[Shape]) -> None:
        self.rules = [
            [(rule.leader_end, rule.follower_end, rule.gaps.tolist()) for rule in resource.rules]
            for resource in graph.resources
        ]
        before = {visit[0] for s in shapes for visit in s.visits if visit[2] < s.anchor}
        after = {visit[0] for s in shapes for visit in s.visits if visit[2] > s.anchor}
        self.crossings = {resource: deque[tuple[int, list[int]]]() for resource in before & after}
        self.free_from: dict[tuple[int, int, int], int] = defaultdict(lambda: -NEVER)

    def add(self, shape: Shape, times: list[int]) -> None:
        for resource, cls, *ends in shape.visits:
            if resource in self.crossings:
                recent = self.crossings[resource]
                recent.append((cls, [times[node] for node in ends]))
                if len(recent) > MOST_JOBS_PASSED:
                    self._block(resource, *recent.popleft())
            else:
                self._block(resource, cls, [times[node] for node in ends])

    def hold_back(self, shape: Shape, heads: list[int]) -> list[Choice]:
        """Raise a job's heads to behind the others; returns its choices at crossings."""
        choices: list[Choice] = []
        for resource, cls, *ends in shape.visits:
            for end, node in enumerate(ends):
                heads[node] = max(heads[node], self.free_from[resource, cls, end])
            for other, times in self.crossings.get(resource, ()):
                rules = self.rules[resource]
                behind = [(0, ends[b], times[a] + gaps[other][cls]) for a, b, gaps in rules]
                if any(heads[node] < time for _, node, time in behind):
                    ahead = [(ends[a], 0, gaps[cls][other] - times[b]) for a, b, gaps in rules]
                    choices.append((behind, ahead))
        return choices

    def _block(self, resource: int, cls: int, times: list[int]) -> None:
        for leader_end, follower_end, gaps in self.rules[resource]:
            for follower, gap in enumerate(gaps[cls]):
                if gap != NO_GAP:
                    slot = resource, follower, follower_end
                    self.free_from[slot] = max(self.free_from[slot], times[leader_end] + gap)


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


def _earliest(
    shape: Shape, choices: list[Choice], heads: list[int], upper: list[int]
) -> list[int] | None:
    """A job's times with the earliest anchor, among all ways to settle its choices."""
    waiting = [(0, heads, shape.arcs)]
    while waiting:
        _, times, arcs = heapq.heappop(waiting)
        if _settle(arcs, times, upper):
            broken = (
                sides
                for sides in choices
                if all(any(times[t] + length > times[h] for t, h, length in side) for side in sides)
            )
            sides = next(broken, None)
            entry = times[shape.anchor], times
            if sides is None and (not waiting or entry <= waiting[0][:2]):
                return times
            for side in sides or [()]:
                heapq.heappush(waiting, (entry[0], times.copy(), (*side, *arcs)))
    return None


def _settle(arcs: Sequence[LocalArc], times: list[int], upper: list[int]) -> bool:
    """Push the times along the arcs; False on a positive cycle or a missed deadline."""
    for _ in range(len(times) + 1):
        moved = False
        for tail, head, length in arcs:
            if times[tail] + length > times[head]:
                times[head], moved = times[tail] + length, True
        if not moved:
            return all(time <= latest for time, latest in zip(times, upper, strict=True))
    return False

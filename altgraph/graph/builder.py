"""Assembles a graph piece by piece, and refuses pieces that make no sense."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from altgraph.errors import InputError, suggestion
from altgraph.graph.model import (
    ALWAYS,
    ENTER,
    LEAVE,
    NEVER,
    NO_GAP,
    START,
    Capacity,
    Graph,
    Ints,
    Job,
    Resource,
    Route,
    Rule,
)

LONGEST_TIME = 10**12
Node = int | str
ArcLike = tuple[Node, Node, int]
Gaps = int | Sequence[Sequence[int | None]] | Ints
ENDS = {"enter": ENTER, "leave": LEAVE}


def _whole(value: Any, what: str) -> int:
    if not abs(value) <= LONGEST_TIME or value != int(value):
        raise InputError(f"{what} is {value}; times are whole numbers up to {LONGEST_TIME:,}")
    return int(value)


def _rows(values: Any, width: int) -> Ints:
    return np.array(values, dtype=np.int64).reshape(-1, width)


class GraphBuilder:
    """Collects nodes, arcs, pairs, jobs and resources; `build` freezes them into a `Graph`.

    Nodes are given by name or by the number `add_node` returned. The node "start" is
    there from the outset, at time 0.
    """

    def __init__(self) -> None:
        self._indices: dict[str, int] = {"start": START}
        self._labels = ["start"]
        self._nodes = [(0, 0, -1, ALWAYS)]  # release, deadline, job, route
        self._arcs: list[tuple[int, int, int]] = []
        self._choices: list[list[list[tuple[int, int, int]]]] = []
        self._jobs: list[Job] = []
        self._routes: list[Route] = []
        self._resources: list[tuple[str, str, tuple[Rule, ...], list[tuple[int, ...]]]] = []
        self._capacities: list[Capacity] = []
        self._requirements: list[tuple[int, int]] = []

    def add_job(self, name: str, routes: Sequence[str] = ("",)) -> int:
        """Add a job that takes exactly one of the named routes; returns its number."""
        if not routes:
            raise InputError(f'job "{name}" has no route')
        job, first = len(self._jobs), len(self._routes)
        self._jobs.append(Job(name, range(first, first + len(routes))))
        self._routes.extend(Route(route, job, START) for route in routes)
        return job

    def routes_of(self, job: int) -> range:
        """The numbers of a job's routes, in the order they were named."""
        return self._jobs[job].routes

    def add_node(
        self,
        name: str,
        *,
        release: int = 0,
        deadline: int | None = None,
        job: int | None = None,
        route: int | None = None,
        label: str | None = None,
    ) -> int:
        """Add a node, present on one `route` or on every route of a `job`; returns its number.

        `label` is the short text drawn in its job's row. A route's first node is its anchor
        until `set_anchor` says otherwise.
        """
        if name in self._indices:
            raise InputError(f'there are two nodes named "{name}"')
        earliest = _whole(release, f'the release of "{name}"')
        latest = NEVER if deadline is None else _whole(deadline, f'the deadline of "{name}"')
        if route is not None:
            job = self._routes[route].job
        node = self._indices[name] = len(self._nodes)
        self._labels.append(name if label is None else label)
        self._nodes.append((earliest, latest, -1 if job is None else job, self._condition(route)))
        for each in self._routes_through(node):
            if self._routes[each].anchor == START:
                self._routes[each] = self._routes[each]._replace(anchor=node)
        return node

    def set_anchor(self, node: Node) -> None:
        """Make this the node by which its job queues, on every route that has it."""
        index = self._node(node)
        for route in self._routes_through(index):
            self._routes[route] = self._routes[route]._replace(anchor=index)

    def add_arc(self, tail: Node, head: Node, length: int) -> None:
        """Require time[head] >= time[tail] + length. A negative length sets a longest wait."""
        self._arcs.append(self._arc((tail, head, length)))

    def add_pair(self, first: ArcLike, second: ArcLike) -> None:
        """Require one of two arcs, each given as (tail, head, length)."""
        self.add_choice([first], [second])

    def add_choice(self, first: Iterable[ArcLike], second: Iterable[ArcLike]) -> None:
        """Require all arcs of one side or all of the other: coupled pairs, one decision."""
        sides = [[self._arc(arc) for arc in side] for side in (first, second)]
        if not all(sides):
            raise InputError("each side of a choice needs at least one arc")
        routes = {self._nodes[node][3] for side in sides for arc in side for node in arc[:2]}
        if len(routes - {ALWAYS}) > 2:
            raise InputError("a choice may join at most two optional routes")
        self._choices.append(sides)

    def add_resource(
        self, name: str, rules: Iterable[tuple[str, str, Gaps]] = (), *, kind: str = "resource"
    ) -> int:
        """Add a resource whose pairs are made on demand; returns its number.

        A rule is (leader's end, follower's end, gaps), where an end is "enter" or "leave" and
        gaps is a number or a table by leader's and follower's class, None for no constraint.
        ("leave", "enter", 0) is a machine that serves one job at a time.
        """
        made = tuple(self._rule(name, *rule) for rule in rules)
        size = max((len(rule.gaps) for rule in made), default=1)
        if any(len(rule.gaps) not in (1, size) for rule in made):
            raise InputError(f'the tables of "{name}" differ in size')
        made = tuple(
            Rule(r.leader_end, r.follower_end, np.broadcast_to(r.gaps, (size, size)).copy())
            for r in made
        )
        self._resources.append((name, kind, made, []))
        return len(self._resources) - 1

    def add_visit(
        self, resource: int, enter: Node, leave: Node, *, cls: int = 0, route: int | None = None
    ) -> None:
        """A job uses the resource between two of its nodes (which may be the same node).

        The visit happens when its nodes are present; `route` narrows it to one route.
        """
        name, _, rules, visits = self._resources[resource]
        ends = self._node(enter), self._node(leave)
        jobs = {self._nodes[node][2] for node in ends}
        if route is not None:
            jobs.add(self._routes[route].job)
        routes = {self._condition(route), *(self._nodes[node][3] for node in ends)} - {ALWAYS}
        if len(jobs) > 1 or -1 in jobs or len(routes) > 1:
            raise InputError(f'a visit to "{name}" must lie on one route of one job')
        if not rules or len(rules[0].gaps) == 1:
            cls = 0
        elif not 0 <= cls < len(rules[0].gaps):
            raise InputError(f'class {cls} is not in the tables of "{name}"')
        visits.append((jobs.pop(), routes.pop() if routes else ALWAYS, *ends, cls))

    def add_capacity(
        self, name: str, nodes: Iterable[Node], first: int, limits: Iterable[int | None]
    ) -> None:
        """Allow at most limits[k] of the nodes at time first + k; None is unlimited."""
        members = np.array([self._node(node) for node in nodes], dtype=np.int64)
        caps = np.array([-1 if limit is None else limit for limit in limits], dtype=np.int64)
        self._capacities.append(Capacity(name, members, first, caps))

    def add_requirement(self, route: int, required: int) -> None:
        """Whenever `route` is taken, so is `required`."""
        self._requirements.append((route, required))

    def build(self) -> Graph:
        width = max((len(side) for sides in self._choices for side in sides), default=1)
        padded = [side + [(0, 0, 0)] * (width - len(side)) for c in self._choices for side in c]
        resources = []
        for name, kind, rules, visits in self._resources:
            table = _rows(visits, 5)
            columns = table[:, 0], table[:, 1], table[:, 2:4], table[:, 4]
            resources.append(Resource(name, kind, rules, *columns))
        release, deadline, node_job, node_route = _rows(self._nodes, 4).T.copy()
        return Graph(
            names=tuple(self._indices),
            labels=tuple(self._labels),
            release=release,
            deadline=deadline,
            node_job=node_job,
            node_route=node_route,
            arcs=_rows(self._arcs, 3),
            alternatives=np.array(padded, dtype=np.int64).reshape(-1, 2, width, 3),
            jobs=tuple(self._jobs),
            routes=tuple(self._routes),
            resources=tuple(resources),
            capacities=tuple(self._capacities),
            requirements=_rows(self._requirements, 2),
        )

    def _node(self, node: Node) -> int:
        if isinstance(node, str):
            if node not in self._indices:
                raise InputError(f'"{node}" is not a node.{suggestion(node, self._indices)}')
            return self._indices[node]
        if not 0 <= node < len(self._nodes):
            raise InputError(f"there is no node number {node}")
        return node

    def _arc(self, arc: ArcLike) -> tuple[int, int, int]:
        return self._node(arc[0]), self._node(arc[1]), _whole(arc[2], "an arc's length")

    def _condition(self, route: int | None) -> int:
        if route is None or len(self.routes_of(self._routes[route].job)) == 1:
            return ALWAYS
        return route

    def _routes_through(self, node: int) -> Iterable[int]:
        _, _, job, route = self._nodes[node]
        if job < 0:
            return ()
        return self.routes_of(job) if route == ALWAYS else (route,)

    @staticmethod
    def _rule(resource: str, leader_end: str, follower_end: str, gaps: Gaps) -> Rule:
        if leader_end not in ENDS or follower_end not in ENDS:
            raise InputError(f'a rule of "{resource}" joins ends other than "enter" and "leave"')
        if not isinstance(gaps, np.ndarray):
            what = f'a gap of "{resource}"'
            rows = gaps if isinstance(gaps, Sequence) else [[gaps]]
            if any(len(row) != len(rows) for row in rows):
                raise InputError(f'a table of "{resource}" is not square')
            cells = [[NO_GAP if gap is None else _whole(gap, what) for gap in row] for row in rows]
            gaps = np.array(cells, dtype=np.int64)
        return Rule(ENDS[leader_end], ENDS[follower_end], gaps)

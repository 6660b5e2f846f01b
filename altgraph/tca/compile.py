"""A terminal area as an alternative graph: a job a flight, a node for each entry and the exit."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from altgraph.errors import InputError
from altgraph.graph import Graph, GraphBuilder
from altgraph.graph.model import START
from altgraph.tca.flights import Plan
from altgraph.tca.layout import Route
from altgraph.tca.scenario import Closure, Scenario
from altgraph.tca.sharing import add_resources

MOST_NODES = 1_000_000


class Way(NamedTuple):
    """One route of one flight; its nodes are numbered on from `first_node`."""

    plan: Plan
    route: Route
    first_node: int

    @property
    def runway_entry(self) -> int:
        return self.first_node + self.route.runway_step


def compile_graph(scenario: Scenario) -> tuple[Graph, list[Way]]:
    """The graph, and a `Way` for each of its routes."""
    airport, builder = scenario.airport, GraphBuilder()
    _refuse_huge(scenario)
    flown = {(route, plan.flight.category) for plan in scenario.plans for route in plan.routes}
    visits = add_resources(builder, airport, flown)
    closures = defaultdict(list)
    for closure in scenario.closures:
        closures[closure.resource].append(closure)
    ways = []
    for plan in scenario.plans:
        job = builder.add_job(plan.flight.name, plan.routes)
        for number, name in zip(builder.routes_of(job), plan.routes, strict=True):
            route = airport.routes[name]
            way = Way(plan, route, _add_nodes(builder, scenario, plan, route, number))
            builder.set_anchor(way.runway_entry)
            _add_stays(builder, scenario, way, closures)
            first = way.first_node
            for resource, enter, leave, cls in visits[name, plan.flight.category]:
                builder.add_visit(resource, first + enter, first + leave, cls=cls)
            ways.append(way)
    return builder.build(), ways


def _refuse_huge(scenario: Scenario) -> None:
    sizes = {name: len(route.resources) + 1 for name, route in scenario.airport.routes.items()}
    nodes = sum(sizes[route] for plan in scenario.plans for route in plan.routes)
    if nodes > MOST_NODES:
        raise InputError(
            f"these flights and their routes make {nodes:,} nodes; the limit is {MOST_NODES:,}. "
            "Name routes in the traffic, or pick a span with --from and --to."
        )


def _add_nodes(
    builder: GraphBuilder, scenario: Scenario, plan: Plan, route: Route, number: int
) -> int:
    flight = plan.flight
    prefix = flight.name if len(plan.routes) == 1 else f"{flight.name} via {route.name}"
    past = scenario.past.get(flight.name, ())
    soonest = plan.release if scenario.now is None else max(plan.release, scenario.now)
    runway_step, last = route.runway_step, len(route.resources)
    for step, label in enumerate((*route.resources, "out")):
        release, deadline = soonest, flight.deadline if step == runway_step else None
        if step < len(past):
            release = past[step]
            deadline = release if deadline is None else min(release, deadline)
        name = f"{prefix} {label}" if step < last else f"{prefix} leaves {route.resources[-1]}"
        node = builder.add_node(name, release=release, deadline=deadline, route=number, label=label)
    return node - last


def _add_stays(
    builder: GraphBuilder, scenario: Scenario, way: Way, closures: dict[str, list[Closure]]
) -> None:
    for enter, name in enumerate(way.route.resources, way.first_node):
        resource, leave = scenario.airport.resources[name], enter + 1
        least, most = resource.times[way.plan.flight.category]
        builder.add_arc(enter, leave, least)
        if most is not None:
            builder.add_arc(leave, enter, -most)
        for shorter, longer in pairwise(resource.stays):
            builder.add_pair((leave, enter, -shorter), (enter, leave, longer))
        for closure in closures.get(name, ()):
            if closure.end > way.plan.release:
                builder.add_pair((leave, START, -closure.start), (START, enter, closure.end))

"""Scheduling a terminal control area."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from altgraph.errors import InputError
from altgraph.files import parse_duration
from altgraph.graph import Graph, Objective, Solution, Term
from altgraph.problem import Problem
from altgraph.result import Schedule
from altgraph.tca.airport import Airport
from altgraph.tca.check import violations
from altgraph.tca.compile import Way, compile_graph
from altgraph.tca.flights import Flight, Traffic, plans_for
from altgraph.tca.objectives import OBJECTIVES, due_dates, make_objective
from altgraph.tca.scenario import Closure, Scenario, Step, Track
from altgraph.tca.schedule import TerminalSchedule

DAY = 86_400


class TerminalArea(Problem):
    """Flights to be routed, ordered and timed through an airport's layout.

    Args:
        threshold: The seconds past its exit due date after which `tardy-jobs` counts a flight.
            The name `tardy-jobs@300` sets its own.
        reroute: Let an arrival take any route from its first resource, and a departure any
            route to its last.
        closures: (resource, start, end) for each period in which a resource is shut.
    """

    objectives = OBJECTIVES
    default_objective = "avg-tardiness"

    def __init__(
        self,
        airport: Airport,
        traffic: Traffic | Iterable[Flight],
        threshold: int = 0,
        *,
        reroute: bool = False,
        closures: Iterable[tuple[str, int, int]] = (),
    ) -> None:
        self.airport = airport
        self.traffic = traffic if isinstance(traffic, Traffic) else Traffic(tuple(traffic))
        self.threshold = _threshold(str(threshold))
        plans = plans_for(airport, self.traffic, reroute)
        self._scenario = Scenario(
            airport, plans, self.traffic.clock, [Closure(*c) for c in closures]
        )

    def __repr__(self) -> str:
        return f"<TerminalArea: {len(self.traffic)} flights at {self.airport.name}>"

    @cached_property
    def _compiled(self) -> tuple[Graph, list[Way]]:
        return compile_graph(self._scenario)

    @cached_property
    def _dues(self) -> list[list[Term]]:
        return [due_dates(self.airport, way) for way in self._compiled[1]]

    def _compile(self) -> Graph:
        return self._compiled[0]

    def _known_objective(self, name: str) -> str:
        if name.startswith("tardy-jobs@"):
            _threshold(name.partition("@")[2])
            return name
        return super()._known_objective(name)

    def _objective(self, name: str) -> Objective:
        name, _, own = name.partition("@")
        threshold = _threshold(own) if own else self.threshold
        return make_objective(name, *self._compiled, self._dues, threshold)

    def _implied_limits(self, objective: str) -> Mapping[str, float]:
        # Otherwise delaying a whole class by the same amount would look perfectly fair.
        if objective == "priority-equity" and self.baseline:
            return {"max-tardiness": self._value("max-tardiness", self.baseline.solution)}
        return {}

    def _tie_break(self, objective: str) -> str | None:
        return "avg-tardiness" if objective == "priority-equity" else None

    def _schedule(self, solution: Solution) -> TerminalSchedule:
        times, tracks = solution.times.tolist(), []
        for number in solution.routes.tolist():
            plan, route, first = self._compiled[1][number]
            nodes = enumerate(route.resources, first)
            steps = tuple(Step(name, times[node], times[node + 1]) for node, name in nodes)
            tracks.append(Track(plan.flight.name, route.name, steps))
        return TerminalSchedule(self, solution, tracks)

    def _violations(self, schedule: TerminalSchedule) -> Iterator[str]:
        return violations(self._scenario, schedule.tracks)

    def _details(self, schedule: Schedule | None) -> dict[str, Any]:
        origin = self.traffic.clock.origin
        details = {"airport": self.airport.name, "threshold": self.threshold}
        return details if origin is None else {**details, "origin": origin}

    def _time_text(self, time: int) -> str:
        """Traffic of a single day is told without its date."""
        clock = self.traffic.clock
        text = clock.text(time)
        within_the_day = time // DAY == clock.span[0] // DAY == clock.span[1] // DAY
        return text[11:19] if isinstance(clock.start, dt.datetime) and within_the_day else text

    def _time_cell(self, time: int) -> int | str:
        return time if self.traffic.clock.plain else self._time_text(time)

    def _duration_text(self, duration: int) -> str:
        return f"{duration} s"


def _threshold(text: str) -> int:
    try:
        seconds = parse_duration(text)
    except InputError as error:
        raise InputError(f"the threshold of tardy-jobs: {error}") from None
    if seconds < 0 or seconds.denominator != 1:
        raise InputError(f"the threshold of tardy-jobs is {text}; give whole seconds, 0 or more")
    return int(seconds)

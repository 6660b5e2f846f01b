"""Checks a job-shop schedule against its variant's rules, without the graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple


class Step(NamedTuple):
    machine: int
    enter: int
    leave: int


def violations(
    jobs: Sequence[Sequence[tuple[int, int]]], variant: str, schedule: Sequence[Sequence[Step]]
) -> Iterator[str]:
    stays = defaultdict(list)
    for job, (operations, steps) in enumerate(zip(jobs, schedule, strict=True), 1):
        for k, ((machine, duration), step) in enumerate(zip(operations, steps, strict=True)):
            stay = step.leave - step.enter
            if step.enter < 0 or stay < duration or (stay > duration and "blocking" not in variant):
                yield f"J{job} stays {stay} on M{machine}, for an operation of {duration}"
            stays[machine].append((step.enter, step.leave, job, k))
        for before, after in pairwise(steps):
            if after.enter < before.leave or (after.enter > before.leave and variant != "classic"):
                yield f"J{job} does not go straight from M{before.machine} to M{after.machine}"
    moves_after = defaultdict(set)  # a job's move k takes it onto its operation k
    for machine, visits in stays.items():
        for (began, leave, leader, i), (enter, ended, follower, k) in pairwise(sorted(visits)):
            if leader != follower and enter < leave:
                yield f"J{leader} and J{follower} are both on M{machine} at {enter}"
            # Two stays of no length at one instant could have come in either order.
            if leader != follower and enter == leave and began < ended:
                moves_after[follower, k].add((leader, i + 1))
    if variant == "blocking-no-swap":
        try:
            TopologicalSorter(moves_after).prepare()
        except CycleError as cycle:
            yield f"jobs {sorted({job for job, _ in cycle.args[1]})} swap machines"

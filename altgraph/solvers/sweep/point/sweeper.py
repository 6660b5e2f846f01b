"""Plans of one-node jobs: a job's row is its number, its resource and its time."""

from __future__ import annotations

import numpy as np

from altgraph.graph.model import START, Floats, Ints, Solution
from altgraph.solvers.points import points_of
from altgraph.solvers.run import Run, UnsuitedError
from altgraph.solvers.shapes import shapes_of
from altgraph.solvers.sweep.labels import FAR, WINDOW, Pool, Space
from altgraph.solvers.sweep.point.curves import CURVE, TERMS
from altgraph.solvers.sweep.point.layers import JOB, RESOURCES, WORK, Tables, sweep
from altgraph.solvers.sweep.sweeper import Sweeper

MOST_CLASSES = 200


class PointSweeper(Sweeper):
    columns, _slot, _most_steps = 3, CURVE, 1

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._points = points = points_of(run.task)
        if shapes_of(run.task.graph).links:
            raise UnsuitedError("jobs that meet only on resources")
        self._slot_count, classes = points.gaps.shape[:2]
        if self._slot_count > RESOURCES or classes > MOST_CLASSES:
            raise UnsuitedError(f"at most {RESOURCES} resources and {MOST_CLASSES} classes")
        self.is_relaxed = not points.obey_triangle_inequality()
        jobs = self._job_records()
        ideal = np.where(jobs["lates"] > 0, jobs["due"][:, 0], jobs["deadline"])
        self._order = np.lexsort((jobs["release"], ideal))
        jobs, self.ideal_times = jobs[self._order], ideal[self._order].astype(np.int64)
        _mark_exchanges(jobs)
        jobs["later_release"] = np.minimum.accumulate(jobs["release"][::-1])[::-1]
        gaps = points.gaps
        shifts = np.array([[(row - table).max(axis=1) for row in table] for table in gaps])
        padded = np.concatenate([jobs, jobs[-1:]])  # a finished label looks at the job past the end
        self._tables = Tables(
            padded, gaps, gaps.max(axis=2), shifts, points.twin, np.zeros(1, CURVE)
        )
        self._least_gap, self._least_late_weight = gaps.min(), jobs["late_weight"][:, 0].min()

    def _job_records(self) -> np.ndarray:
        points, objective, graph = self._points, self.run.task.objective, self.run.task.graph
        if objective.route_costs or any(part.kind != "sum" for part in objective.parts):
            raise UnsuitedError("a sum of costs")
        jobs = np.zeros(len(points.nodes), dtype=JOB)
        jobs["release"], jobs["deadline"] = points.release, points.deadline
        jobs["cls"][:, : self._slot_count] = points.classes
        terms = [
            (since, node, due, weight)
            for part in objective.parts
            for (since, node, due), weight in zip(part.arcs.tolist(), part.weights, strict=True)
            if weight
        ]
        for since, node, due, weight in sorted(terms, key=lambda term: term[2]):
            if (since == START) == (node == START):
                raise UnsuitedError("costs that depend on one job each")
            job = jobs[graph.node_job[since or node]]
            count, times, weights = (
                ("earlies", "target", "early_weight") if since else ("lates", "due", "late_weight")
            )
            if job[count] == TERMS:
                raise UnsuitedError(f"at most {TERMS} pieces to each side of a cost")
            job[times][job[count]], job[weights][job[count]] = -due if since else due, weight
            job[count] += 1
        corners = np.column_stack([jobs["release"], jobs["deadline"], jobs["target"], jobs["due"]])
        corners = np.clip(corners, points.release[:, None], points.deadline[:, None])
        least = np.min([_costs(jobs, times) for times in corners.T], axis=0)
        jobs["base"], self.offset = -least, float(least.sum())
        # Lateness on its own bounds a job's cost only if it holds nothing unavoidable.
        _drop_unavoidable(jobs)
        return jobs

    def cost(self, plan: Ints) -> float:
        return float(_costs(self._tables.jobs[plan[:, 0]], plan[:, 2]).sum())

    def anchor_times(self, plan: Ints) -> Ints:
        return plan[:, 2]

    def behind(self, earlier: Ints, later: Ints) -> Ints | None:
        """Like resources may trade places to make the two fit."""
        gaps, twin, jobs = self._tables.gaps, self._tables.twin, self._tables.jobs
        head, count = later[:WINDOW], len(twin)
        needed = gaps[
            earlier[:, 1, None],
            jobs["cls"][earlier[:, 0], earlier[:, 1]][:, None],
            jobs["cls"][head[:, 0], head[:, 1]],
        ]
        rows, columns = np.nonzero(earlier[:, 2, None] + needed > head[:, 2])
        fits = twin[:, None] == twin
        fits[earlier[rows, 1], head[columns, 1]] = False
        if fits.diagonal().all():
            return later
        from scipy.optimize import linear_sum_assignment

        new, old = linear_sum_assignment(fits, maximize=True)
        if not fits[new, old].all():
            return None
        renamed, fitted = np.empty(count, dtype=np.int64), later.copy()
        renamed[old] = new
        fitted[:, 1] = renamed[later[:, 1]]
        return fitted

    def solution(self, plan: Ints) -> Solution:
        by_job = plan[np.argsort(self._order)]
        return self._points.solution(by_job[:, 2], by_job[:, 1])

    def plan(self, solution: Solution) -> Ints:
        resources, times = self._points.resources_of(solution), solution.times[self._points.nodes]
        return np.column_stack([np.arange(self.jobs), resources[self._order], times[self._order]])

    def _works(self, width: int) -> np.ndarray:
        works = np.zeros(1, dtype=WORK)
        works["least_gap"], works["least_late_weight"] = self._least_gap, self._least_late_weight
        return works

    def _run(self, works: np.ndarray, space: Space, layer: Pool, pool: Pool) -> int:
        tables = self._tables._replace(scratch=np.zeros(self._slot_count + 1, CURVE))
        return int(sweep(tables, works, space, layer, pool, self.run.stop))

    def _plan_of(self, steps: Ints) -> Ints:
        """Each job takes its own best time, or as near to it as the one behind allows."""
        classes = self._tables.jobs["cls"][steps[:, 0], steps[:, 1]].tolist()
        following: dict[int, tuple[int, int]] = {}
        for row, ((_, resource, time), cls) in enumerate(zip(steps.tolist(), classes, strict=True)):
            if resource in following:
                behind, follower = following[resource]
                steps[row, 2] = time = min(
                    time, behind - self._tables.gaps.item(resource, cls, follower)
                )
            following[resource] = time, cls
        return steps[np.argsort(steps[:, 0])]


def _costs(jobs: np.ndarray, times: Ints) -> Floats:
    early = jobs["early_weight"] * np.maximum(jobs["target"] - times[:, None], 0)
    late = jobs["late_weight"] * np.maximum(times[:, None] - jobs["due"], 0)
    return jobs["base"] + early.sum(axis=1) + late.sum(axis=1)


def _slopes(jobs: np.ndarray, times: Ints) -> Floats:
    """Each job's slope just after each of its row of times."""
    early = jobs["early_weight"][:, None] * (times[..., None] < jobs["target"][:, None])
    late = jobs["late_weight"][:, None] * (times[..., None] >= jobs["due"][:, None])
    return late.sum(axis=2) - early.sum(axis=2)


def _drop_unavoidable(jobs: np.ndarray) -> None:
    """Restate each cost within its window, as 0 at its best and terms that do not overlap."""
    overlap = (
        (jobs["earlies"] > 0) & (jobs["lates"] > 0) & (jobs["target"][:, 0] > jobs["due"][:, 0])
    )
    for index in np.flatnonzero((jobs["base"] != 0) | overlap):
        job = jobs[index]
        corners = [job["release"], *job["target"], *job["due"]]
        times = np.unique(np.clip(corners, job["release"], job["deadline"]))
        after = _slopes(jobs[[index]], times[None])[0]
        before = np.concatenate([np.minimum(after[:1], 0), after[:-1]])
        if after[-1] < 0:
            times, before, after = (
                np.append(times, job["deadline"]),
                np.append(before, after[-1]),
                np.append(after, 0),
            )
        job["base"] = 0
        for count, at, weights, bends, order in (
            ("earlies", "target", "early_weight", np.minimum(after, 0) - np.minimum(before, 0), -1),
            ("lates", "due", "late_weight", np.maximum(after, 0) - np.maximum(before, 0), 1),
        ):
            kept = np.flatnonzero(bends > 1e-12)[::order]
            if len(kept) > TERMS:
                raise UnsuitedError(f"at most {TERMS} pieces to each side of a cost")
            job[count], job[at], job[weights] = len(kept), 0, 0
            job[at][: len(kept)], job[weights][: len(kept)] = times[kept], bends[kept]


def _mark_exchanges(jobs: np.ndarray) -> None:
    """Of two like jobs, the one with the earlier window and the steeper cost can go first."""
    for distance in range(1, min(WINDOW, len(jobs))):
        a, b = jobs[:-distance], jobs[distance:]
        alike = (a["cls"] == b["cls"]).all(axis=1)
        alike &= (a["release"] <= b["release"]) & (a["deadline"] <= b["deadline"])
        pairs = np.flatnonzero(alike)
        a, b = a[pairs], b[pairs]
        corners = np.column_stack([b["release"], a["target"], a["due"], b["target"], b["due"]])
        corners = np.clip(corners, b["release"][:, None], FAR)
        steeper = (_slopes(a, corners) >= _slopes(b, corners)).all(axis=1)
        jobs["follows"][pairs[steeper] + distance] |= 1 << (distance - 1)

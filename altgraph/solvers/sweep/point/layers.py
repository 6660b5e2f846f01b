"""The sweep over jobs of one node: each label holds a cost curve for every resource.

Only neighbours on a resource are separated, which is exact under the triangle inequality and
a relaxation otherwise. To reach each assignment once, a job may pass the first unplaced job
only on the resource that this job will then come to.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from altgraph.solvers.jit import inlined, integer, kernel, routine
from altgraph.solvers.sweep.labels import (
    F8,
    FAR,
    I4,
    I8,
    PROGRESS,
    WINDOW,
    Pool,
    Space,
    descend,
    drop,
    is_placed,
    past_last_placed,
    record,
)
from altgraph.solvers.sweep.point.curves import (
    BENDS,
    IDLE,
    TERMS,
    add_job,
    add_late,
    best_time,
    copy_curve,
    cost_at,
    excess,
    keep_below,
    start_at,
)
from altgraph.solvers.sweep.pool import admitter, layer_runner

RESOURCES = 8
LOOK_AHEAD, RANKED_AHEAD = 4, 6
JOB = record(
    *((name, I4) for name in ("release", "deadline", "earlies", "lates")),
    ("base", F8),
    ("cls", I4, (RESOURCES,)),  # on each resource, or -1 where it may not go
    ("target", I4, (TERMS,)),
    ("due", I4, (TERMS,)),  # ascending
    ("early_weight", F8, (TERMS,)),
    ("late_weight", F8, (TERMS,)),
    ("follows", I8),  # bit k: some optimum has job (this - 1 - k) no later than this one
    ("later_release", I4),  # the least among this job and all later ones
)
WORK = record(*PROGRESS, ("least_gap", I8), ("least_late_weight", F8))


class Tables(NamedTuple):
    """Jobs are numbered in order of the time at which they start to be late."""

    jobs: np.ndarray
    gaps: np.ndarray  # [resource, leader, follower]
    longest_gap: np.ndarray  # [resource, leader]
    shifts: np.ndarray  # [resource, a, b]: the most that any follower needs more behind a than b
    twin: np.ndarray  # the first resource just like this one; like ones are adjacent
    scratch: np.ndarray  # a curve for each resource, and one more


@routine
def _gap(tables: Tables, resource: int, curve: Any, job: Any) -> int:
    return 0 if curve.cls == IDLE else tables.gaps[resource, curve.cls, job.cls[resource]]


@routine
def _dominates(tables: Tables, pool: Pool, a: int, b: int) -> bool:
    spare = pool.labels[b].cost - pool.labels[a].cost + 1e-9
    for place in range(len(tables.twin) - 1, -1, -1):
        ours, theirs = (
            pool.slots[a, pool.slots[a, place].sorted],
            pool.slots[b, pool.slots[b, place].sorted],
        )
        if ours.awaited > theirs.awaited:
            return False
        if ours.cls != IDLE:
            if theirs.cls == IDLE:
                return False
            spare -= excess(ours, theirs, tables.shifts[place, ours.cls, theirs.cls])
            if spare < 0:
                return False
    return True


_admit = admitter(_dominates)


@routine
def _lateness(curve: Any, job: Any, gap: int, less_weight: float) -> float:
    """Charge a curve for a job that will follow it; `less_weight` is charged elsewhere."""
    if curve.earliest + gap > job.deadline:
        return np.inf
    rise = 0.0
    for k in range(job.lates):
        rise += add_late(curve, job.due[k] - gap, job.late_weight[k] - (0.0 if k else less_weight))
    return rise


@routine
def _bound_on_one(tables: Tables, work: Any, dolls: Any, label: Any, curve: Any) -> float:
    """The first few unplaced jobs queue behind the curve, and the later ones are on their own.

    For the weight that all jobs have in common, queueing in order of due time is best.
    """
    scratch, top, only = tables.scratch[0], past_last_placed(label), integer(0)
    copy_curve(curve, scratch, only)
    total, bound, wait, common = 0.0, dolls[top], integer(FAR), work.least_late_weight
    last = min(work.end, top + LOOK_AHEAD)
    for index in range(label.first, last):
        if not is_placed(label, index):
            wait = min(wait, _gap(tables, only, curve, tables.jobs[index]))
    for index in range(label.first, last):
        if not is_placed(label, index):
            job = tables.jobs[index]
            gap = _gap(tables, only, curve, job)
            if common > 0 and wait > gap:
                total += _lateness(scratch, job, gap, common) + add_late(
                    scratch, job.due[0] - wait, common
                )
            else:
                total += _lateness(scratch, job, gap, 0.0)
            wait += work.least_gap
            bound = max(bound, total + dolls[max(index + 1, top)])
    return bound


@routine
def _bound_on_many(tables: Tables, dolls: Any, label: Any, curves: Any, awaited: int) -> float:
    """The first unplaced job goes behind some curve, and the jobs past `top` are on their own."""
    job, scratch, least = tables.jobs[label.first], tables.scratch[0], np.inf
    for resource in range(len(curves)):
        if job.cls[resource] >= 0 and (awaited < 0 or awaited == resource):
            copy_curve(curves[resource], scratch, integer(0))
            least = min(
                least, _lateness(scratch, job, _gap(tables, resource, curves[resource], job), 0.0)
            )
    top = past_last_placed(label)
    return max(dolls[top], least + dolls[max(top, label.first + 1)])


@routine
def _cost_in_order(tables: Tables, work: Any, label: Any, curves: Any, awaited: int) -> float:
    """What the next few jobs would add if none passed another, each going where it adds least."""
    scratch, count = tables.scratch, len(curves)
    for resource in range(count):
        copy_curve(curves[resource], scratch[resource], integer(0))
    total, index, seen = 0.0, label.first, 0
    while index < work.end and seen < RANKED_AHEAD:
        if not is_placed(label, index):
            job, best, least, tightest = tables.jobs[index], 0, np.inf, -FAR
            for resource in range(count if count > 1 else 0):
                if job.cls[resource] >= 0 and (seen or awaited < 0 or awaited == resource):
                    gap = _gap(tables, resource, scratch[resource], job)
                    copy_curve(scratch[resource], scratch[count], integer(0))
                    rise, free = (
                        _lateness(scratch[count], job, gap, 0.0),
                        best_time(scratch[resource]),
                    )
                    if rise < least or (rise == least and free > tightest):
                        best, least, tightest = resource, rise, free
            curve = scratch[best]
            curve.bends = min(curve.bends, BENDS)
            if job.cls[best] >= 0:
                copy_curve(curve, curve, _gap(tables, integer(best), curve, job))
                curve.cls = job.cls[best]
                total += min(add_job(curve, job), 1e12)
            seen += 1
        index += 1
    return total


@routine
def _earliest_use(tables: Tables, work: Any, dolls: Any, label: Any) -> int:
    """No unplaced job can come before this time without costing too much."""
    top, earliest = past_last_placed(label), integer(FAR)
    for index in range(label.first, work.end):
        job = tables.jobs[index]
        if job.later_release >= earliest:
            break
        if index == top + WINDOW:
            return integer(job.later_release)
        if not is_placed(label, index):
            spare = work.cutoff - label.cost - dolls[max(index + 1, top)]
            time = integer(job.release)
            if spare < job.early_weight[0] * FAR:
                time = max(time, job.target[0] - integer(spare / job.early_weight[0]) - 1)
            earliest = min(earliest, time)
    return earliest


@routine
def _tidy(tables: Tables, work: Any, label: Any, curves: Any, spare: float, useful: int) -> None:
    """Forget what no later job can use, and sort like resources, so that more labels dominate."""
    for resource in range(len(curves)):
        curve = curves[resource]
        if curve.cls != IDLE:
            keep_below(curve, spare)
            free = useful - tables.longest_gap[resource, curve.cls]
            start_at(curve, free)
            if curve.bends > BENDS:
                cut = integer(curve.bend[BENDS])
                drop(
                    work,
                    label,
                    work.cutoff - spare + cost_at(curve, cut) if spare < np.inf else 0.0,
                )
                start_at(curve, cut)
            if best_time(curve) <= free:
                curve.cls, curve.earliest = IDLE, -FAR
        place = resource
        while place > tables.twin[resource] and best_time(
            curves[curves[place - 1].sorted]
        ) > best_time(curve):
            curves[place].sorted = curves[place - 1].sorted
            place -= 1
        curves[place].sorted = resource


@inlined
def _append(
    tables: Tables,
    work: Any,
    space: Space,
    parent: Any,
    before: Any,
    pool: Pool,
    index: int,
    resource: int,
) -> None:
    new, job, single = work.labels, tables.jobs[index], len(before) == 1
    label, curves = pool.labels[new], pool.slots[new]
    curve = curves[resource]
    copy_curve(before[resource], curve, _gap(tables, resource, before[resource], job))
    curve.cls = job.cls[resource]
    label.cost = parent.cost + add_job(curve, job)
    descend(label, parent, 1 << (index - parent.first), integer(1))
    spare = work.cutoff - label.cost - space.dolls[past_last_placed(label)]
    if not spare > 0:
        return
    step = pool.steps[new, 0]
    step[0], step[1], step[2] = index, resource, best_time(curve)
    for other in range(len(before)):
        if other != resource:
            copy_curve(before[other], curves[other], integer(0))
    curve.awaited = index != parent.first and not single
    rest, awaited = 0.0, resource if curve.awaited else -1
    if label.first < work.end and single:
        rest = _bound_on_one(tables, work, space.dolls, label, curve)
    elif label.first < work.end:
        rest = _bound_on_many(tables, space.dolls, label, curves, awaited)
    label.bound = max(parent.bound, label.cost + rest)
    if label.bound >= work.cutoff:
        return
    ahead = _cost_in_order(tables, work, label, curves, awaited)
    label.rank = label.cost + ahead + 1e-7 * (past_last_placed(label) - label.first)
    if label.rank > work.rank_cutoff:
        drop(work, parent, label.bound)
        return
    _tidy(tables, work, label, curves, spare, _earliest_use(tables, work, space.dolls, label))
    _admit(tables, work, space, pool)


@inlined
def _expand(tables: Tables, work: Any, space: Space, parent: Any, curves: Any, pool: Pool) -> None:
    first, awaited = parent.first, -1
    waiting = tables.jobs[first]
    for resource in range(len(curves)):
        if curves[resource].awaited:
            awaited = resource
    passed, seen = 0, 0  # bit k of `passed`: the job k + 1 before this one is unplaced
    for index in range(first, work.end):
        job = tables.jobs[index]
        if index > first:
            # If this job or a later one is next, the first unplaced job comes after it.
            scratch = tables.scratch[0]
            scratch.earliest, scratch.bends = job.later_release, 0
            wait = _lateness(scratch, waiting, work.least_gap, 0.0)
            bound = parent.cost + wait + space.dolls[max(past_last_placed(parent), first + 1)]
            if bound >= work.cutoff:
                return
            if index - first == WINDOW or seen == work.branching:
                drop(work, parent, bound)
                return
        placed = is_placed(parent, index)
        # On several resources, only the first unplaced job is known to come to the same one.
        behind = passed if len(curves) == 1 or index == first else 1 << (index - first - 1)
        if not placed and not behind & job.follows:
            seen += 1
            for resource in range(len(curves)):
                twin, curve = tables.twin[resource], curves[resource]
                repeats = twin < resource and curve.cls == IDLE and curves[resource - 1].cls == IDLE
                wanted = resource == awaited if awaited >= 0 else not repeats
                if wanted and job.cls[resource] >= 0 and waiting.cls[resource] >= 0:
                    _append(tables, work, space, parent, curves, pool, index, resource)
        passed = passed << 1 | (not placed)


_run_layers = layer_runner(_expand, _admit)


@kernel
def sweep(tables: Tables, works: Any, space: Space, layer: Pool, pool: Pool, stop: Any) -> int:
    """Search jobs `work.begin` to `work.end`; returns the best label's trail, or -1."""
    for resource in range(len(tables.twin)):
        curve = layer.slots[0, resource]
        curve.cls, curve.earliest, curve.bends, curve.awaited = IDLE, -FAR, 0, 0
    return _run_layers(tables, works[0], space, layer, pool, stop)

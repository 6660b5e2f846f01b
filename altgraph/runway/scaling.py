"""Scales each airline's costs so that no airline gains by stating larger numbers."""

from __future__ import annotations

from collections import Counter, defaultdict
from fractions import Fraction

from altgraph.runway.model import Model


def scale_factors(model: Model, exponent: float, period: Fraction | None) -> list[float]:
    """A factor for each flight, shared within its airline and, if given, its period of the day.

    After scaling, the mean over such a group of (area under the cost) / (window length) **
    exponent is 1. A connection counts with its arrival. A window of no length is left out, and
    a group with no area keeps its costs.
    """
    flights = model.flights
    groups = [(f.airline, f.target // period if period else 0) for f in flights]
    windows = _windows(model)
    sizes = Counter(g for g, (start, end) in zip(groups, windows, strict=True) if end > start)
    spans = [
        (group, flight.cost, start - flight.target, end - flight.target)
        for group, flight, (start, end) in zip(groups, flights, windows, strict=True)
    ]
    spans += [
        (groups[a], link.cost, windows[d][0] - windows[a][1], windows[d][1] - windows[a][0])
        for a, d, link in model.links
    ]
    areas: dict[tuple[str, int], float] = defaultdict(float)
    for group, cost, start, end in spans:
        if end > start:
            areas[group] += cost.area(start, end) / float(end - start) ** exponent
    return [max(sizes[group], 1) / areas[group] if areas[group] else 1.0 for group in groups]


def _windows(model: Model) -> list[tuple[Fraction, Fraction]]:
    """An open window gets the longest stated length, or else the time to serve every flight."""
    stated = [f.latest - f.earliest for f in model.flights if f.latest is not None]
    queue = Fraction(len(model) * max(1, int(model.gaps.max())), model.ticks)
    length = max(stated, default=0) or queue
    return [
        (f.earliest, max(f.earliest, f.target) + length if f.latest is None else f.latest)
        for f in model.flights
    ]

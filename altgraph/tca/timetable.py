"""Reads traffic tables."""

from __future__ import annotations

from pathlib import Path

from altgraph.files import ReadOptions, read_table, read_times
from altgraph.tca.airport import Airport
from altgraph.tca.flights import Flight, Traffic


def read_traffic(path: str | Path, airport: Airport, options: ReadOptions | None = None) -> Traffic:
    table = read_table(
        path,
        ["flight", "category", "route", "scheduled"],
        ["entry", "delay", "deadline"],
        options=options,
    )
    clock = read_times(table, "scheduled", before=["entry"], after=["deadline"], whole=True)
    table.require_unique("flight")
    flights = [
        Flight(
            row.text("flight"),
            row.choice("category", airport.categories, "a category"),
            (row.choice("route", airport.routes, f"a route of {airport.name}"),),
            int(row.time("scheduled")),
            int(row.time("entry")) if row.has("entry") else None,
            int(row.duration("delay", 0, whole=True)),
            int(row.time("deadline")) if row.has("deadline") else None,
        )
        for row in table
    ]
    table.raise_faults()
    return Traffic(tuple(flights), clock)

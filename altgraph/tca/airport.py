"""A terminal area's layout."""

from __future__ import annotations

import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from altgraph.errors import InputError, suggestion
from altgraph.files import read_toml
from altgraph.tca.layout import *


class Airport:
    def __init__(self, document: Mapping[str, Any]) -> None:
        self.name, self.categories = document["name"], tuple(document["categories"])
        self.dependencies, self.junctions = (), ()

        def gaps(value):
            table = document["separations"][value] if isinstance(value, str) else None
            return {
                (a, b): table[a][b] if table else value
                for a in self.categories
                for b in self.categories
            }

        def span(value, category):
            value = value[category] if isinstance(value, dict) else value
            least, most = value if isinstance(value, list) else (value, value)
            return Span(least, None if most == math.inf else most)

        self.resources = {}
        for name, r in document["resources"].items():
            stays = (0, *r["times"]) if r["kind"] == HOLDING else ()
            times = {
                c: Span(0, stays[-1]) if stays else span(r["time"], c) for c in self.categories
            }
            given = r.get("separation", {} if r["kind"] in (HOLDING, RUNWAY) else 0)
            if not isinstance(given, dict):
                given = {f"{a}-{b}": given for a in OPERATIONS for b in OPERATIONS}
            self.resources[name] = Resource(
                name,
                r["kind"],
                times,
                name,
                stays,
                {tuple(key.split("-")): gaps(value) for key, value in given.items()},
                gaps(r["diagonal"]) if "diagonal" in r else None,
                gaps(r.get("clearance", 0)) if r["kind"] == RUNWAY else None,
            )
        self.routes = {
            name: Route(
                name, tuple(via), ARRIVAL if self.resources[via[-1]].kind == RUNWAY else DEPARTURE
            )
            for name, via in document["routes"].items()
        }

    def fastest(self, route: str, category: str) -> int:
        """The least time from entering a route to entering its runway."""
        way = self.routes[route]
        return sum(
            self.resources[name].times[category].least for name in way.resources[: way.runway_step]
        )


def load_airport(source: str | PathLike[str]) -> Airport:
    shipped = {p.stem: p for p in (Path(__file__).parents[2] / "airports").glob("*.toml")}
    return Airport(read_toml(shipped.get(str(source), source)))

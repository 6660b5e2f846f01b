"""Makes traffic for any layout."""

from __future__ import annotations

import random
from collections.abc import Mapping
from dataclasses import replace

from altgraph.tca.airport import Airport
from altgraph.tca.flights import TAKE_OFF_EARLY, Flight, Traffic
from altgraph.tca.layout import ARRIVAL, DEPARTURE


def generate_traffic(
    airport: Airport,
    arrivals: int = 16,
    departures: int = 4,
    minutes: float = 30,
    seed: int = 0,
    *,
    delayed: float = 0.5,
    mean_delay: float = 300,
) -> Traffic:
    rng, flights = random.Random(seed), []
    for operation, count in ((ARRIVAL, arrivals), (DEPARTURE, departures)):
        routes = [name for name, route in airport.routes.items() if route.operation == operation]
        for _ in range(count):
            route, category = rng.choice(routes), rng.choice(airport.categories)
            entry = int(rng.random() * minutes * 60)
            lead = airport.fastest(route, category) if operation == ARRIVAL else TAKE_OFF_EARLY
            delay = round(rng.expovariate(1) * mean_delay) if rng.random() < delayed else 0
            flights.append(Flight("", category, (route,), entry + lead, entry, delay))
    flights.sort(key=lambda flight: flight.entry)
    return Traffic(tuple(replace(f, name=f"F{k:03}") for k, f in enumerate(flights, 1)))

"""Small random networks, and their optimum by enumeration."""

import itertools
import random
from collections import Counter

from altgraph.ground import Capacity, Connection, Flight, GroundHolding, Timetable


def random_network(seed, model, size=5, **settings):
    """`model` is P1, P2, P3 or P1+P3."""
    rng = random.Random(f"{model} {seed}")
    general, cancelling = "P1" in model, "P3" in model
    flights, connections = [], []
    for number in range(size):
        origin, destination = rng.sample("AB", 2) if rng.random() < 0.8 else ("WORLD", "A")
        departure = rng.randint(0, 2)
        if flights and rng.random() < 0.5:
            for inbound in rng.sample(flights, min(len(flights), rng.choice([1, 1, 2]))):
                connections.append(Connection(inbound.name, f"F{number}", rng.randint(0, 1)))
            departure = inbound.arrival
        flights.append(
            Flight(
                f"F{number}",
                origin,
                destination,
                departure,
                departure + rng.randint(0, 2),
                ground_cost=rng.choice([0, 1, 2.5, 4, 9]),
                air_cost=rng.randint(1, 12),
                cancel_cost=rng.choice([None, 3, 10, 25]) if cancelling else None,
                cancel_next=rng.random() < 0.5,
                exempt=rng.random() < 0.08,
            )
        )
    capacities = [
        Capacity(
            airport,
            period,
            period + 1,
            rng.choice([0, 1, 1, 1, None]),
            rng.choice([0, 1, 1, 2, None]) if general else None,
        )
        for airport in "AB"
        for period in range(12)
    ]
    return GroundHolding(
        Timetable(flights, connections),
        capacities,
        max_ground_delay=2,
        max_air_delay=int(general),
        **settings,
    )


def feasible_plans(problem):
    """Each plan as a list of (ground, air), or None for a cancelled flight."""
    flights = problem.timetable.flights
    index = {flight.name: k for k, flight in enumerate(flights)}
    most = {}
    for capacity in problem.capacities:
        for period in range(capacity.start, capacity.end):
            most[capacity.airport, "in", period] = capacity.arrivals
            most[capacity.airport, "out", period] = capacity.departures

    def options(flight):
        grounds = [0] if flight.exempt else range(problem.max_ground_delay + 1)
        holds = list(itertools.product(grounds, range(problem.max_air_delay + 1)))
        return holds + [None] * (flight.cancel_cost is not None and not flight.exempt)

    def connects(plan, a, b, slack):
        if plan[b] is None:
            return True
        if plan[a] is None:
            return not flights[a].cancel_next
        return plan[b][0] >= sum(plan[a]) - slack

    def fits(plan):
        used = Counter()
        for flight, hold in zip(flights, plan, strict=False):
            if hold is not None:
                used[flight.origin, "out", flight.departure + hold[0]] += 1
                used[flight.destination, "in", flight.arrival + sum(hold)] += 1
        links = [(index[a], index[b], slack) for a, b, slack in problem.timetable.connections]
        return all(most.get(slot) is None or n <= most[slot] for slot, n in used.items()) and all(
            connects(plan, *link) for link in links if max(link[:2]) < len(plan)
        )

    plans = [[]]
    for flight in flights:
        plans = [[*plan, hold] for plan in plans for hold in options(flight) if fits([*plan, hold])]
    return plans


def cost(problem, plan):
    return sum(
        f.cancel_cost if hold is None else hold[0] * f.ground_cost + hold[1] * f.air_cost
        for f, hold in zip(problem.timetable.flights, plan, strict=True)
    )


def least_cost(problem):
    return min((cost(problem, plan) for plan in feasible_plans(problem)), default=None)

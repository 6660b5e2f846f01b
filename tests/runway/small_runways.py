"""Tiny random problems, and their optima by trying every time and runway."""

import itertools
import math
import random

from altgraph.runway import Connection, Cost, Movement, Movements, Runways


def small_problem(seed, flights=4, runways=1, links=False, **options):
    """The gaps may break the triangle inequality."""
    rng = random.Random(seed)
    made = []
    for k in range(flights):
        earliest = rng.randint(0, 4)
        late = rng.randint(1, 5)
        points = [(-1, rng.randint(0, 3)), (0, 0), (2, 2 * late), (3, 3 * late + rng.randint(0, 4))]
        made.append(
            Movement(
                f"F{k}",
                earliest + rng.randint(0, 2),
                earliest,
                earliest + rng.randint(3, 7),
                cost=Cost(points),
                category=rng.choice("HM"),
                airline=rng.choice("AB"),
                runways=[rng.choice("12")] if runways == 2 and rng.random() < 0.3 else [],
            )
        )
    gaps = {(a, b): rng.randint(1, 1 + runways + (a != b)) for a in "HM" for b in "HM"}
    connections = [
        Connection("F0", "F1", rng.randint(1, 4), 3, required=rng.random() < 0.4),
        Connection("F2", "F3", 2, 2, cost="0:6 2:0 4:0 5:1"),
    ]
    return Runways(Movements(made, connections * links), gaps, runways, **options), gaps


def schedules(problem, gaps, max_shift=None):
    """The times, by flight name, of every feasible schedule."""
    flights = problem.movements.flights
    first_come = sorted(range(len(flights)), key=lambda k: flights[k].earliest)
    choices = list(itertools.product(*(f.runways or list(problem.runways) for f in flights)))
    windows = [range(int(f.earliest), int(f.latest) + 1) for f in flights]
    for times in itertools.product(*windows):
        close = [
            (a, b)
            for a, b in itertools.permutations(range(len(flights)), 2)
            if 0 <= times[b] - times[a] < gaps[flights[a].category, flights[b].category]
        ]
        if not any(all(used[a] != used[b] for a, b in close) for used in choices):
            continue
        order = sorted(first_come, key=times.__getitem__)
        if max_shift is not None and any(
            abs(order.index(k) - place) > max_shift for place, k in enumerate(first_come)
        ):
            continue
        named = {flight.name: time for flight, time in zip(flights, times, strict=True)}
        links = problem.movements.connections
        if all(named[c.departure] - named[c.arrival] >= c.minimum for c in links if c.required):
            yield named


def cost_at(cost, time):
    points = [(float(t), float(c)) for t, c in cost.points]
    lines = (
        a[1] + (b[1] - a[1]) / (b[0] - a[0]) * (time - a[0]) for a, b in itertools.pairwise(points)
    )
    return max(*lines, min(c for _, c in points))


def airline_costs(problem, times):
    flights = {flight.name: flight for flight in problem.movements}
    costs = dict.fromkeys((flight.airline for flight in flights.values()), 0)
    for name, flight in flights.items():
        costs[flight.airline] += cost_at(flight.cost, times[name] - int(flight.target))
    for link in problem.movements.connections:
        apart = times[link.departure] - times[link.arrival]
        costs[flights[link.arrival].airline] += cost_at(link.cost, apart)
    return costs


def value(problem, objective, times):
    costs = airline_costs(problem, times)
    total, flights = sum(costs.values()), problem.movements.flights
    fleets = {a: [f for f in flights if f.airline == a] for a in costs}
    if objective == "cost":
        return total
    if objective == "makespan":
        return max(times.values())
    if objective == "relative-fairness":
        before = airline_costs(problem, problem.reference.times)
        stand_in = min((cost for cost in before.values() if cost), default=1)
        worst = max(costs[a] / (before[a] or stand_in) for a in costs)
        return worst + 0.01 * total / (sum(before.values()) or 1)
    if objective == "delay-fairness":
        costs = {a: sum(max(0, times[f.name] - f.target) for f in fleets[a]) for a in costs}
    return max(costs[a] / len(fleets[a]) for a in costs) + 0.01 * total / len(flights)


def optimum(problem, objective, candidates):
    return min((value(problem, objective, times) for times in candidates), default=math.inf)

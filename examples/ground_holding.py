"""Fog halves a hub's arrival rate for an hour. Which flights should wait, and where?"""

from pathlib import Path

import altgraph

data = Path(__file__).parent / "ground"
timetable = altgraph.read_flights(data / "flights.csv", turnaround=30)
problem = altgraph.GroundHolding(
    timetable, altgraph.read_capacity(data / "capacity.csv", timetable)
)
problem.bounds()
result = problem.solve()
print(result, result.schedule, sep="\n\n")
result.save("controlled_times.csv")

# With the hub closed and no flight cancelled there is no plan, and the result says what would help.
timetable, _ = altgraph.generate_network(200, 2, cancel_factor=None)
closure = altgraph.read_capacity(None, timetable, caps=["* 4", "K1 0 20-26"])
print("", altgraph.GroundHolding(timetable, closure).solve(), sep="\n")

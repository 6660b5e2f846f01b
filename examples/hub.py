"""Hold departures for the passengers of a late arrival, or let them go."""

from pathlib import Path

import altgraph

folder = Path(__file__).parent / "runway"
flights = altgraph.read_movements(folder / "hub.csv", connections=folder / "connections.csv")
problem = altgraph.Runways(flights, "icao", runways={"18R": "arrival", "24": "departure"})

result = problem.solve(time_limit=3)
print(result, result.schedule, sep="\n\n")

nobody_left = problem.solve(limits={"missed-transfers": 0}, time_limit=3)
print(f"\nWith every transfer made: {nobody_left.headline()}")

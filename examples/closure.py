"""Plan a rush at Fiumicino; then a runway closes, and the plan is mended from where it stands."""

from pathlib import Path

import altgraph

airport = altgraph.load_airport("fco")
traffic = altgraph.read_traffic(Path(__file__).with_name("rush.csv"), airport)
plan = altgraph.TerminalArea(airport, traffic).solve("max-tardiness", time_limit=2)
print(plan.headline())

closed = altgraph.TerminalArea(
    airport, traffic, reroute=True, closures=[("16L", 1700, 2300)], earlier=plan.schedule, now=1000
)
mended = closed.solve("max-tardiness", time_limit=2)
print(mended.headline())
for before, after in zip(plan.schedule.tracks, mended.schedule.tracks, strict=True):
    if before.route != after.route:
        print(f"{after.flight}: {before.route} becomes {after.route}")

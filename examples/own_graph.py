"""Two trains share a single track. The core alone models it, with no aviation in sight."""

import altgraph

builder = altgraph.GraphBuilder()
track = builder.add_resource("track", [("leave", "enter", 2)])  # one at a time, 2 min apart
lateness = []
for train, ready, running, due, weight in [("freight", 0, 12, 20, 1), ("express", 3, 5, 8, 4)]:
    job = builder.add_job(train)
    enter = builder.add_node(f"{train} enters", job=job, release=ready)
    leave = builder.add_node(f"{train} leaves", job=job)
    builder.add_arc(enter, leave, running)
    builder.add_visit(track, enter, leave)
    lateness.append(altgraph.Term(leave, due, weight))
graph = builder.build()

outcome = altgraph.solve_graph(graph, altgraph.Objective.total(lateness), solver="highs")
print(outcome.status, outcome.value)
for arc in altgraph.Selection(graph, outcome.solution).critical_path():
    print(arc)

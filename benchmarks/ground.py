"""Ground holding: altgraph beside the formulation of Vranas, Bertsimas and Odoni, both in HiGHS.

Times run from the timetable in memory to the answer, so they include building the model.
"""

import resource
import time
from collections import defaultdict

import highspy
import numpy as np
from scipy.sparse import coo_array

from altgraph.ground import GroundHolding, generate_network, read_capacity, read_flights
from benchmarks.common import DATA

TIME_LIMIT = 60


def paper_model(problem):
    """(P3), straight into HiGHS: a binary a flight and period, and one row a connection."""
    timetable, longest = problem.timetable, problem.max_ground_delay
    width, delays = longest + 2, range(longest + 1)  # The last binary cancels the flight.
    first = {flight.name: k * width for k, flight in enumerate(timetable.flights)}
    costs, upper, rows, landings = [], [], [], defaultdict(dict)
    for flight in timetable.flights:
        costs += [*(flight.ground_cost * g for g in delays), flight.cancel_cost or 0]
        upper += [*(1 for _ in delays), flight.cancel_cost is not None]
        rows.append(({first[flight.name] + k: 1 for k in range(width)}, 1, 1))
        for g in delays:
            period = flight.arrival // timetable.period + g
            landings[flight.destination, period][first[flight.name] + g] = 1
    for (airport, period), row in landings.items():
        if period in (limits := problem.limits.get((airport, "arrivals"), {})):
            rows.append((row, -np.inf, limits[period]))
    for inbound, outbound, slack in timetable.connections:
        row = {first[inbound] + g: g for g in delays} | {first[outbound] + g: -g for g in delays}
        row[first[outbound] + width - 1] = -longest
        rows.append((row, -np.inf, slack))
    entries = [(r, v, c) for r, (row, _, _) in enumerate(rows) for v, c in row.items() if c]
    row_index, column_index, values = np.array(entries).T
    matrix = coo_array((values, (row_index, column_index)), (len(rows), len(costs))).tocsc()
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = costs, [0] * len(costs), list(map(int, upper))
    lp.row_lower_, lp.row_upper_ = [row[1] for row in rows], [row[2] for row in rows]
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    lp.integrality_ = [highspy.HighsVarType.kInteger] * len(costs)
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(lp)
    return highs


def solve_as_the_paper(problem):
    highs = paper_model(problem)
    highs.setOptionValue("time_limit", float(TIME_LIMIT))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.9 * problem.objective().step)
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)
    return highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound


def instances():
    for seed in (1, 2):
        network = generate_network(3000, 6, continued=0.8, load=0.9, seed=seed)
        yield f"generated, seed {seed}", *network, 4
    if not DATA.is_dir():
        return
    for name in ("net-1000", "net-3000"):
        timetable = read_flights(DATA / "ground" / f"{name}-flights.csv")
        yield name, timetable, read_capacity(DATA / "ground" / f"{name}-capacity.csv", timetable), 4
    day = read_flights(DATA / "data/bts/bts_2008-01-17.csv", ground_cost=50, cancel_cost=1000)
    for longest in (4, 12):
        capacities = read_capacity(None, day, caps=["top30 70%"])
        yield f"BTS day, holds to {longest}", day, capacities, longest


def main():
    print("| Instance | Flights | Cost | Bound | Seconds ", end="")
    print("| Paper's model: cost | Bound | Seconds | Rounding | Ration by schedule |")
    print("|---" * 10 + "|")
    for name, timetable, capacities, longest in instances():
        problem = GroundHolding(timetable, capacities, max_ground_delay=longest)
        began = time.perf_counter()
        ours = problem.solve(solver="highs", time_limit=TIME_LIMIT)
        between = time.perf_counter()
        value, bound = solve_as_the_paper(problem)
        ended = time.perf_counter()
        rounded = problem.solve(solver="rounding", time_limit=TIME_LIMIT)
        print(
            f"| {name} | {len(timetable.flights):,} | {ours.value:,.0f} | {ours.bound:,.0f} "
            f"| {between - began:.2f} | {value:,.0f} | {bound:,.0f} | {ended - between:.2f} "
            f"| {rounded.value:,.0f} | {ours.baseline['cost']:,.0f} |",
            flush=True,
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"\nPeak memory of the whole run: {peak / 2**20:.2f} GB")


if __name__ == "__main__":
    main()

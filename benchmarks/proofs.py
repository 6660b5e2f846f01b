"""Hunts for a false proof or bound: our searches against brute force and CP-SAT.

python -m benchmarks.proofs [CASES [FIRST_SEED]] runs that many of each family, and exits with 1
if anything is contradicted.
"""

import math
import sys

from altgraph import solve_graph
from altgraph.solvers.sweep import search as pieces
from benchmarks.common import heading, line
from tests.solvers.random_graphs import brute_force, landings, network
from tests.tca.random_layouts import random_problem

OBJECTIVES = (
    "avg-tardiness",
    "priority-tardiness",
    "max-tardiness",
    "tardy-jobs",
    "avg-completion",
    "max-completion",
)


def span(outcome):
    """What an outcome claims the optimum to lie between."""
    if outcome.status == "infeasible":
        return math.inf, math.inf
    return (
        -math.inf if outcome.bound is None else outcome.bound,
        math.inf if outcome.value is None else outcome.value,
    )


def by_brute_force(graph, objective):
    return (brute_force(graph, objective),) * 2


def by_cpsat(graph, objective):
    return span(solve_graph(graph, objective, solver="cpsat-plain", threads=1, time_limit=5))


def terminal_area(seed):
    problem = random_problem(seed, 5 + seed % 4)
    return problem.graph, problem.objective(OBJECTIVES[seed // 4 % len(OBJECTIVES)])


def runways(seed):
    return landings(seed, 5 + seed % 4, 1 + seed // 3 % 3, seed % 5 > 0, (8, 20, 40)[seed % 3])


FAMILIES = {
    "networks, 4 to 6 jobs, against brute force": (
        lambda seed: network(seed, 4 + seed % 3),
        by_brute_force,
    ),
    "terminal areas, 5 to 8 flights, against CP-SAT": (terminal_area, by_cpsat),
    "runways, 5 to 8 flights, against CP-SAT": (runways, by_cpsat),
}


def main(cases=1000, first_seed=0):
    heading("Proofs", "Family", "Cases", "Proved", "Contradicted")
    wrong = []
    for family, (make, peer) in FAMILIES.items():
        proved, before = 0, len(wrong)
        for seed in range(first_seed, first_seed + cases):
            # Every other case is cut into pieces, joined and spliced as a whole day would be.
            pieces.SHORTEST_PIECE, pieces.LONGEST_FIRST_PIECE = ((1, 3), (5, 12))[seed // 7 % 2]
            graph, objective = make(seed)
            outcome = solve_graph(graph, objective, solver="search", threads=1, time_limit=0.3)
            (low, high), (peer_low, peer_high) = span(outcome), peer(graph, objective)
            proved += low == high
            if low > peer_high + 1e-9 or peer_low > high + 1e-9 or outcome.notes:
                wrong.append((family, seed))
        line(family, cases, proved, len(wrong) - before)
    if wrong:
        sys.exit(f"contradicted: {wrong}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

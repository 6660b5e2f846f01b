import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from altgraph import (
    GraphBuilder,
    InputError,
    Objective,
    Selection,
    Solution,
    Term,
    convex_terms,
    load_graph,
    solve_graph,
    violations,
)
from altgraph.graph.choices import all_choices, open_choices
from tests.solvers.random_graphs import network

SAVED = Path(__file__).parent / "saved"


def one_node_at(time):
    builder = GraphBuilder()
    builder.add_node("x", release=-100)
    return builder.build(), Solution(np.array([0, time]), np.zeros(0, dtype=np.int64))


@pytest.mark.parametrize("seed", range(30))
def test_convex_terms_trace_the_points_they_were_made_from(seed):
    rng = random.Random(seed)
    times = sorted(rng.sample(range(-20, 20), rng.randint(1, 5)))
    costs = [rng.randint(0, 50)]
    for slope, (a, b) in zip(
        sorted(rng.randint(-4, 4) for _ in times[1:]), pairwise(times), strict=True
    ):
        costs.append(costs[-1] + slope * (b - a))
    objective = Objective.total(*convex_terms(1, list(zip(times, costs, strict=True))))
    for time in range(times[0], times[-1] + 1):
        assert objective.value(*one_node_at(time)) == pytest.approx(np.interp(time, times, costs))


def test_a_cost_that_is_not_convex_is_refused_with_the_reason():
    with pytest.raises(InputError, match="slope falls from 2 to 1 at 5"):
        convex_terms(1, [(0, 0), (5, 10), (10, 15)])


def test_objectives_add_and_divide():
    terms = [Term(1, 4, 2), Term(1, 8), Term(1, 20, 5)]
    mixed = Objective.total(terms) / 7 + Objective.largest(terms) / 4 + Objective.count(terms)
    assert (mixed + Objective.spread([terms[:2]])).value(*one_node_at(10)) == pytest.approx(
        2 + 3 + 3 + 10
    )


def test_a_bound_is_rounded_up_only_to_a_value_that_can_occur():
    cents = Objective.total([Term(1, 0, 1.45), Term(1, 0, 1.10)])
    assert cents.step == pytest.approx(0.05)
    assert cents.round_up(1.01) == pytest.approx(1.05)
    assert cents.round_up(1.0000001) == pytest.approx(1.0)
    assert Objective.total([Term(1, 0, 1), Term(1, 0, 2**0.5)]).round_up(1.01) == 1.01


@pytest.mark.parametrize("seed", range(25))
def test_pairs_on_demand_are_all_that_the_windows_leave_open(seed):
    graph, _ = network(seed, jobs=8)
    rng = np.random.default_rng(seed)
    lower = rng.integers(0, 80, len(graph.names))
    upper = lower + rng.integers(0, 10, len(lower))
    lower[0] = upper[0] = 0

    def unordered(choices):
        return sorted(sorted(sides) for sides in choices)

    expected = [
        sides
        for sides in all_choices(graph).arcs.tolist()
        if all(any(upper[t] + w > lower[h] for t, h, w in side) for side in sides)
    ]
    assert unordered(open_choices(graph, lower, upper).arcs.tolist()) == unordered(expected)


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_graph_loads_whole(seed, tmp_path):
    graph, _ = network(seed, jobs=6)
    graph.save(tmp_path / "graph.json")
    loaded = load_graph(tmp_path / "graph.json")
    assert (loaded.names, loaded.jobs, loaded.routes) == (graph.names, graph.jobs, graph.routes)
    assert loaded.pairs() == graph.pairs()
    for field in ("release", "deadline", "node_job", "node_route", "arcs"):
        assert (getattr(loaded, field) == getattr(graph, field)).all()


def test_a_graph_of_format_1_still_opens():
    graph = load_graph(SAVED / "graph-1.json")
    assert (len(graph.pairs()), len(graph.capacities), len(graph.requirements)) == (4, 1, 1)
    outcome = solve_graph(graph, solver="highs")
    assert (outcome.status, outcome.value) == ("optimal", 8)
    assert not list(violations(graph, outcome.solution))
    assert Selection(graph, outcome.solution).is_complete


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[]", "not a saved graph"),
        ('{"format": 9, "nodes": []}', "format 9 is unknown"),
        ('{"format": 1, "nodes": [{"nam": "a"}]}', "damaged"),
        ('{"format": 1, "nodes": [{"name": "a"}], "arcs": [["a", "b", 1]]}', '"b" is not a node'),
    ],
)
def test_a_bad_graph_file_is_named(text, message, tmp_path):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        load_graph(tmp_path / "bad.json")

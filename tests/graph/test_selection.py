import numpy as np
import pytest

from altgraph import (
    Arc,
    GraphBuilder,
    InputError,
    PositiveCycleError,
    Selection,
    Solution,
    violations,
)


def two_trains(deadline=None):
    """A and B cross one block, which takes A 4 to 6 and B 3."""
    builder = GraphBuilder()
    builder.add_node("A in")
    builder.add_node("A out", deadline=deadline)
    builder.add_node("B in", release=2)
    builder.add_node("B out")
    builder.add_arc("A in", "A out", 4)
    builder.add_arc("A out", "A in", -6)
    builder.add_arc("B in", "B out", 3)
    builder.add_pair(("A out", "B in", 1), ("B out", "A in", 1))
    return builder


def test_a_partial_selection_is_timed_by_its_fixed_arcs():
    selection = Selection(two_trains().build())
    assert not selection.is_complete
    assert [pair.first for pair in selection.open_pairs()] == [Arc("A out", "B in", 1)]
    assert selection.heads() == {"start": 0, "A in": 0, "A out": 4, "B in": 2, "B out": 5}
    with pytest.raises(InputError, match="1 alternative pairs are still open"):
        selection.solution()


def test_heads_tails_and_critical_path_of_a_complete_selection():
    selection = Selection(two_trains().build())
    selection.select(("B out", "A in", 1))
    assert selection.is_complete
    assert selection.heads()["A out"] == 10
    assert selection.tails() == {"start": 10, "A in": 4, "A out": 0, "B in": 8, "B out": 5}
    assert selection.tails("B out") == {"start": 5, "B in": 3, "B out": 0}
    assert [arc.head for arc in selection.critical_path()] == ["B in", "B out", "A in", "A out"]
    assert selection.critical_path("B in") == [Arc("start", "B in", 2)]


def test_a_negative_arc_pulls_its_head_along():
    builder = two_trains()
    builder.add_arc("start", "A out", 20)
    assert Selection(builder.build()).heads()["A in"] == 14


def test_a_deadline_implies_the_other_arc():
    selection = Selection(two_trains(deadline=9).build())
    assert selection.imply() == [Arc("A out", "B in", 1)]
    assert selection.heads()["B out"] == 8
    assert Selection(two_trains(deadline=10).build()).imply() == []


def test_a_missed_deadline_is_a_cycle_through_the_start():
    selection = Selection(two_trains(deadline=9).build())
    selection.select(("B out", "A in", 1))
    with pytest.raises(PositiveCycleError, match=r"length 1: start -> B in \(2\)") as cycle:
        selection.heads()
    assert cycle.value.arcs[-1] == Arc("A out", "start", -9)


def test_a_positive_cycle_is_reported_as_its_arcs():
    builder = two_trains()
    builder.add_arc("B in", "A in", 0)
    selection = Selection(builder.build())
    selection.select(("A out", "B in", 1))
    with pytest.raises(PositiveCycleError) as cycle:
        selection.heads()
    assert set(cycle.value.arcs) == {
        ("A in", "A out", 4),
        ("A out", "B in", 1),
        ("B in", "A in", 0),
    }


def test_only_alternative_arcs_can_be_selected():
    with pytest.raises(InputError, match="not an alternative arc"):
        Selection(two_trains().build()).select(("A in", "A out", 4))


@pytest.mark.parametrize(
    ("times", "complaint"),
    [
        ([0, 0, 4, 4, 7], "neither A out -> B in (1) nor B out -> A in (1) holds"),
        ([0, 0, 3, 5, 8], "the fixed arc A in -> A out (4) does not hold"),
        ([0, 6, 10, 1, 5], "B in at 1 is before its release 2"),
        ([0, 7, 11, 2, 5], "A out at 11 is after its deadline 10"),
        ([1, 1, 5, 6, 9], "times must be whole numbers, with the start at 0"),
    ],
)
def test_each_broken_constraint_is_named(times, complaint):
    graph, no_routes = two_trains(deadline=10).build(), np.zeros(0, dtype=np.int64)
    assert list(violations(graph, Solution(np.array(times), no_routes))) == [complaint]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda b: b.add_node("A in"), "two nodes named"),
        (lambda b: b.add_arc("A in", "A oot", 1), 'Did you mean "A out"'),
        (lambda b: b.add_arc("A in", "A out", 1.5), "whole numbers"),
        (lambda b: b.add_arc("A in", "A out", float("nan")), "whole numbers"),
        (lambda b: b.add_choice([], [("A in", "B in", 1)]), "at least one arc"),
        (lambda b: b.add_resource("R", [("enter", "exit", 1)]), "ends other than"),
        (lambda b: b.add_resource("R", [("enter", "enter", [[1, 2]])]), "not square"),
        (lambda b: b.add_visit(b.add_resource("R"), "A in", "A out"), "one route of one job"),
    ],
)
def test_the_builder_refuses_nonsense(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake(two_trains())

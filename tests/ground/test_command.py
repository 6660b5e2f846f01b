import csv
from pathlib import Path

import highspy
import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "ground"
FILES = EXAMPLE / "flights.csv", EXAMPLE / "capacity.csv"


def test_the_json_result(cli):
    ran = cli("ground", *FILES, "--turnaround", 30, "--json", "--bounds")
    result = ran.json
    assert (ran.status, result["status"], result["model"]) == (0, "optimal", "P3")
    assert result["value"] < result["baseline"]["indicators"]["cost"]
    assert result["bounds"]["decomposed"] <= result["value"]
    assert result["origin"] == "00:00:00"
    assert {"flight", "departure", "arrival", "cancelled"} <= set(result["flights"][0])
    for totals in (result["by_airport"], result["by_airline"]):
        assert sum(row["cost"] for row in totals) == result["value"]


def test_the_saved_schedule_has_controlled_times(cli, tmp_path):
    ran = cli("ground", FILES[0], "--cap", "hub 0 08:00-08:30", "-o", tmp_path / "plan.csv")
    rows = {row["flight"]: row for row in csv.DictReader((tmp_path / "plan.csv").open())}
    assert ran.status == 0
    assert "Delay by airline" in ran.out
    assert [rows["RD11"][key] for key in ("departure", "arrival")] == ["07:50:00", "08:35:00"]


def test_no_plan_exits_1_and_says_why(cli):
    ran = cli("ground", *FILES, "--now", "07:25")
    assert ran.status == 1
    assert "HUB is short from 08:00:00 to 08:15:00: 4 arrivals" in ran.out
    assert "--max-air-delay" in ran.out
    assert cli("ground", *FILES, "--now", "07:25", "--max-air-delay", 2).status == 0


@pytest.mark.parametrize(
    "arguments",
    [
        (FILES[0],),
        (*FILES, "--period", 0),
        (*FILES, "--max-ground-delay", -1),
        (*FILES, "--cancel-cost", "nan"),
        (*FILES, "--now", "soon"),
        (*FILES, "-o", FILES[1]),
        (FILES[1], FILES[0]),
    ],
)
def test_bad_usage_exits_2(cli, arguments):
    ran = cli("ground", *arguments)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err


def test_the_exported_model_has_the_same_optimum(cli, tmp_path):
    result = cli("ground", *FILES, "--json", "--export", tmp_path / "model.mps").json
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)
    assert highs.getInfo().objective_function_value == pytest.approx(result["value"])


@pytest.mark.parametrize(("name", "cost"), [("net-1000", 17_840), ("net-3000", 63_650)])
def test_the_reference_networks(cli, shared, name, cost):
    files = (shared / "ground" / f"{name}-{part}.csv" for part in ("flights", "capacity"))
    result = cli("ground", *files, "--json", "--time-limit", 60).json
    assert (result["status"], result["value"]) == ("optimal", cost)


def test_a_national_day(cli, shared):
    day = shared / "data" / "bts" / "bts_2008-01-17.csv"
    options = "--cancel-cost", 20, "--solver", "highs", "--time-limit", 120, "--json"
    result = cli("ground", day, "--cap", "top30 70%", *options).json
    assert len(result["flights"]) == 20_277
    assert 0 < 0.99 * result["value"] <= result["bound"]

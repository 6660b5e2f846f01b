import csv
import itertools
import random

import pytest

from altgraph import InputError, JobShop, read_jobshop
from altgraph.jobshop.check import Step, violations

CROSSING = [[(0, 2), (1, 2)], [(1, 2), (0, 2)]]
TEXT = "# two jobs\n2 2\n0 2 1 2\n1 2 0 2\n"


def best_without_swaps(jobs):
    """Tries every order of single moves; a job moves on only to a machine that is empty."""

    def finish(position, done_at, now):
        if all(k > len(job) for k, job in zip(position, jobs, strict=True)):
            return now
        busy = {job[k - 1][0] for k, job in zip(position, jobs, strict=True) if 0 < k <= len(job)}
        best = float("inf")
        for j, (k, job) in enumerate(zip(position, jobs, strict=True)):
            if k == len(job) or (k < len(job) and job[k][0] not in busy):
                time = max(now, done_at[j])
                ready = time + (job[k][1] if k < len(job) else 0)
                moved = (*position[:j], k + 1, *position[j + 1 :])
                best = min(best, finish(moved, (*done_at[:j], ready, *done_at[j + 1 :]), time))
        return best

    return finish((0,) * len(jobs), (0,) * len(jobs), 0)


@pytest.mark.parametrize("seed", range(25))
def test_blocking_without_swaps_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    jobs = [[(m, rng.randint(1, 9)) for m in rng.sample(range(3), 3)] for _ in range(3)]
    result = JobShop(jobs, "blocking-no-swap").solve(solver=("auto", "highs")[seed % 2])
    assert (result.status, result.value) == ("optimal", best_without_swaps(jobs))


@pytest.mark.parametrize(
    ("variant", "makespan"),
    [("classic", 4), ("no-wait", 4), ("blocking", 4), ("blocking-no-swap", 8)],
)
def test_two_crossing_jobs(variant, makespan, cli, tmp_path):
    (tmp_path / "shop.txt").write_text(TEXT)
    ran = cli("jobshop", tmp_path / "shop.txt", "--variant", variant, "--json")
    assert (ran.status, ran.json["value"], ran.json["bound"]) == (0, makespan, makespan)


def test_a_limit_below_the_optimum_is_infeasible():
    problem = JobShop(CROSSING, "blocking-no-swap")
    assert problem.solve(limits={"makespan": 8}).value == 8
    assert problem.solve(limits={"makespan": 7.5}).status == "infeasible"


def test_the_check_catches_swaps_overlaps_and_waits():
    swap = [[Step(0, 0, 2), Step(1, 2, 4)], [Step(1, 0, 2), Step(0, 2, 4)]]
    assert list(violations(CROSSING, "blocking", swap)) == []
    assert list(violations(CROSSING, "blocking-no-swap", swap)) == ["jobs [1, 2] swap machines"]
    overlap = [swap[0], [Step(1, 1, 3), Step(0, 3, 5)]]
    assert list(violations(CROSSING, "classic", overlap)) == ["J2 and J1 are both on M1 at 2"]
    wait = [swap[0], [Step(1, 0, 2), Step(0, 3, 5)]]
    assert list(violations(CROSSING, "classic", wait)) == []
    assert "does not go straight" in next(violations(CROSSING, "no-wait", wait))


@pytest.mark.parametrize(
    ("instance", "variant"),
    list(itertools.product(["ft06", "la01", "la05"], ["classic", "blocking", "no-wait"])),
)
def test_published_values(shared, instance, variant):
    folder = shared / "data/jobshop"
    rows = csv.DictReader((folder / "best.csv").read_text().splitlines())
    best = next(
        int(r["value"]) for r in rows if (r["instance"], r["variant"]) == (instance, variant)
    )

    def stop_when_reached(progress):
        if progress.value is not None and progress.value <= best:
            raise KeyboardInterrupt

    problem = JobShop(read_jobshop(folder / f"{instance}.txt"), variant)
    assert problem.solve(time_limit=60, progress=stop_when_reached).value == best


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_line_ends_and_titles(encoding, tmp_path):
    (tmp_path / "shop.txt").write_bytes(
        f"Müller's shop\n{TEXT}".replace("\n", "\r\n").encode(encoding)
    )
    assert read_jobshop(tmp_path / "shop.txt") == CROSSING


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("no numbers", "expected a line with the numbers"),
        ("2 2\n0 2 1 2\n", "row 1: this line promises 2 jobs, and 1 follow"),
        ("2 2\n0 2 1 2\n1 2 0\n", "row 3: expected 2 pairs"),
        ("2 2\n0 2 2 2\n1 2 0 -1\n", 'row 2: there is no machine 2.*\n.*row 3: "-1" is not'),
        ("99999 99999\n", "give 1 to 100,000 operations"),
    ],
)
def test_bad_files_name_row_and_cause(text, message, tmp_path):
    (tmp_path / "shop.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_jobshop(tmp_path / "shop.txt")

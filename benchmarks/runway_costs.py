"""Airline costs at runways: `auto` beside the published local search, and savings over FCFS.

python -m benchmarks.runway_costs [fairness hub savings dynamic]
"""

from statistics import fmean

from altgraph.runway import Runways, generate_hub, generate_landings, simulate_landings
from benchmarks.common import attempt, heading, line, run_sections, verdict

PUBLISHED = {
    "cost": "soomer-2",
    "absolute-fairness": "soomer-3",
    "relative-fairness": "soomer-4",
    "delay-fairness": "soomer-7",
}
OTHER_DATA = (
    "\nThe thesis used a European hub's timetables and its own cost rates. The traffic here is "
    "generated, so the figures can be compared only in kind."
)


def warm_up():
    problem = Runways(generate_landings(12), scale_costs=True)
    for objective in ("cost", "absolute-fairness"):
        attempt(problem, objective, seconds=0.5)


def percent(share):
    return f"{share:.0%}"


def fairness():
    warm_up()
    columns = "Objective", "FCFS", "Published search", "Its value", "`auto`"
    heading("117 landings in low visibility, 10 s each", *columns)
    problem = Runways(generate_landings(117, seed=1), scale_costs=True)
    before = problem.indicators(problem.reference)
    for objective, name in PUBLISHED.items():
        published, ours = attempt(problem, objective, name), attempt(problem, objective)
        line(objective, before[objective], f"`{name}`", published.value, verdict(ours))


def hub():
    warm_up()
    problem = Runways(generate_hub(210, seed=1), scale_costs=True)
    transfers = sum(link.passengers for link in problem.movements.connections)
    columns = "Method", "Scaled cost", "Saving", "Thesis", "Missed transfers", "Thesis"
    heading(f"A hub of 210 flights and {transfers:,} transfers, 10 s each", *columns)
    before = problem.indicators(problem.reference)["cost"]
    thesis = {
        "soomer-1": ("0%", "18%"),
        "transfer": ("23%", "4%"),
        "rolling": ("40%", "5%"),
        "shift": ("", ""),
        "auto": ("", ""),
    }
    for solver, (saving, missed) in thesis.items():
        result = attempt(problem, solver=solver)
        ours = 1 - result.value / before, result.indicators["missed-transfers"] / transfers
        line(f"`{solver}`", result.value, percent(ours[0]), saving, percent(ours[1]), missed)
    print(OTHER_DATA)


def savings():
    warm_up()
    columns = "Objective", "Published search", "`auto`", "Thesis"
    heading("Scaled cost saved over FCFS, three peaks of 30 landings, 2 s each", *columns)
    problems = [Runways(generate_landings(30, seed=seed), scale_costs=True) for seed in range(3)]
    before = sum(problem.indicators(problem.reference)["cost"] for problem in problems)
    for objective, name in PUBLISHED.items():
        after = (
            sum(attempt(problem, objective, solver, 2).indicators["cost"] for problem in problems)
            for solver in (name, "auto")
        )
        thesis = "42%" if objective == "cost" else "19% to under 42%"
        line(objective, *(percent(1 - cost / before) for cost in after), thesis)
    print(OTHER_DATA)


def dynamic():
    warm_up()
    columns = "Arrivals an hour", "Arrival delay, s", "Schedule change, s", "Thesis, change"
    heading("Replanning every half hour, means per flight over two runs", *columns, "Holds")
    for per_hour, thesis in ((20, "over 120"), (30, "under 300"), (35, "about 360")):
        runs = [simulate_landings(per_hour, seed=seed, time_limit=0.5) for seed in range(2)]
        delay = round(fmean(run.arrival_delay for run in runs))
        change = round(fmean(run.schedule_change for run in runs))
        line(per_hour, delay, change, thesis, sum(run.holds for run in runs))
    print(OTHER_DATA)


if __name__ == "__main__":
    run_sections({"fairness": fairness, "hub": hub, "savings": savings, "dynamic": dynamic})

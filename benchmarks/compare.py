"""`altgraph compare` on 20 flights, beside the textbook model in CP-SAT with the same time."""

from benchmarks.common import DATA, THREADS, heading, line, run_command

CASES = ["fco-20-1", "mxp-20-1", "fco-dense-1", "mxp-dense-1"]
SOLVERS = ["auto", "cpsat-plain"]


def main():
    columns = "wall s", "proved of 9", "best avg-tardiness", "combined", "relaxation"
    heading("Comparison of all objectives", "traffic", "solver", *columns)
    for case in CASES:
        files = case[:3], DATA / "tca" / f"{case}.csv"
        for solver in SOLVERS:
            options = "--json", "--solver", solver, "--threads", THREADS
            found, seconds, _ = run_command("compare", *files, *options)
            results = {solution["name"]: solution["result"] for solution in found["solutions"]}
            proved = sum(solution["status"] == "optimal" for solution in found["solutions"])
            combined = results["combined"]
            relaxation = f"{combined['combined']['relaxation']:.0%}"
            best = found["best"]["avg-tardiness"]
            line(case, solver, round(seconds, 1), proved, best, combined["value"], relaxation)


if __name__ == "__main__":
    main()

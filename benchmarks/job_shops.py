"""Job shops: `auto` beside the textbook model in CP-SAT, 10 s each."""

import altgraph
from benchmarks.common import DATA, attempt, csv_rows, heading, line, verdict

INSTANCES = ("la01", "ft10", "la21", "ta01")


def main():
    listed = {(r["instance"], r["variant"]): r["value"] for r in csv_rows("data/jobshop/best.csv")}
    heading("Job shops", "Instance", "Variant", "Listed", "`auto`", "CP-SAT")
    attempt(altgraph.JobShop([[(0, 1), (1, 1)], [(1, 1), (0, 1)]]), solver="cpsat")
    for name in INSTANCES:
        jobs = altgraph.read_jobshop(DATA / f"data/jobshop/{name}.txt")
        for variant in ("classic", "blocking", "no-wait"):
            results = (
                attempt(altgraph.JobShop(jobs, variant), None, s) for s in ("auto", "cpsat-plain")
            )
            line(name, variant, listed.get((name, variant)), *map(verdict, results))


if __name__ == "__main__":
    main()

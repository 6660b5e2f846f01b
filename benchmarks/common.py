"""What the benchmarks share: the public instances, Markdown tables, and fresh processes."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from altgraph import SolverError
from altgraph.result import cell_text

DATA = Path(os.environ.get("ALTGRAPH_DATA", Path(__file__).parents[2] / "shared"))
THREADS = 2


def csv_rows(path):
    return list(csv.DictReader((DATA / path).read_text().splitlines()))


def heading(title, *columns):
    print(f"\n### {title}\n")
    line(*columns)
    line(*["---"] * len(columns))


def line(*cells):
    print("| " + " | ".join(map(cell_text, cells)) + " |", flush=True)


def attempt(problem, objective=None, solver="auto", seconds=10):
    """The result, or None where a solver is absent or refuses the size."""
    try:
        return problem.solve(objective, solver=solver, time_limit=seconds, threads=THREADS)
    except SolverError:
        return None


def verdict(result):
    """A value with its time to proof, or else with its bound."""
    if result is None:
        return "refused"
    if result.value is None:
        return "none"
    if result.status == "optimal":
        return f"**{cell_text(result.value)}** in {result.seconds:.2f} s"
    return f"{cell_text(result.value)} ≥ {cell_text(result.bound or 0)}"


def run_command(*arguments, **environment):
    """Runs altgraph in a new process; returns its JSON if any, wall seconds and peak megabytes."""
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "altgraph", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
    )
    output = process.stdout.read()
    usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - began
    return json.loads(output) if "--json" in arguments else None, seconds, usage.ru_maxrss / 1024


def run_sections(sections):
    """Runs the sections named on the command line, or all."""
    for name in sys.argv[1:] or sections:
        if name not in sections:
            sys.exit(f"choose from: {', '.join(sections)}")
        sections[name]()

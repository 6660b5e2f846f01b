"""What the benchmarks share: the public instances, Markdown tables, and fresh processes."""

import csv
import json
import os
import subprocess
import sys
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


# A child inherits its parent's peak memory, so a small process in between does the measuring.
MEASURER = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run([sys.executable, "-m", "altgraph", *sys.argv[1:]], stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - began, peak // 1024, file=sys.stderr)
"""


def run_command(*arguments, **environment):
    """Runs altgraph in a new process; returns its JSON if any, wall seconds and peak megabytes."""
    command = [sys.executable, "-c", MEASURER, *map(str, arguments)]
    ran = subprocess.run(command, capture_output=True, env=os.environ | environment, check=True)
    seconds, megabytes = ran.stderr.split()
    output = json.loads(ran.stdout) if "--json" in arguments else None
    return output, round(float(seconds), 2), int(megabytes)


def run_sections(sections):
    """Runs the sections named on the command line, or all."""
    for name in sys.argv[1:] or sections:
        if name not in sections:
            sys.exit(f"choose from: {', '.join(sections)}")
        sections[name]()

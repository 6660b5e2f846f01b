"""Does the runs of a study that are not on disk yet, and writes what they show."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from os import PathLike
from pathlib import Path

from altgraph.errors import InputError
from altgraph.files import check_output
from altgraph.solvers.supervise import available_threads
from altgraph.study.cluster import on_cluster
from altgraph.study.findings import Findings, tidy_row
from altgraph.study.local import on_processes
from altgraph.study.plan import Plan
from altgraph.study.runs import Records, without_schedule

MOST_WORKERS = 256
OUTPUTS = ("runs.csv", "means.csv", "summary.txt", "delay.svg", "report.html")


def run_study(
    path: str | PathLike[str],
    folder: str | PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Findings:
    """Run a study file, or resume it, and write its tables and chart to `folder`.

    Workers are new processes, so a script must call this under `if __name__ == "__main__":`.
    Ctrl-C ends the study with the runs that are finished.

    Args:
        folder: By default NAME-results in the working directory, for the file NAME.toml.
        workers: The number of local processes; by default one a core, up to 8.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        progress: Called with the number of runs that are done, and the number in all.
    """
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both")
    if workers is not None and not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"workers is {workers}; give 1 to {MOST_WORKERS}")
    plan = Plan(Path(path))
    folder = Path(folder or f"{Path(path).stem}-results")
    records = Records(folder / "runs")
    outputs = [check_output(folder / name, inputs=plan.inputs) for name in OUTPUTS]
    runs, saved = {run.key: run for run in plan.runs}, records.keys()
    loaded = {key: records.load(key) for key in runs.keys() & saved}
    done = {key: record for key, record in loaded.items() if record and "error" not in record}
    waiting, notes = [run for key, run in runs.items() if key not in done], []
    if done:
        notes.append(f"runs taken from disk: {len(done):,}")
    if stale := len(saved - runs.keys()):
        notes.append(f"saved runs left out, since their inputs have changed or gone: {stale:,}")
    tell = progress or (lambda done, total: None)
    ending = (
        on_processes(waiting, workers or available_threads())
        if scheduler is None
        else on_cluster(waiting, scheduler)
    )
    try:
        with closing(ending):
            tell(len(done), len(runs))
            for run, record in ending if waiting else ():
                records.save(run.key, record)
                done[run.key] = without_schedule(record)
                tell(len(done), len(runs))
    except KeyboardInterrupt:
        notes.append("interrupted: run the study again to resume")
    rows = [tidy_row(run.labels(), done[run.key]) for run in plan.runs if run.key in done]
    findings = Findings(plan.title, folder, rows, len(plan.runs), tuple(notes))
    if rows:
        findings._write(*outputs)
    return findings

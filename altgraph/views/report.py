"""One HTML file to explore a result with, offline."""

from __future__ import annotations

from os import PathLike
from typing import Any

from altgraph.result import Result, cell_text
from altgraph.views.charts import plot
from altgraph.views.page import Section, Tile, figure_html, table_html, write_page
from altgraph.views.report_data import report_data
from altgraph.views.subject import Subject, subject_of
from altgraph.views.text import counted
from altgraph.views.timeline import Timeline

MOST_LIMITS_NAMED = 2
STATUS_NOTES = {
    "optimal": "proved: no schedule is better",
    "feasible": "verified, but a better one may exist",
    "infeasible": "proved: there is no schedule",
    "unknown": "no schedule was found in time",
}


def write_report(result: Result, path: str | PathLike[str]) -> None:
    subject = subject_of(result.problem)
    size = counted(len(subject.facts), subject.noun)
    effort = f"{result.solver}, {result.seconds:.2f} s"
    page: dict[str, Any] = {
        "title": subject.title,
        "subtitle": " · ".join([size, effort, *subject.time_notes()]),
        "tiles": _answer(result),
        "notes": [*result.notes, *["The search was interrupted."] * result.interrupted],
    }
    if result.schedule is None:
        write_page(path, sections=_layout(subject), **page)
        return
    timeline, places, capacities = Timeline(result.schedule), _layout(subject), []
    if "demand" in subject.charts:
        figure = plot(result.schedule, "demand")
        capacities = _mark_frames(figure, timeline.number(1))
        places.append(Section("Demand and capacity", [figure_html(figure)]))
    tables = [table_html(table) for table in result.tables()]
    if any(facts.airline for facts in subject.facts):
        tables.insert(1, figure_html(plot(result.schedule, "airlines")))
    write_page(
        path,
        "report.html",
        noun=subject.noun,
        data=report_data(timeline) | {"capacities": capacities},
        places=places,
        sections=[Section("Indicators", tables)],
        **page,
    )


def _mark_frames(figure: Any, period: float) -> list[dict[str, Any]]:
    """Name each panel's frame and give its span of time, so that a script can draw on it."""
    frames = []
    for number, axes in enumerate(figure.axes):
        axes.patch.set_gid(f"capacity-{number}")
        start, end = (float(edge * period) for edge in axes.get_xlim())
        frames.append({"name": axes.get_label(), "from": start, "to": end, "period": period})
    return frames


def _layout(subject: Subject) -> list[Section]:
    return [Section("Layout", [figure_html(subject.airport.plot())])] if subject.airport else []


def _answer(result: Result) -> list[Tile]:
    tiles = [Tile("Status", str(result.status), STATUS_NOTES[str(result.status)])]
    if result.value is None:
        return tiles
    limits = ", ".join(f"{name} ≤ {cell_text(most)}" for name, most in result.limits.items())
    if len(result.limits) > MOST_LIMITS_NAMED:
        limits = f"{len(result.limits)} limits; see the indicators"
    tiles.append(
        Tile(result.objective, cell_text(result.value), f"with {limits}" if limits else "minimised")
    )
    if result.gap is None:
        tiles.append(Tile("Gap", "unknown", "this solver gives no bound"))
    else:
        tiles.append(Tile("Gap", _share(result.gap), f"none is below {cell_text(result.bound)}"))
    rule = result.problem.baseline_name.upper()
    if (before := _baseline_value(result)) is None:
        return [*tiles, Tile(f"Gain over {rule}", "none to compare", f"{rule} finds no schedule")]
    gain = before - result.value
    text = _share(gain / abs(before)) if before else cell_text(gain)
    return [*tiles, Tile(f"Gain over {rule}", text, f"{rule} gives {cell_text(before)}")]


def _baseline_value(result: Result) -> float | None:
    problem = result.problem
    if result.baseline and result.objective in result.baseline:
        return result.baseline[result.objective]
    return problem._value(result.objective, problem.baseline.solution) if problem.baseline else None


def _share(fraction: float) -> str:
    return "under 0.1%" if 0 < fraction < 0.001 else f"{fraction:.1%}".replace(".0%", "%")

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from altgraph.cli.common import NO_SCHEDULE, Effort, ProgressLines, parse_limits, print_json
from altgraph.cli.solve import Situation
from altgraph.errors import InputError

if TYPE_CHECKING:
    from altgraph.tradeoffs import Comparison


@dataclass(frozen=True)
class Comparing(Effort):
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For all solves together.")] = 15


@dataclass(frozen=True)
class Outputs:
    output: Annotated[
        Path | None, Option("-o", "--output", help="Save the table: .csv, .json or .xlsx.")
    ] = None
    report: Annotated[Path | None, Option(metavar="FILE.html", help="Write a report.")] = None
    chart: Annotated[Path | None, Option(help="Draw the gaps as .svg or .png.")] = None

    def check(self, inputs: list[Path | str]) -> None:
        from altgraph.files import check_output
        from altgraph.result import SCHEDULE_SUFFIXES

        wanted = (self.output, SCHEDULE_SUFFIXES), (self.report, (".html",))
        for path, suffixes in (*wanted, (self.chart, (".svg", ".png"))):
            if path:
                check_output(path, suffixes, inputs)

    def save(self, comparison: "Comparison") -> None:
        if self.output and (comparison.best or self.output.suffix.lower() == ".json"):
            comparison.save(self.output)
        if self.report:
            comparison.report(self.report)
        if self.chart and comparison.best:
            comparison.plot(self.chart)


def compare(
    source: Annotated[
        str, Argument(metavar="AIRPORT|FILE", help="An airport, or alone a runway file.")
    ],
    effort: Comparing,
    outputs: Outputs,
    situation: Situation,
    traffic: Annotated[list[Path] | None, Argument(help="The airport's tables of flights.")] = None,
    objective: Annotated[
        list[str] | None, Option(help="Compare only this with the others named. Repeatable.")
    ] = None,
    limit: Annotated[
        list[str] | None,
        Option(metavar="INDICATOR=VALUE", help="Keep this in every solve. Repeatable."),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Solve for every objective, and show each solution against every indicator."""
    from altgraph import tradeoffs

    limits = parse_limits(limit)
    if not traffic:
        raise InputError("give the airport's traffic too")
    outputs.check(situation.inputs(source, traffic))
    problem = situation.load(source, traffic)
    comparison = tradeoffs.compare(
        problem, objective, limits=limits, progress=ProgressLines(), **vars(effort)
    )
    try:
        if as_json:
            print_json(comparison.to_dict())
        else:
            print(comparison)
    finally:  # a closed pipe must not cost the user their files
        outputs.save(comparison)
    if not comparison.best:
        raise typer.Exit(NO_SCHEDULE)

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from altgraph.cli.common import Reading, Solving

if TYPE_CHECKING:
    from altgraph.tca import TerminalArea

AirportArgument = Annotated[str, Argument(help="A shipped name, such as fco, or a TOML file.")]
TrafficArgument = Annotated[list[Path], Argument(help="One or more tables of flights.")]


@dataclass(frozen=True)
class Situation(Reading):
    """The options that say what a terminal area's traffic is and what befalls it."""

    threshold: Annotated[
        int, Option(metavar="SECONDS", help="tardy-jobs counts flights later than this.")
    ] = 0
    reroute: Annotated[
        bool,
        Option("--reroute", help="Choose routes freely, from the same entry or to the same exit."),
    ] = False

    def load(self, airport: str, traffic: list[Path]) -> "TerminalArea":
        from altgraph.tca import TerminalArea, load_airport, read_traffic

        layout = load_airport(airport)
        reading = Reading(**{name: getattr(self, name) for name in vars(Reading())})
        flights = read_traffic(traffic[0], layout, reading.options())
        return TerminalArea(layout, flights, self.threshold, reroute=self.reroute)

    def inputs(self, airport: str, traffic: list[Path]) -> list[Path | str]:
        """The files that `load` reads, which no output may replace."""
        return [airport, *traffic]


def solve(
    airport: AirportArgument, traffic: TrafficArgument, solving: Solving, situation: Situation
) -> None:
    """Schedule the flights in a terminal area."""
    solving.run(lambda: situation.load(airport, traffic), situation.inputs(airport, traffic))

"""Terminal control areas: layouts, traffic, and their schedules."""

from altgraph.tca.airport import Airport, load_airport
from altgraph.tca.flights import Flight, Traffic
from altgraph.tca.generate import generate_traffic
from altgraph.tca.openscope import import_openscope
from altgraph.tca.problem import TerminalArea
from altgraph.tca.timetable import read_traffic

__all__ = [
    "Airport",
    "Flight",
    "TerminalArea",
    "Traffic",
    "generate_traffic",
    "import_openscope",
    "load_airport",
    "read_traffic",
]

"""Ground holding in a network of airports."""

from altgraph.ground.bounds import Bounds
from altgraph.ground.capacity import read_capacity
from altgraph.ground.flights import read_flights
from altgraph.ground.generate import generate_network
from altgraph.ground.model import Capacity, Connection, Flight, Timetable
from altgraph.ground.problem import GroundHolding
from altgraph.ground.saving import save_network
from altgraph.ground.schedule import GroundSchedule

__all__ = [
    "Bounds",
    "Capacity",
    "Connection",
    "Flight",
    "GroundHolding",
    "GroundSchedule",
    "Timetable",
    "generate_network",
    "read_capacity",
    "read_flights",
    "save_network",
]

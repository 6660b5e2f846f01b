"""Solvers: a graph and an objective in, a verified outcome out."""

from altgraph.solvers.supervise import Outcome, Progress, Status, solve_graph

__all__ = ["Outcome", "Progress", "Status", "solve_graph"]

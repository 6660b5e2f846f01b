"""How the objectives of one problem pull against each other."""

from altgraph.tradeoffs.comparison import Comparison, compare

__all__ = ["Comparison", "compare"]

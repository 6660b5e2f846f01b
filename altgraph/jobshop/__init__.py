"""Job shops: classic, no-wait and blocking."""

from altgraph.jobshop.problem import JobShop
from altgraph.jobshop.reader import read_jobshop

__all__ = ["JobShop", "read_jobshop"]

"""Batches of layouts, traffic levels, seeds and objectives."""

from altgraph.study.findings import Findings
from altgraph.study.running import run_study

__all__ = ["Findings", "run_study"]

"""The command line: one thin module a command."""

from altgraph.cli.app import main

__all__ = ["main"]

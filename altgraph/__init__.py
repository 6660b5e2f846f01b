"""Alternative-graph job-shop scheduling, made for airports."""

__version__ = "0.1.0"

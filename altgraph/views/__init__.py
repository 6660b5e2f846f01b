"""What people look at: drawn graphs, charts, explanations and reports."""

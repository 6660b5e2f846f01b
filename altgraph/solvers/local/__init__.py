"""Local search: it improves a solution under any objective and limits, and proves nothing."""

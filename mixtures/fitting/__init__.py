"""Regressions, and the jobs that run them."""

"""Finds components by name, builds their records and loads the bundled data."""

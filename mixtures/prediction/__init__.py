"""Picks a model, gathers its inputs, and adds intervals and warnings."""

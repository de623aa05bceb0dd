"""Mixtures of 3 to 10 liquids, built from the answers for their binaries."""

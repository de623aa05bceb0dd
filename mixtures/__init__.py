"""Transport coefficients of liquid mixtures."""

__version__ = "0.2.0"

"""Transport coefficients of liquid mixtures."""

__version__ = "0.4.0"

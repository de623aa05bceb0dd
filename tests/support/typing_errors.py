"""Errors that people make in typing measurements, and the pairs that the tests make them on."""

import numpy as np

from .answers import answer_at
from .importing import import_rows

MEASURED_FRACTIONS = np.array([0.1, 0.25, 0.4, 0.6, 0.75, 0.9])
GRID = np.linspace(0.02, 0.98, 13)
ON_MEASUREMENTS = {"measurement_set_aside", "surprising_measurements"}
# Each takes the true values and says what was typed: the mole fractions, and the values.
ERRORS = {
    "one decimal point": lambda x, values, sign: (x, values * np.where(x == 0.4, 10, 1)),
    "a lone value, ten times too low": lambda x, values, sign: (x[2:3], values[2:3] / 10),
    "a lone value in mm2/h": lambda x, values, sign: (x[2:3], values[2:3] * 3.6),
    "a series in mm2/h": lambda x, values, sign: (x, values * 3.6),
    "a series ten times too high": lambda x, values, sign: (x, values * 10),
    "swapped components": lambda x, values, sign: (1 - x, values * sign),
    "a flipped series": lambda x, values, sign: (x, values * sign),
    "a lone flipped value": lambda x, values, sign: (x[2:3], values[2:3] * sign),
}
CASES = [
    ("D", ("hexadecane", "heptane")),
    ("D", ("methanol", "water")),
    ("D", ("ethylene glycol", "ethanol")),
    ("S_T", ("pentadecane", "nonane")),
    ("S_T", ("toluene", "octane")),
    ("S_T", ("water", "2-propanol")),
    ("D_T", ("tetralin", "dodecane")),
]
NEIGHBOURS = [("toluene", "decane"), ("tetralin", "octane"), ("p-xylene", "hexane")]


def import_with_error(error, quantity, pair, seed=0, truth=None):
    """Imports an answer's values, by default the present ones, with 2 % of noise and a typing error."""
    truth = truth or answer_at(pair, MEASURED_FRACTIONS)
    noise = np.exp(np.random.default_rng(seed).normal(0, 0.02, len(MEASURED_FRACTIONS)))
    sign = 1 if quantity == "D" else -1
    x, values = ERRORS[error](MEASURED_FRACTIONS, getattr(truth, quantity).value * noise, sign)
    import_rows(*pair, zip(x[np.isfinite(values)], values[np.isfinite(values)], strict=True), quantity)

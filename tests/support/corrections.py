"""Invented measurements of D of one pair, which differ from its model by a known factor."""

import numpy as np

from .importing import import_rows
from .queries import predict

PAIR = ("ethanol", "octane")
FIVE_FRACTIONS = (0.1, 0.3, 0.5, 0.7, 0.9)


def result_at(x, quantity="D", pair=PAIR, **options):
    """Returns one result of the answer at the mole fraction `x`."""
    return predict(*pair, x, "mole", **options)[quantity]


def true_over_model(x):
    return 1.1 + 0.35 * np.sin(np.pi * x)


def true_d(x, **options):
    """Returns the D [m2/s] that the tests take as true: the model's, with a bias that depends on `x`."""
    return result_at(x, use_measurements=False, **options)["value"] * true_over_model(x)


def import_five_points(factors=(1, 1, 1, 1, 1), **options):
    """Imports the true D at five compositions, each times its factor, and returns the import."""
    return import_rows(
        *PAIR, [(x, true_d(x) * factor) for x, factor in zip(FIVE_FRACTIONS, factors, strict=True)], **options
    )

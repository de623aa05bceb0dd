"""Fits of the constants of the models for n-alkanes, on every measured pair of n-alkanes."""

import math

from mixtures.catalogue.snapshot import Snapshot
from mixtures.prediction import engine, measurements, registry
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.query.reader import Fields
from mixtures.prediction.thermodiffusion import theories

from .problem import Problem
from .regression import Unknown

# For each model, the unit of each of its constants.
CONSTANTS = {
    "mezquia2012": {"diffusion_constant": "kg m/s2"},
    "mezquia2014": {"soret_scale": "1/K", "soret_curvature": "1"},
    "madariaga2010": {"thermodiffusion_scale": "1"},
    "madariaga2010-linear": {"heavy_solute_constant": "m/s2", "light_solute_constant": "m/s2"},
    "heat-of-transport": {"tau": "1"},
    "mass-inertia": {
        f"{series}_{name}": "1/K" for series in theories.SERIES for name in theories.INERTIA_CONSTANTS
    },
}


def problem(model: str, fields: Fields, snapshot: Snapshot, base: Parameters) -> Problem:
    """Returns the fit of this model's constants, starting from their values in `base`."""
    for name in ("component_1", "component_2", "groups"):
        if fields.raw(name, False):
            fields.refuse(
                name, f"The constants of {model} are fitted on all its mixtures at once. Leave this out."
            )
    fields.finish()
    entry = registry.MODELS[model]
    pairs = [
        engine.without_outliers(points[~points.disputed & (points.value != 0)], base, snapshot)
        for points in measurements.of_all_pairs(snapshot, entry.properties[:1])
        if points.first.is_alkane
        and points.second.is_alkane
        and not entry.refusal(points.mixture(base, snapshot))
    ]
    # δM and δI rise together, so the data alone cannot tell their constants apart.
    prior = 1e-2 if model == "mass-inertia" else math.inf
    unknowns = []
    for name, unit in CONSTANTS[model].items():
        guess = base["constants"][name]
        size = abs(guess)
        lowest = 0.02 * size if name == "tau" else guess - 20 * size
        unknowns.append(Unknown(name, unit, guess, 0.2 * size, lowest, guess + 20 * size, prior))
    return Problem(
        model,
        f"the constants of {model}",
        snapshot,
        base,
        list(filter(len, pairs)),
        unknowns,
        lambda values: {"constants": values},
        is_for_many_mixtures=True,
    )

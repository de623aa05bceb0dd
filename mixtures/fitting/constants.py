"""Fits of the constants of the n-alkane correlations, on every measured pair of n-alkanes."""

from mixtures.catalogue.snapshot import Snapshot
from mixtures.prediction import accuracy, measured, registry
from mixtures.prediction.fields import Fields
from mixtures.prediction.parameters import Parameters

from .problem import Problem
from .regression import Unknown

# By model: each constant and its unit.
CONSTANTS = {
    "mezquia2012": {"diffusion_constant": "kg m/s2"},
    "mezquia2014": {"soret_scale": "1/K", "soret_curvature": "1"},
    "madariaga2010": {"thermodiffusion_scale": "1"},
    "madariaga2010-linear": {"heavy_solute_constant": "m/s2", "light_solute_constant": "m/s2"},
}


def problem(model: str, fields: Fields, snapshot: Snapshot, base: Parameters) -> Problem:
    for name in ("component_1", "component_2", "groups"):
        if fields.raw(name, False):
            fields.refuse(
                name, f"The constants of {model} are fitted on all its mixtures at once. Leave this out."
            )
    fields.finish()
    entry = registry.MODELS[model]
    data = [
        points[~accuracy.is_disputed(points) & (points.value != 0)]
        for points in measured.of_all_pairs(snapshot, entry.properties[:1])
        if not entry.refusal(points.mixture(base, snapshot))
    ]
    unknowns = []
    for name, unit in CONSTANTS[model].items():
        size = abs(guess := base["constants"][name])
        unknowns.append(Unknown(name, unit, guess, 0.2 * size, guess - 20 * size, guess + 20 * size))
    data = [points for points in data if len(points)]
    return Problem(
        model,
        f"the constants of {model}",
        snapshot,
        base,
        data,
        unknowns,
        lambda values: {"constants": values},
        universal=True,
    )

"""The desorption isotherm of polyacrylamide + water, with its glass transition."""

from typing import Any

import numpy as np

from mixtures.physics import polymer
from mixtures.physics.common import Values

from ..diffusion.polymer import ISOTHERM
from ..query.fields import ISOTHERM as ISOTHERM_FIELDS
from ..query.reader import Fields
from ..report import Report
from .plain import evidence

HIGHEST_ACTIVITY = 0.9
DRIEST = 0.95  # polymer volume fraction; the paper's fit fails at very little water
# The paper's errors: of the activity, and between its two samples in the glass's φ and K_g.
_ACTIVITY_ERROR, _GLASS_ERROR, _MODULUS_ERROR = 0.014, 0.02, 0.17


def answer(data: object) -> dict[str, Any]:
    fields = Fields(data, ISOTHERM_FIELDS)
    temperature, points, _ = map(fields.read, ISOTHERM_FIELDS)
    fields.finish()

    glass = polymer.glass_transition(temperature)
    trial = np.linspace(glass.volume_fraction, 0.3, 500)
    wettest = trial[np.argmax(polymer.water_activity(trial, temperature, glass) > HIGHEST_ACTIVITY) - 1]
    phi = np.linspace(wettest, DRIEST, points)
    return {
        "temperature_K": temperature,
        "polymer_volume_fraction": phi.tolist(),
        "water_activity": {
            "value": polymer.water_activity(phi, temperature, glass).tolist(),
            "unit": "1",
            "interval_95": np.transpose(interval(phi, temperature)).tolist(),
            "model": ISOTHERM.key,
            **evidence(Report()),
        },
        "glass_transition": {
            "polymer_volume_fraction": float(glass.volume_fraction),
            "water_activity": float(polymer.water_activity(glass.volume_fraction, temperature, glass)),
            "bulk_modulus_Pa": float(glass.modulus),
        },
    }


def interval(volume_fraction: Values, temperature: Values) -> list[Values]:
    middle, modulus = polymer.glass_transition(temperature)
    glasses = {
        sign: polymer.Glass(middle + sign * _GLASS_ERROR, modulus * (1 - sign * _MODULUS_ERROR))
        for sign in (-1, 1)
    }
    return [
        polymer.water_activity(volume_fraction, temperature, glass) * (1 + sign * _ACTIVITY_ERROR)
        for sign, glass in glasses.items()
    ]

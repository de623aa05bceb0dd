"""A substance as the law of `physics.mobility` sees it."""

from functools import lru_cache

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family
from mixtures.physics.common import ROOM_TEMPERATURE
from mixtures.physics.mobility import Molecule

from . import traits

_USUAL_VOLUME = 1e-4  # m3/mol
_STRONG_ACCEPTORS = ("water", "hydroxyl", "acid", "amide", "S=O or P=O", "amine NH", "tertiary N")
_WEAK_ACCEPTORS = ("ether", "ester", "carbonyl", "nitrile or nitro")
# Judgement: how much each group counts towards a trait.
_GROUPS: dict[str, dict[str, float]] = {
    "donors": {"water": 1, "hydroxyl": 1, "acid": 1, "amide NH": 0.7, "amine NH": 0.3},
    "acceptors": dict.fromkeys(_STRONG_ACCEPTORS, 1.0) | dict.fromkeys(_WEAK_ACCEPTORS, 0.5),
    "acids": {"acid": 1},
    "amines": {"amine NH": 1, "tertiary N": 1},
    "flexibility": {"rotatable bond": 1 / 3},
}
# For a liquid without a structure: the usual molar volume over McGowan's, and the group of its family.
_USUAL_PACKING = 1.25
_GROUP_OF_FAMILY = {Family.ALCOHOL: "hydroxyl", Family.ASSOCIATING: "hydroxyl", Family.ACID: "acid"}
MOST_UNLIKE = 3.0  # about as water and an oil


def has_size(substance: Liquid) -> bool:
    return substance.molar_mass > 0 and (
        "mcgowan_volume" in substance.constants or "density" in substance.curves
    )


@lru_cache(4096)
def of(substance: Liquid) -> Molecule:
    volume = substance.constant("mcgowan_volume") or float(
        substance.molar_mass / substance.curves["density"].function(ROOM_TEMPERATURE) / _USUAL_PACKING
    )
    groups = substance.descriptors or {_GROUP_OF_FAMILY.get(Family(substance.family), ""): 1}
    counts = {
        trait: sum(weight * groups.get(group, 0) for group, weight in weights.items())
        for trait, weights in _GROUPS.items()
    }
    return Molecule(
        volume,
        substance.molar_mass,
        water=groups.get("water", 0),
        donates=_saturated(counts["donors"], half_at=0.5),
        accepts=_saturated(counts["acceptors"], half_at=0.5),
        **{trait: _saturated(count, half_at=volume / _USUAL_VOLUME) for trait, count in counts.items()},
    )


@lru_cache(4096)
def unlikeness(first: Liquid, second: Liquid) -> float:
    """0 for equal molecules, about 1 for a hydrocarbon and another, and `MOST_UNLIKE` if one is unknown."""
    if not traits.are_known(first, second):
        return MOST_UNLIKE
    return min(float(np.linalg.norm(traits.of(first) - traits.of(second))), MOST_UNLIKE)


def _saturated(count: float, half_at: float) -> float:
    """Further groups add less and less."""
    return count / (count + half_at)

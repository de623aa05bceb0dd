"""A molecule as a few numbers, in which its attraction to another one can be fitted."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.common import Array

GROUPS = (
    *("water", "hydroxyl", "acid", "ether", "ester", "carbonyl", "amide", "amide NH", "amine NH", "tertiary N"),
    *("nitrile or nitro", "S=O or P=O", "sulfide", "fluorine", "heavy halogen", "acidic CH"),
    *("aromatic atom", "alkyl carbon", "branch", "ring carbon"),
)
NAMES = ("size", "log P", *GROUPS)
_USUAL_VOLUME = 1e-4  # m3/mol


def are_known(*liquids: Liquid) -> bool:
    return all(one.descriptors and "mcgowan_volume" in one.constants for one in liquids)


def of(liquid: Liquid) -> Array:
    """In the order of `NAMES`: ln V, log P per volume, and the root of each group's count per volume.

    The root makes the first group of a kind count most, and lets it fade along a homologous series.
    """
    volume = liquid.constants["mcgowan_volume"].value / _USUAL_VOLUME
    groups = np.array([liquid.descriptors.get(name, 0) for name in GROUPS])
    return np.r_[np.log(volume), liquid.descriptors["log P"] / volume / 2, np.sqrt(groups / volume) / 2]

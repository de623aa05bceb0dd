"""The odds that two liquids split, by logistic regression. `fit_outside` fits the weights of the terms."""

import math
from collections.abc import Sequence

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family
from mixtures.physics.common import ROOM_TEMPERATURE

from ..pure import chains, molecule
from ..pure.reference_fluids import is_water

SECTION = "miscibility"
WITH_WATER = "with water"
MIXES, DOUBTFUL, SPLITS = range(3)
Terms = dict[str, float]

# The probabilities of a split past which there is a refusal, and a warning. Without water few pairs split,
# so that a small probability already stands out.
_SPLITS = 0.75
_DOUBTFUL, _DOUBTFUL_AGAINST_UNIFAC, _DOUBTFUL_WITH_WATER = 0.13, 0.22, 0.5
# UNIFAC's least thermodynamic factor is slightly negative for many pairs that mix.
_CLEARLY_NEGATIVE = -0.2
_USUAL_VOLUME = 1e-4  # m3/mol
_ACCEPTORS = ("amide", "S=O or P=O")
_AMINES = ("amine NH", "tertiary N")
_HYDROPHILIC = ("water", "hydroxyl", "acid", "ether", "ester", "carbonyl", *_ACCEPTORS, *_AMINES)
# The descriptors that make up each kind of group, and how many of them fill about as much as a small molecule.
_KINDS = {
    "strong dipoles": ((*_ACCEPTORS, "nitrile or nitro"), 1),
    "ethers": (("ether",), 1),
    "fluorine": (("fluorine",), 8),
    "aromatic atoms": (("aromatic atom",), 6),
    "alkyl carbons": (("alkyl carbon",), 6),
}


def always_mix(first: Liquid, second: Liquid) -> bool:
    """Whether a gas mixes with a non-polar liquid is for the equation of state to say."""
    if first is second or (first.family in chains.HYDROCARBONS and second.family in chains.HYDROCARBONS):
        return True
    return chains.are_live((first, second))


def regressions(first: Liquid, second: Liquid, temperature: float, least: Sequence[float]) -> dict[str, Terms]:
    """The terms of each regression that applies, the best first.

    `least` has the least thermodynamic factor by each UNIFAC that covers the pair.
    """
    found = {}
    unifac = {"UNIFAC": sum(map(_nonideality, least)) / len(least)} if least else {}
    if molecule.are_known(first, second):
        if other := _beside_water(first, second):
            # UNIFAC adds nothing to these terms.
            found[WITH_WATER] = _terms_in_water(other)
        else:
            structures = _terms_of_mismatch(first, second, temperature)
            if unifac:
                found["structures and UNIFAC"] = structures | unifac
            found["structures"] = structures
    if unifac:
        found["UNIFAC"] = unifac
    return {name: {"constant": 1.0} | terms for name, terms in found.items()}


def judge(
    first: Liquid, second: Liquid, temperature: float, least: Sequence[float], weights: dict[str, Terms]
) -> tuple[int, float]:
    """MIXES, DOUBTFUL or SPLITS, and the logarithm of the odds of a split."""
    if always_mix(first, second):
        return MIXES, -math.inf
    other = _beside_water(first, second)
    if other and _is_oil(other):
        log_odds = math.inf
    elif found := regressions(first, second, temperature, least):
        name, terms = next(iter(found.items()))
        log_odds = sum(weights[name][term] * value for term, value in terms.items())
    else:
        return MIXES, -math.inf
    # No condensed gas that mixes was among the data, so the structures alone do not refuse one.
    untested = not other and (first.is_gas or second.is_gas)
    return _verdict((1 + math.tanh(log_odds / 2)) / 2, least, bool(other), untested), log_odds


def _verdict(probability: float, least: Sequence[float], with_water: bool, untested: bool) -> int:
    """Where UNIFAC applies, a refusal needs its clear gap, and that gap is always worth a warning."""
    if least and max(least) < _CLEARLY_NEGATIVE:
        return SPLITS if probability > _SPLITS else DOUBTFUL
    if not least and not untested and probability > _SPLITS:
        return SPLITS
    doubtful = _DOUBTFUL_AGAINST_UNIFAC if least and min(least) > 0 else _DOUBTFUL
    return DOUBTFUL if probability > (_DOUBTFUL_WITH_WATER if with_water else doubtful) else MIXES


def _nonideality(least_factor: float) -> float:
    """ln(1 − Γ), which is zero where a pair just splits. Far from there, UNIFAC says no more by saying more."""
    return math.log(min(max(1 - least_factor, 0.5), 3.0))


def _beside_water(first: Liquid, second: Liquid) -> Liquid | None:
    return second if is_water(first) else first if is_water(second) else None


def _is_oil(liquid: Liquid) -> bool:
    """It has no group to bond with water. Log P misjudges the smallest such molecules, such as CO2."""
    inert_gas = liquid.is_gas and liquid.family != Family.ASSOCIATING
    return (liquid.is_nonpolar or inert_gas) and not _count(liquid, *_HYDROPHILIC)


def _terms_in_water(liquid: Liquid) -> Terms:
    """Log P, and whether the molecule has each of the features for which log P misleads."""
    is_aniline = any(group.main_group == "ACNH2" for group in liquid.groups)
    is_flexible = _count(liquid, "rotatable bond")
    features = {
        "basic nitrogen": _count(liquid, *_AMINES) and not is_aniline,
        "amide or sulfoxide": _count(liquid, *_ACCEPTORS),
        "ester": _count(liquid, "ester"),
        "cyclic ester": _count(liquid, "ester") and _count(liquid, "ring carbon") and not is_flexible,
        "glycol ether": _count(liquid, "ether") and _count(liquid, "hydroxyl"),
        "flexible chain": is_flexible,
    }
    return {"log P": liquid.descriptors["log P"]} | {name: float(bool(has)) for name, has in features.items()}


def _terms_of_mismatch(first: Liquid, second: Liquid, temperature: float) -> Terms:
    """As in a regular solution, each squared difference counts in proportion to the size and to 1/T."""
    volume_1, volume_2 = _volume(first), _volume(second)
    # Flory and Huggins's critical point depends on the two volumes through this mean.
    size = 4 / (volume_1**-0.5 + volume_2**-0.5) ** 2
    one, other = _per_volume(first), _per_volume(second)
    return {"size": math.log(size), "ratio of sizes": abs(math.log(volume_1 / volume_2))} | {
        name: (one[name] - other[name]) ** 2 * size * ROOM_TEMPERATURE / temperature for name in one
    }


def _per_volume(liquid: Liquid) -> Terms:
    amounts = {name: _count(liquid, *groups) / usual for name, (groups, usual) in _KINDS.items()}
    amounts["log P"] = liquid.descriptors["log P"] / 2
    return {name: amount / _volume(liquid) for name, amount in amounts.items()}


def _volume(liquid: Liquid) -> float:
    return liquid.constants["mcgowan_volume"].value / _USUAL_VOLUME


def _count(liquid: Liquid, *descriptors: str) -> float:
    return sum(liquid.descriptors.get(name, 0) for name in descriptors)

"""Viscosity and density of a blend, from the answers for its binaries. Its edges are those."""

from itertools import combinations

import numpy as np

from mixtures.physics.common import Array
from mixtures.physics.excess import kohler_weight

from ..query.blend import Blend
from ..report import Estimate, Report
from .binaries import Binaries, by_component, settled, shares
from .pair import MODEL


def predict(quantity: str, blend: Blend, state: Report) -> Estimate:
    """`quantity` is mu or rho. The solvents mix first, and then what is only dissolved goes into them."""
    estimate = Estimate(quantity=quantity, model=MODEL.key, why="It is built from the blend's binaries.")
    estimate.gaps |= state.gaps
    if not blend.solvents or any(map(np.all, state.gaps.values())):
        return settled(estimate, blend)
    binaries, w = Binaries(quantity, blend), by_component(blend.w, blend)
    for i, j in blend.edges:
        estimate.absorb(binaries.notes_in_the_middle(i, j, w[i] + w[j] > 1e-50))
    # Mole fractions for the viscosity, and mass fractions for the density.
    amounts = by_component(blend.x, blend) if quantity == "mu" else w
    pure, pure_spread = (_pure(table, amounts, blend) for table in (binaries.end, binaries.end_spread))
    solvent = shares(amounts[blend.solvents])
    excess, excess_variance = _excess(quantity, binaries, amounts, blend)
    dissolved, dissolved_variance = _dissolved(binaries, solvent, blend)
    estimate.value = np.exp(_ideal(quantity, pure, solvent) + excess + dissolved)
    estimate.add_scatter(
        np.sqrt((solvent * pure_spread).sum(axis=0) ** 2 + excess_variance + dissolved_variance)
    )
    return settled(estimate, blend)


def ideal_viscosity(blend: Blend) -> Array:
    x = by_component(blend.x, blend)
    return np.exp(_ideal("mu", _pure(Binaries("mu", blend).end, x, blend), shares(x[blend.solvents])))


def _pure(ends: Array, amounts: Array, blend: Blend) -> Array:
    """A row for each solvent. Each of its binaries has its own corrected value, so they are averaged."""
    others = ([j for j in range(len(amounts)) if j != i] for i in blend.solvents)
    return np.array(
        [
            (shares(amounts[rest]) * ends[i, rest]).sum(axis=0)
            for i, rest in zip(blend.solvents, others, strict=True)
        ]
    )


def _ideal(quantity: str, logarithms: Array, fractions: Array) -> Array:
    """ln μ is linear in the mole fractions, and volumes add."""
    if quantity == "mu":
        return (fractions * logarithms).sum(axis=0)
    return -np.log((fractions * np.exp(-logarithms)).sum(axis=0))


def _excess(quantity: str, binaries: Binaries, amounts: Array, blend: Blend) -> Array:
    """Over ideal mixing of the solvents, by Kohler's rule: its logarithm and its variance."""
    x, found = shares(by_component(blend.x, blend)[blend.solvents]), np.zeros((2, amounts.shape[1]))
    solvents = [blend.liquids[i] for i in blend.solvents]
    sizes = np.array([one.constant("mcgowan_volume") or one.molar_mass / 1e3 for one in solvents])
    for (a, i), (b, j) in combinations(enumerate(blend.solvents), 2):
        weight, ratio, ends = kohler_weight(x.T, sizes, a, b), shares(amounts[[i, j]]), ([i, j], [j, i])
        own_variance = binaries.middle_spread[i, j] ** 2 - (ratio * binaries.end_spread[ends]).sum(axis=0) ** 2
        found[0] += weight * (binaries.middle[i, j] - _ideal(quantity, binaries.end[ends], ratio))
        found[1] += weight**2 * own_variance.clip(0)
    return found


def _dissolved(binaries: Binaries, solvent: Array, blend: Blend) -> Array:
    """The same of the solids and permanent gases. Each acts as it does on the solvents, on average."""
    found = np.zeros((2, solvent.shape[1]))
    for solute in set(range(len(blend.liquids))) - set(blend.solvents):
        effect = (binaries.middle - binaries.end)[blend.solvents, solute]
        variance = (binaries.middle_spread**2 - binaries.end_spread**2)[blend.solvents, solute].clip(0)
        found += (solvent * np.array([effect, variance])).sum(axis=1)
    return found

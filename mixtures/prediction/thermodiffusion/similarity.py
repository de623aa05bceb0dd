"""A liquid's thermophobicity before any of its pairs is measured, and how far alike liquids share theirs.

It starts from the n-alkane of the same molar mass. Rings, branches and deuterium each add to that.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mixtures import data
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import alkanes
from mixtures.physics.common import ROOM_TEMPERATURE, Array

from ..parameters import Parameters

PER_RING, RING_WIDTH = "soret_per_ring", "thermophobicity, ring"  # their names in a parameter set
_DECANE = next(
    row for row in data.rows("pure") if (row["component"], row["source"]) == ("decane", "madariaga2010")
)
_MASS, _DENSITY = float(_DECANE["M_kg_mol"]), float(_DECANE["rho"])
# Deuterating cyclohexane adds 14.3 % to its mass and 0.99e-3/K to its number: doi 10.1063/1.1948368.
_PER_ADDED_MASS, _NEUTRON = 0.99e-3 / 0.143, 1.006e-3  # 1/K; kg/mol
# Judgement, since no measured liquid has much of them: the half-widths [1/K] for a molecule that is all
# saturated rings, all branches, or all atoms other than those of alkanes and arenes.
_SATURATED_RINGS, _BRANCHES, _OTHER_ATOMS = 4e-3, 12e-3, 11e-3
# Judgement: the differences in a share of the atoms, and in ln M, over which two liquids cease to be alike.
_SHARE_SCALE, _MASS_SCALE = 0.35, 0.7
# Judgement: what isomers do not share, as a part of their half-width and in 1/K.
_OWN_PART, _OWN_LEAST = 0.3, 0.5e-3
# Judgement: plain additivity misses two n-alkanes by about this share, chain by chain.
_CHAIN_HALF_WIDTH, _CHAIN_SCALE = 0.2, 0.03


class Makeup(NamedTuple):
    """Shares of the atoms other than hydrogen."""

    aromatic: float
    saturated_ring: float
    branch: float
    other: float


def mean(liquid: Liquid, parameters: Parameters, snapshot: Snapshot) -> float:
    """Branching moves a heptane towards the cold (Polyakov et al., J. Phys. Chem. B 110, 26215 (2006)).

    By how much is not known to us, so it gets half of its half-width.
    """
    of_rings = parameters["constants"][PER_RING] * liquid.descriptors.get("ring", 0)
    of_isotopes = _PER_ADDED_MASS * (liquid.molar_mass / _plain_mass(liquid) - 1)
    return of_chain(liquid, snapshot) + of_rings + of_isotopes + _BRANCHES * makeup(liquid).branch / 2


def covariance(liquids: Sequence[Liquid], parameters: Parameters, snapshot: Snapshot) -> Array:
    """In squared half-widths. What is learnt of one liquid carries over to another by this."""
    shares, masses = np.array([makeup(one) for one in liquids]), np.log([[_plain_mass(one)] for one in liquids])
    widths = np.array([_half_width(one, parameters) for one in liquids])
    of_structure = np.outer(widths, widths) * _likeness(
        np.hstack([shares / _SHARE_SCALE, masses / _MASS_SCALE])
    )
    chains = _CHAIN_HALF_WIDTH * np.array([abs(of_chain(one, snapshot)) for one in liquids]) + 1e-6
    of_chains = np.outer(chains, chains) * _likeness(masses / _CHAIN_SCALE)
    # The first block of an InChIKey is the same for isotopologues, and differs between isomers.
    skeletons = np.array([one.inchikey[:14] or one.key for one in liquids])
    own = np.hypot(_OWN_PART * widths, _OWN_LEAST) * (widths > 0)
    return of_structure + of_chains + np.outer(own, own) * (skeletons[:, None] == skeletons)


def of_chain(liquid: Liquid, snapshot: Snapshot) -> float:
    """The number of the n-alkane that is as heavy."""
    if liquid.is_alkane:
        return _against_decane(liquid)

    def series() -> Array:
        return np.array(
            [
                (one.molar_mass, _against_decane(one))
                for one in snapshot.alkanes
                if not one.is_solute and "density" in one.curves
            ]
        ).T

    masses, numbers = snapshot.remember("thermophobicity of chains", series)
    return float(np.interp(_plain_mass(liquid), masses, numbers))


def makeup(liquid: Liquid) -> Makeup:
    if liquid.is_alkane or not liquid.descriptors:
        return Makeup(0.0, 0.0, 0.0, float(not liquid.is_alkane))
    aromatic, alkyl, ring, branch = (
        liquid.descriptors.get(name, 0) for name in ("aromatic atom", "alkyl carbon", "ring carbon", "branch")
    )
    skeleton = re.sub(r"\[\d*H\]|H", "", liquid.smiles)
    atoms = max(len(re.findall(r"Cl|Br|Si|[A-Za-z]", skeleton)), 1)
    in_chains = 0 if ring else branch  # where rings meet is no branch
    return Makeup(aromatic / atoms, ring / atoms, in_chains / atoms, max(atoms - aromatic - alkyl, 0) / atoms)


def _against_decane(chain: Liquid) -> float:
    """S_T by mezquia2014 as printed, with volumes that add."""
    volume = chain.molar_mass / chain.curves["density"].function(ROOM_TEMPERATURE) + _MASS / _DENSITY
    return float(alkanes.mezquia2014(0.5, chain.molar_mass, _MASS, (chain.molar_mass + _MASS) / volume, 0.0))


def _plain_mass(liquid: Liquid) -> float:
    return liquid.molar_mass - _NEUTRON * liquid.smiles.count("[2H]")


def _half_width(liquid: Liquid, parameters: Parameters) -> float:
    """Of what the structure adds. It is zero for an n-alkane."""
    shares, rings = makeup(liquid), liquid.descriptors.get("ring", 0)
    untested = (
        _SATURATED_RINGS * shares.saturated_ring + _BRANCHES * shares.branch + _OTHER_ATOMS * shares.other**0.5
    )
    return parameters["intervals"][RING_WIDTH] * rings**0.5 + untested


def _likeness(coordinates: Array) -> Array:
    """1 for equal rows, and falling as a bell curve of their distance."""
    return np.exp(-0.5 * ((coordinates[:, None] - coordinates) ** 2).sum(axis=-1))

"""Mixflux's law for one molecule in a pure solvent, with its interval and its warnings."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import mobility
from mixtures.physics.common import Values

from ..mixture import Mixture
from ..parameters import Parameters
from ..pure import molecule, traits
from ..pure.reference_fluids import is_water
from ..report import Estimate

NAME = "Mixflux's law for a dilute molecule"
WEIGHTS = "dilute law"  # their key in a parameter set
EQUATION = r"\frac{D^0 \mu}{T} = 10^{-15} \, \text{N/K} \times \exp \sum_n c_n t_n"
CITATION = "Fitted by Mixflux on NIST's ThermoML archive, doi 10.18434/mds2-2422"
# The classes that have an interval of their own.
SELF, IN_DENSE_GAS, GAS, IN_WATER, IN_ORGANICS = KINDS = (
    "self-diffusion by the law",
    "dilute in a dense gas",
    "dilute gas",
    "dilute in water",
    "dilute in an organic liquid",
)
# Pa s. Few solutes were measured in a thicker solvent. Judgement: what each factor of e beyond adds.
THICKEST_TESTED, _PER_LN_VISCOSITY = 0.03, 0.15


def value(solute: Liquid, solvent: Liquid, mixture: Mixture, viscosity: Values, density: Values) -> Values:
    pair, weights = (molecule.of(solute), molecule.of(solvent)), mixture.parameters["weights"][WEIGHTS]
    return mobility.in_solvent(*pair, mixture.temperature, viscosity, density, weights)


def estimate(
    solute: Liquid, solvent: Liquid, mixture: Mixture, viscosity: Estimate, density: Values
) -> Estimate:
    """`mixture` gives the temperature and the parameters. The viscosity and the density are the solvent's."""
    found = Estimate(quantity="D", why=NAME, value=value(solute, solvent, mixture, viscosity.value, density))
    # D is about as uncertain as the viscosity, on top of the law's own half-width.
    found.uncertainty = viscosity.uncertainty.with_independent(half_width(solute, solvent, mixture.parameters))
    if solute is not solvent:
        message = f"The law for a dilute molecule is hardly tested in a solvent as viscous as {solvent.name}."
        found.warn("outside_model_range", message, viscosity.value > THICKEST_TESTED)
        found.widen(_PER_LN_VISCOSITY * np.log(np.maximum(viscosity.value / THICKEST_TESTED, 1.0)))
    for one in (solute, solvent):
        if not traits.are_known(one):
            message = f"The structure of {one.name} is unknown, so its size is taken from its density."
            found.warn("estimated_input", message)
    return found


def half_width(solute: Liquid, solvent: Liquid, parameters: Parameters) -> float:
    """In ln D. The class's width is that for two alike molecules, and it doubles for the most unlike ones."""
    growth = 1 + molecule.unlikeness(solute, solvent) / molecule.MOST_UNLIKE
    return parameters["intervals"][kind(solute, solvent)] * growth


def kind(solute: Liquid, solvent: Liquid) -> str:
    if solute is solvent:
        return SELF
    if solvent.is_gas:
        return IN_DENSE_GAS
    if solute.is_gas or (is_water(solute) and solvent.is_nonpolar):
        return GAS
    return IN_WATER if is_water(solvent) else IN_ORGANICS

"""Mixflux's correlation for the tracer diffusivity of one molecule in a pure solvent, with its interval."""

import math

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import mobility
from mixtures.physics.common import Values

from ..elementwise import anywhere, at_least, exp, log
from ..mixture import Mixture, built_once
from ..parameters import Parameters
from ..pure import PureSubstance, molecule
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


class Tracer:
    """For one solute in one solvent the correlation comes down to D = c T μ^a ρ^b."""

    def __init__(self, solute: Liquid, solvent: Liquid, parameters: Parameters) -> None:
        molecules, weights = (molecule.of(solute), molecule.of(solvent)), parameters["weights"][WEIGHTS]
        at_one, thicker, denser = (
            math.log(mobility.in_solvent(*molecules, 1.0, viscosity, density, weights))
            for viscosity, density in ((1.0, 1.0), (math.e, 1.0), (1.0, math.e))
        )
        self._log_factor, self._viscosity_power, self._density_power = at_one, thicker - at_one, denser - at_one
        self._solute, self._solvent, self._half_width = solute, solvent, half_width(solute, solvent, parameters)
        self._warnings: dict[tuple[str, str], Values] = {
            (
                "estimated_input",
                f"The structure of {one.name} is unknown, so its size is taken from its density.",
            ): True
            for one in (solute, solvent)
            if not molecule.are_known(one)
        }

    def value(self, temperature: Values, viscosity: Values, density: Values) -> Values:
        """The viscosity and the density are the solvent's."""
        logarithm = self._viscosity_power * log(viscosity) + self._density_power * log(density)
        return temperature * exp(self._log_factor + logarithm)

    def estimate(self, temperature: Values, viscosity: Estimate, density: Values) -> Estimate:
        found = Estimate(
            {}, self._warnings.copy(), why=NAME, value=self.value(temperature, viscosity.value, density)
        )
        # D is about as uncertain as the viscosity, on top of the correlation's own half-width.
        found.uncertainty = viscosity.uncertainty.with_independent(self._half_width)
        if self._solute is not self._solvent and anywhere(is_thick := viscosity.value > THICKEST_TESTED):
            name = self._solvent.name
            message = f"The law for a dilute molecule is hardly tested in a solvent as viscous as {name}."
            found.warn("outside_model_range", message, is_thick)
            found.widen(_PER_LN_VISCOSITY * log(at_least(viscosity.value / THICKEST_TESTED, 1.0)))
        return found


@built_once
def of(mixture: Mixture, solute: Liquid, solvent: Liquid) -> Tracer:
    return Tracer(solute, solvent, mixture.parameters)


@built_once
def in_substance(solvent: PureSubstance, solute: Liquid) -> Tracer:
    return Tracer(solute, solvent.liquid, solvent.mixture.parameters)


def viscosity_power(solute: Liquid, solvent: Liquid, parameters: Parameters) -> float:
    """d ln D/d ln μ."""
    return -mobility.viscosity_power(molecule.of(solute), molecule.of(solvent), parameters["weights"][WEIGHTS])


def half_width(solute: Liquid, solvent: Liquid, parameters: Parameters) -> float:
    """In ln D. The class's width is that for two alike molecules, and it doubles for the most unlike ones."""
    growth = 1 + molecule.dissimilarity(solute, solvent) / molecule.MOST_DISSIMILAR
    return parameters["intervals"][kind(solute, solvent)] * growth


def kind(solute: Liquid, solvent: Liquid) -> str:
    if solute is solvent:
        return SELF
    if solvent.is_gas:
        return IN_DENSE_GAS
    if solute.is_gas or (is_water(solute) and solvent.is_nonpolar):
        return GAS
    return IN_WATER if is_water(solvent) else IN_ORGANICS

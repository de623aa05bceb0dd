"""Whether what is dissolved stays a molecule, and how much of it there may be for there to be an answer."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import composition
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from .. import measurements
from ..diffusion import pair as diffusion
from ..elementwise import anywhere
from ..mixture import Mixture, built_once
from ..properties import AtRest, pair_fits
from ..properties import pair as at_rest
from ..pure import liquid_range
from ..pure.compression import AMBIENT
from ..pure.reference_fluids import CARBON_DIOXIDE, is_water
from ..report import Report

# Judgement: the mole fraction of a gas in water and in other solvents, and the mass fraction of a solid.
_GAS_IN_WATER, _GAS, _SOLID = 0.03, 0.5, 0.3
_IN_DENSE_GAS = 0.1  # by mass
_TRACE = 1e-4
_STRONG_ACIDS = {
    *("7647-01-0", "10035-10-6", "10034-85-2"),  # HCl, HBr, HI
    *("7664-93-9", "7697-37-2", "7601-90-3"),  # sulfuric, nitric, perchloric
    *("75-75-2", "1493-13-6", "98-11-3", "104-15-4"),  # sulfonic
    *("76-05-1", "76-03-9"),  # trifluoroacetic, trichloroacetic
}
_ACID_GASES = {CARBON_DIOXIDE, "7783-06-4", "7446-09-5"}  # with H2S and SO2
_AMINES = ("amine NH", "tertiary N")


def check(mixture: AtRest, report: Report) -> None:
    liquid = list(map(np.bool, mixture.are_liquid))
    _check_carbon_dioxide(mixture, liquid, report)
    report.withhold(
        f"Neither of {mixture.name} is a liquid at this state, so there is no solvent.",
        ~(liquid[0] | liquid[1]),
    )
    for index, solute in enumerate(mixture.liquids):
        if not anywhere(~liquid[index]):
            continue
        basis, most = highest_fraction(mixture, index)
        x, share = (_own(index, one) for one in (mixture.x, mixture.x if basis == "mole" else mixture.w))
        state = f"Here {solute.name} is {liquid_range.state_of(solute)}"
        reason = (
            f"{state}, and the evidence for its solutions reaches only to a {basis} fraction of {most:.2g}. "
            f"For the dilute limit, give fraction_1={index}."
        )
        report.withhold(reason, ~liquid[index] & (share > most + 1e-9))
        message = f"{state}, and whether this much dissolves is not checked."
        report.warn(_excess_warning(solute), message, ~liquid[index] & (x > _TRACE))


def _excess_warning(solute: Liquid) -> str:
    """The code for what happens to more of it than dissolves."""
    if solute.is_gas:
        return "may_boil"
    frozen = solute.is_solute or (solute.constant("melting_point") or 0) > ROOM_TEMPERATURE
    return "may_solidify" if frozen else "two_liquid_phases"


def _check_carbon_dioxide(mixture: Mixture, liquid: list[Values], report: Report) -> None:
    """Says why it is no solvent, where it is compressed and was evidently meant as one."""
    for index, co2 in enumerate(mixture.liquids):
        if co2.cas == CARBON_DIOXIDE:
            meant = ((_own(index, mixture.x) > 0.5) | ~liquid[1 - index]) & (mixture.pressure > AMBIENT)
            for reason, where in liquid_range.why_not_liquid(
                co2, mixture.temperature, mixture.pressure
            ).items():
                report.withhold(reason, where & meant)


def check_ions(mixture: Mixture, report: Report) -> None:
    """As a molecule, HCl in water would be given little more than half its D."""
    for acid, other in (mixture.liquids, mixture.liquids[::-1]):
        if acid.cas in _STRONG_ACIDS and is_water(other) and not len(_accepted("D", mixture)):
            report.withhold(f"In water {acid.name} splits into ions, and Mixflux has no model of electrolytes.")
        if (
            acid.cas in _ACID_GASES
            and not other.is_solute
            and any(other.descriptors.get(group) for group in _AMINES)
        ):
            message = f"{acid.name.capitalize()} reacts with amines. The values are for as long as it has not."
            report.warn("outside_model_range", message)


@built_once
def highest_fraction(mixture: Mixture, index: int) -> tuple[str, float]:
    """The basis and the fraction of the solute up to which there is a value.

    Measurements of D or of the viscosity extend it, and so do those that NIST has for the pair.
    """
    solute, solvent = mixture.liquids[index], mixture.liquids[1 - index]
    if solvent.is_gas and not solute.is_gas:
        return "mass", _IN_DENSE_GAS
    basis, most = ("mole", _GAS_IN_WATER if is_water(solvent) else _GAS) if solute.is_gas else ("mass", _SOLID)
    measured = [_accepted(quantity, mixture).fraction(basis) for quantity in ("D", "mu")]
    if fit := pair_fits.find("viscosity", *mixture.liquids):
        x = np.array(fit.mole_fractions)
        measured.append(x if basis == "mole" else composition.mass_fraction(x, *mixture.molar_masses))
    return basis, float(_own(index, np.concatenate(measured)).max(initial=most))


def _own(index: int, fraction_1: Values) -> Values:
    return 1 - fraction_1 if index else fraction_1


def _accepted(quantity: str, mixture: Mixture) -> measurements.Points:
    step = diffusion if quantity == "D" else at_rest
    return step.accepted(measurements.usable(mixture, quantity), mixture)

"""Measures of composition other than fractions, as mass fractions."""

from collections.abc import Mapping, Sequence

from mixtures.catalogue.liquid import Liquid

# These are per volume of the solution. The others are per mass or per amount of the solvent.
BY_VOLUME = {"molarity", "mass concentration"}


def mass_fractions(
    measure: str, amounts: Mapping[int, float], liquids: Sequence[Liquid], temperature: float
) -> list[float]:
    """Gives the mass fraction of each liquid at a temperature [K]. Raises ValueError.

    `amounts` has a number for the id of each liquid but the solvent. By `measure`, that is a "molality"
    [mol/kg], a "mass ratio", an "amount ratio", a "molarity" [mol/L] or a "mass concentration" [kg/m3].
    """
    solvents = [liquid for liquid in liquids if liquid.id not in amounts]
    if len(solvents) != 1 or len(amounts) != len(liquids) - 1:
        raise ValueError(f"a {measure} needs one solvent, and a number for each other component")
    if min(amounts.values(), default=0) < 0:
        raise ValueError(f"a {measure} cannot be negative")
    (solvent,) = solvents
    solutes = [liquid for liquid in liquids if liquid is not solvent]
    # The masses [kg] go with 1 kg of the solvent, or else with 1 m3 of the solution.
    masses = {solute.id: _mass(amounts[solute.id], measure, solute, solvent) for solute in solutes}
    if measure in BY_VOLUME and any(masses.values()):
        # The volumes are taken to add.
        solutes_volume = sum(masses[solute.id] / _density(solute, temperature) for solute in solutes)
        masses[solvent.id] = _density(solvent, temperature) * max(1 - solutes_volume, 0)
    else:
        masses[solvent.id] = 1.0
    return [masses[liquid.id] / sum(masses.values()) for liquid in liquids]


def _mass(amount: float, measure: str, solute: Liquid, solvent: Liquid) -> float:
    """Gives the solute's mass [kg] for this amount of the measure."""
    if measure == "amount ratio":
        return amount * solute.molar_mass / solvent.molar_mass
    if measure == "molarity":
        return amount * (1000 * solute.molar_mass)
    return amount * solute.molar_mass if measure == "molality" else amount


def _density(substance: Liquid, temperature: float) -> float:
    """Gives the density [kg/m3] in solution. A dissolved solid or gas takes up about its McGowan volume."""
    if not substance.is_solute and (curve := substance.curves.get("density")):
        return float(curve.function(temperature))
    if not (volume := substance.constant("mcgowan_volume")):
        raise ValueError("a concentration cannot be converted without the density of the solution")
    return substance.molar_mass / volume

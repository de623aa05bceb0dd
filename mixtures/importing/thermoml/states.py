"""Works out the temperature, pressure and composition of one point from its variables and constraints."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.common import ATMOSPHERE

from .. import composition

# ThermoML's names of conditions, in lower case.
_TEMPERATURE = "temperature, k"
_PRESSURE = "pressure, kpa"
_BASIS_OF_FRACTION = {"mole fraction": "mole", "mass fraction": "mass", "volume fraction": "volume"}
_OTHER_MEASURES = {
    "molality, mol/kg": "molality",
    "amount concentration (molarity), mol/dm3": "molarity",
    "ratio of mass of solute to volume of solution, kg/m3": "mass concentration",
    "mass ratio of solute to solvent": "mass ratio",
    "amount ratio of solute to solvent": "amount ratio",
}
_SOLVENT_FRACTIONS = {f"solvent: {name}" for name in _BASIS_OF_FRACTION}
UNDERSTOOD = {_TEMPERATURE, _PRESSURE, *_BASIS_OF_FRACTION, *_OTHER_MEASURES, *_SOLVENT_FRACTIONS}
# How far rounding may take a sum of fractions from 1.
_ROUNDING = Decimal("0.005")
_INCOMPLETE = "values whose composition is not given in full, or not in one measure"

Liquids = Mapping[Element | None, Liquid]  # by their Compound elements


class Skip(Exception):
    """Leaves a value out. The message gives the reason, in words that can follow "Skipped"."""


class Condition(NamedTuple):
    """What a variable or a constraint fixes, such as the mole fraction of one compound in the liquid."""

    name: str
    compound: Element | None
    phase: str


class Sample(NamedTuple):
    """The state at which a value was measured."""

    temperature: float  # K
    pressure: float | None  # Pa
    liquids: list[Liquid]
    fractions: list[float]
    basis: str
    # What was converted or assumed.
    note: str = ""

    @property
    def pressure_or_ambient(self) -> float:
        return self.pressure or ATMOSPHERE

    @property
    def mole_fractions(self) -> list[float]:
        """Returns the mole fractions. Volume fractions are converted as if they were by mass."""
        amounts = [
            fraction if self.basis == "mole" else fraction / liquid.molar_mass
            for liquid, fraction in zip(self.liquids, self.fractions, strict=True)
        ]
        return [amount / sum(amounts) for amount in amounts]

    def with_trace_of(self, solute: Liquid, note: str) -> "Sample":
        """Returns this sample of two components with the solute at infinite dilution."""
        return self._replace(fractions=[float(liquid is not solute) for liquid in self.liquids], note=note)


def composition_in(conditions: Mapping[Condition, Decimal]) -> dict[Condition, Decimal]:
    """Returns the conditions other than the temperature and the pressure."""
    return {
        condition: number
        for condition, number in conditions.items()
        if condition.name not in {_TEMPERATURE, _PRESSURE}
    }


def temperature_and_pressure(conditions: Mapping[Condition, Decimal]) -> tuple[float, float | None]:
    """Returns the temperature [K] and the pressure [Pa], if stated. Raises Skip without a temperature."""
    numbers = {condition.name: number for condition, number in conditions.items()}
    if _TEMPERATURE not in numbers:
        raise Skip("values without a temperature")
    pressure = float(numbers[_PRESSURE] * 1000) if _PRESSURE in numbers else None
    return float(numbers[_TEMPERATURE]), pressure


def sample(conditions: Mapping[Condition, Decimal], liquids: Liquids, phase: str) -> Sample:
    """Returns the state of one phase at a point. Raises Skip unless the conditions fix its composition."""
    temperature, pressure = temperature_and_pressure(conditions)
    in_any_phase = composition_in(conditions)
    in_phase = {
        condition: number for condition, number in in_any_phase.items() if condition.phase in {"", phase}
    }
    if len(in_phase) < min(len(in_any_phase), len(liquids) - 1):
        raise Skip("values whose composition is that of another phase, such as the vapour")
    amounts = {}
    solvent_fractions = {}
    measures = set()
    for condition, number in in_phase.items():
        if condition.name in _SOLVENT_FRACTIONS:
            solvent_fractions[condition.compound] = number
        else:
            amounts[condition.compound] = number
            measures.add(condition.name)
    if solvent_fractions:
        absent = _absent_solvent(solvent_fractions, liquids.keys() - amounts.keys())
        liquids = {compound: liquid for compound, liquid in liquids.items() if compound is not absent}
    if len(liquids.keys() - amounts.keys()) > 1 or len(measures) > 1 or not amounts.keys() <= liquids.keys():
        raise Skip(_INCOMPLETE)
    measure = min(measures, default="mass fraction")  # a pure liquid needs none
    if basis := _BASIS_OF_FRACTION.get(measure):
        return Sample(temperature, pressure, list(liquids.values()), _all_fractions(amounts, liquids), basis)
    measure = _OTHER_MEASURES[measure]
    fractions = _mass_fractions(measure, amounts, liquids, temperature)
    assumption = ", with volumes that add" if measure in composition.BY_VOLUME else ""
    note = f"Converted from a {measure}{assumption}."
    return Sample(temperature, pressure, list(liquids.values()), fractions, "mass", note)


def _absent_solvent(fractions: dict[Element | None, Decimal], solvents: set[Element | None]) -> Element | None:
    """Returns which of two solvents is absent at an end of a series in their blend. Raises Skip elsewhere."""
    if len(solvents) != 2 or len(fractions) != 1 or not fractions.keys() <= solvents:
        raise Skip(_INCOMPLETE)
    ((solvent, fraction),) = fractions.items()
    if fraction not in (0, 1):
        raise Skip("values in a mixed solvent")
    return (solvents - {solvent}).pop() if fraction else solvent


def _all_fractions(fractions: dict[Element | None, Decimal], liquids: Liquids) -> list[float]:
    """Returns the fraction of each liquid. The one that the file leaves out makes up the rest."""
    rest = 1 - sum(fractions.values(), Decimal(0))
    if len(fractions) == len(liquids) and abs(rest) > _ROUNDING:
        raise Skip("values whose fractions do not add up to 1")
    return [float(fractions.get(compound, rest)) for compound in liquids]


def _mass_fractions(
    measure: str, amounts: dict[Element | None, Decimal], liquids: Liquids, temperature: float
) -> list[float]:
    """Returns the mass fraction of each liquid, from the solutes' molalities, concentrations or ratios."""
    amounts_by_id = {liquids[compound].id: float(amount) for compound, amount in amounts.items()}
    try:
        return composition.mass_fractions(measure, amounts_by_id, list(liquids.values()), temperature)
    except ValueError as error:
        raise Skip(f"values because {error}") from None

"""The values of one ThermoML file that constants are fitted on, as the importer's reader sees them.

The fits also need what the database does not store: two liquid phases, mixtures with a dense gas and their
bubble pressures, and a dilute solute in two solvents.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.importing import thermoml
from mixtures.importing.reading import Options, Reading
from mixtures.importing.thermoml import methods, states
from mixtures.importing.thermoml.compounds import Compounds
from mixtures.importing.thermoml.data_set import PROPERTIES, DataSet
from mixtures.importing.thermoml.document import number_at, parse, text_at
from mixtures.importing.thermoml.states import Condition, Sample, Skip
from mixtures.models.measurements import TRUSTED_KINDS
from mixtures.physics.common import ATMOSPHERE
from mixtures.prediction.mixture import DILUTE
from mixtures.prediction.pure import chains
from mixtures.quantities import AT_REST

# Beside the importer's own properties. In a mixed solvent the solute comes last, with a fraction of 0.
SPLIT = "two liquid phases"
IN_TWO_SOLVENTS = "D in two solvents"
WITH_GAS = {"rho": "rho with a gas", "mu": "mu with a gas", "p_bubble": "p_bubble with a gas"}
# ThermoML's own words, in lower case.
_VAPOUR_PRESSURE = "vapor or sublimation pressure, kpa"
_CLOUD_POINT = "liquid-liquid equilibrium temperature, k"
_DENSE = ("liquid", "fluid (supercritical or subcritical phases)")
_SOLVENT_PREFIX = "solvent: "


class Value(NamedTuple):
    property: str
    liquids: Sequence[Liquid]
    mole_fractions: Sequence[float]
    temperature: float  # K
    pressure: float  # Pa
    value: float  # in SI units


class Paper(NamedTuple):
    doi: str
    authors: list[str]
    values: list[Value]
    names: dict[str, str]  # NIST's, by SMILES


def read(content: bytes, snapshot: Snapshot) -> Paper:
    """Returns the paper in one ThermoML file, with every value of it that a fit may use."""
    reading = Reading()
    root = parse(content, "", [])
    thermoml.read_tree(root, Options(), snapshot, reading)
    values = list(_importable_values(reading, snapshot))
    compounds = Compounds(root, snapshot, Reading())
    for block in root.findall("PureOrMixtureData"):
        if len(block.findall("Component")) in (2, 3):
            with suppress(LookupError):  # of a compound that no model covers
                values += _other_values(DataSet(block, compounds, "", Options(), Reading()))
    authors = [_surname_and_initial(author.text or "") for author in root.findall("Citation/sAuthor")]
    return Paper(text_at(root, "Citation/sDOI").lower(), authors, values, dict(_names(root, compounds)))


def _names(root: Element, compounds: Compounds) -> Iterator[tuple[str, str]]:
    """Yields the SMILES and NIST's name of each compound that Mixflux can identify."""
    for compound in root.findall("Compound"):
        with suppress(LookupError):
            yield compounds.identity(compound).liquid.smiles, text_at(compound, "sCommonName")


def _surname_and_initial(author: str) -> str:
    surname, _, first_names = re.sub(r"\[.*", "", author).partition(",")
    return f"{surname.strip()} {first_names.strip()[:1]}".lower()


def _importable_values(reading: Reading, snapshot: Snapshot) -> Iterator[Value]:
    """Yields the values that an import would store and trust."""
    for row in reading.rows:
        if row.kind in TRUSTED_KINDS and row.basis != "volume":
            liquids = reading.liquids_of(row, snapshot)
            fractions = [row.fraction_1, row.fraction_2 or 0.0][: len(liquids) - 1]
            sample = Sample(
                row.temperature_K, row.pressure_Pa, liquids, [*fractions, 1 - sum(fractions)], row.basis
            )
            yield _value(row.property, sample, row.value)


def _value(name: str, sample: Sample, value: float) -> Value:
    return Value(
        name, sample.liquids, sample.mole_fractions, sample.temperature, sample.pressure_or_ambient, value
    )


def _other_values(data_set: DataSet) -> Iterator[Value]:
    """Yields the values of one data set that the database has no place for."""
    block = data_set.block
    phases = {text_at(phase, ".").lower() for phase in block.findall("PhaseID/ePhase")}
    liquids = {component: data_set.compounds.identity(component).liquid for component in data_set.components}
    if "liquid mixture 2" in phases:
        reader = _phase_split
    elif chains.are_live(list(liquids.values())):
        reader = _value_with_gas
    elif len(liquids) == 3:
        reader = _value_in_two_solvents
    else:
        return
    properties = {text_at(entry, "nPropNumber"): entry for entry in block.findall("Property")}
    for point in block.findall("NumValues"):
        for entry in point.findall("PropertyValue"):
            element = properties.get(text_at(entry, "nPropNumber"))
            with suppress(Skip, ValueError):
                if element is not None and methods.kind(element) in TRUSTED_KINDS:
                    number = float(number_at(entry, "nPropValue"))
                    yield reader(element, number, data_set.conditions(point), liquids, phases)


def _property_name(element: Element) -> str:
    return text_at(element, ".//ePropName").lower()


def _phase_split(
    element: Element,
    number: float,
    conditions: dict[Condition, Decimal],
    liquids: states.Liquids,
    phases: set[str],
) -> Value:
    """Returns a value of 2, the number of phases, at a state where a pair has two liquid phases."""
    if len(liquids) != 2:
        raise Skip
    if _property_name(element) == _CLOUD_POINT:
        conditions = conditions | {Condition("temperature, k", None, ""): Decimal(number)}
    temperature, pressure = states.temperature_and_pressure(conditions)
    return Value(SPLIT, list(liquids.values()), [0.5, 0.5], temperature, pressure or ATMOSPHERE, 2.0)


def _value_with_gas(
    element: Element,
    number: float,
    conditions: dict[Condition, Decimal],
    liquids: states.Liquids,
    phases: set[str],
) -> Value:
    """Returns the bubble pressure, the density or the viscosity of a mixture with a light gas."""
    if _property_name(element) == _VAPOUR_PRESSURE and phases == {"gas", "liquid"}:
        sample = states.sample(conditions, liquids, "liquid")._replace(pressure=1e3 * number)
        return _value(WITH_GAS["p_bubble"], sample, 1e3 * number)
    key = PROPERTIES.get(_property_name(element))
    phase = text_at(element, "PropPhaseID/ePropPhase").lower()
    if key not in WITH_GAS or phase not in _DENSE:
        raise Skip
    sample = states.sample(conditions, liquids, phase)
    if not sample.pressure:
        raise Skip
    return _value(WITH_GAS[key], sample, number)


def _value_in_two_solvents(
    element: Element,
    number: float,
    conditions: dict[Condition, Decimal],
    liquids: states.Liquids,
    phases: set[str],
) -> Value:
    """Returns D of a dilute solute in two solvents, or the viscosity or density of those two alone."""
    key = PROPERTIES.get(_property_name(element))
    composition = {
        condition: share for condition, share in conditions.items() if condition.compound is not None
    }
    most_solute = 0 if key in AT_REST else DILUTE
    solutes = [
        condition
        for condition, share in composition.items()
        if not condition.name.startswith(_SOLVENT_PREFIX) and share <= most_solute
    ]
    if not key or phases - {"liquid", "gas"} or len(composition) != 2 or len(solutes) != 1:
        raise Skip
    without_solute = {
        condition._replace(name=condition.name.removeprefix(_SOLVENT_PREFIX)): conditions[condition]
        for condition in conditions.keys() - {*solutes}
    }
    solute = liquids[solutes[0].compound]
    solvent = states.sample(
        without_solute,
        {component: liquid for component, liquid in liquids.items() if liquid is not solute},
        "liquid",
    )
    # The importer has the ends. Where a gas is called a solvent, the file has left out the real one.
    if not 0 < solvent.fractions[0] < 1 or any(liquid.is_gas for liquid in solvent.liquids):
        raise Skip
    if key in AT_REST:
        return _value(key, solvent, number)
    solution = solvent._replace(liquids=[*solvent.liquids, solute], fractions=[*solvent.fractions, 0.0])
    # NIST left some of these in its working unit.
    return _value(IN_TWO_SOLVENTS, solution, number * 1e-9 if number > 1e-3 else number)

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
SPLIT, IN_TWO_SOLVENTS = "two liquid phases", "D in two solvents"
WITH_GAS = {"rho": "rho with a gas", "mu": "mu with a gas", "p_bubble": "p_bubble with a gas"}
_VAPOUR_PRESSURE, _CLOUD_POINT = (
    "vapor or sublimation pressure, kpa",
    "liquid-liquid equilibrium temperature, k",
)
_DENSE = ("liquid", "fluid (supercritical or subcritical phases)")
_OF_SOLVENT = "solvent: "


class Value(NamedTuple):
    property: str
    liquids: Sequence[Liquid]
    mole_fractions: Sequence[float]
    temperature: float
    pressure: float
    value: float


class Paper(NamedTuple):
    doi: str
    authors: list[str]
    values: list[Value]
    names: dict[str, str]  # NIST's, by SMILES


def read(content: bytes, snapshot: Snapshot) -> Paper:
    reading = Reading()
    thermoml.read_tree(root := parse(content, "", []), Options(), snapshot, reading)
    values = list(_stored(reading, snapshot))
    compounds = Compounds(root, snapshot, Reading())
    for block in root.findall("PureOrMixtureData"):
        if len(block.findall("Component")) in (2, 3):
            with suppress(LookupError):  # of a compound that no model covers
                values += _beyond_the_database(DataSet(block, compounds, "", Options(), Reading()))
    authors = [_surname_and_initial(one.text or "") for one in root.findall("Citation/sAuthor")]
    return Paper(text_at(root, "Citation/sDOI").lower(), authors, values, dict(_names(root, compounds)))


def _names(root: Element, compounds: Compounds) -> Iterator[tuple[str, str]]:
    for compound in root.findall("Compound"):
        with suppress(LookupError):
            yield compounds.identity(compound).liquid.smiles, text_at(compound, "sCommonName")


def _surname_and_initial(author: str) -> str:
    surname, _, given = re.sub(r"\[.*", "", author).partition(",")
    return f"{surname.strip()} {given.strip()[:1]}".lower()


def _stored(reading: Reading, snapshot: Snapshot) -> Iterator[Value]:
    for row in reading.rows:
        if row.kind in TRUSTED_KINDS and row.basis != "volume":
            liquids = reading.liquids_of(row, snapshot)
            given = [row.fraction_1, row.fraction_2 or 0.0][: len(liquids) - 1]
            sample = Sample(row.temperature_K, row.pressure_Pa, liquids, [*given, 1 - sum(given)], row.basis)
            yield _value(row.property, sample, row.value)


def _value(name: str, sample: Sample, value: float) -> Value:
    state = sample.temperature, sample.pressure_or_ambient
    return Value(name, sample.liquids, sample.mole_fractions, *state, value)


def _beyond_the_database(data_set: DataSet) -> Iterator[Value]:
    block = data_set.block
    phases = {text_at(one, ".").lower() for one in block.findall("PhaseID/ePhase")}
    liquids = {one: data_set.compounds.identity(one).liquid for one in data_set.components}
    if "liquid mixture 2" in phases:
        reader = _of_two_liquids
    elif chains.are_live(list(liquids.values())):
        reader = _of_a_live_oil
    elif len(liquids) == 3:
        reader = _in_two_solvents
    else:
        return
    properties = {text_at(one, "nPropNumber"): one for one in block.findall("Property")}
    for point in block.findall("NumValues"):
        for one in point.findall("PropertyValue"):
            element = properties.get(text_at(one, "nPropNumber"))
            with suppress(Skip, ValueError):
                if element is not None and methods.kind(element) in TRUSTED_KINDS:
                    number = float(number_at(one, "nPropValue"))
                    yield reader(element, number, data_set.conditions(point), liquids, phases)


def _name(element: Element) -> str:
    return text_at(element, ".//ePropName").lower()


def _of_two_liquids(
    element: Element, number: float, given: dict[Condition, Decimal], liquids: states.Liquids, phases: set[str]
) -> Value:
    if len(liquids) != 2:
        raise Skip
    if _name(element) == _CLOUD_POINT:
        given = given | {Condition("temperature, k", None, ""): Decimal(number)}
    temperature, pressure = states.temperature_and_pressure(given)
    return Value(SPLIT, list(liquids.values()), [0.5, 0.5], temperature, pressure or ATMOSPHERE, 2.0)


def _of_a_live_oil(
    element: Element, number: float, given: dict[Condition, Decimal], liquids: states.Liquids, phases: set[str]
) -> Value:
    if _name(element) == _VAPOUR_PRESSURE and phases == {"gas", "liquid"}:
        sample = states.sample(given, liquids, "liquid")._replace(pressure=1e3 * number)
        return _value(WITH_GAS["p_bubble"], sample, 1e3 * number)
    key, phase = PROPERTIES.get(_name(element)), text_at(element, "PropPhaseID/ePropPhase").lower()
    if (
        key not in WITH_GAS
        or phase not in _DENSE
        or not (sample := states.sample(given, liquids, phase)).pressure
    ):
        raise Skip
    return _value(WITH_GAS[key], sample, number)


def _in_two_solvents(
    element: Element, number: float, given: dict[Condition, Decimal], liquids: states.Liquids, phases: set[str]
) -> Value:
    """D of a dilute solute. Or the viscosity or the density of the solvent, where it has no solute yet."""
    key, own = (
        PROPERTIES.get(_name(element)),
        {one: share for one, share in given.items() if one.compound is not None},
    )
    most = 0 if key in AT_REST else DILUTE
    solutes = [one for one, share in own.items() if not one.name.startswith(_OF_SOLVENT) and share <= most]
    if not key or phases - {"liquid", "gas"} or len(own) != 2 or len(solutes) != 1:
        raise Skip
    rest = {
        one._replace(name=one.name.removeprefix(_OF_SOLVENT)): given[one] for one in given.keys() - {*solutes}
    }
    solute = liquids[solutes[0].compound]
    solvent = states.sample(rest, {key: one for key, one in liquids.items() if one is not solute}, "liquid")
    # The importer has the ends. Where a gas is called a solvent, the file has left out the real one.
    if not 0 < solvent.fractions[0] < 1 or any(one.is_gas for one in solvent.liquids):
        raise Skip
    if key in AT_REST:
        return _value(key, solvent, number)
    whole = solvent._replace(liquids=[*solvent.liquids, solute], fractions=[*solvent.fractions, 0.0])
    # NIST left some of these in its working unit.
    return _value(IN_TWO_SOLVENTS, whole, number * 1e-9 if number > 1e-3 else number)

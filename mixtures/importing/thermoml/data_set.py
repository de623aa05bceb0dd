"""One PureOrMixtureData block. Whatever changes a value's meaning is read, or else the value is skipped."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from mixtures.errors import quoted
from mixtures.models.measurements import measurement_problems
from mixtures.prediction.mixture import DILUTE
from mixtures.prediction.pure.reference_fluids import CARBON_DIOXIDE

from ..reading import Options, Problem, Reading, Row, Unreadable, not_chosen
from . import methods, phases, plausibility, states, uncertainty
from .compounds import Compounds, Identity
from .document import number_at, text_at
from .states import Condition, Sample, Skip

PROPERTIES = {
    "binary diffusion coefficient, m2/s": "D",
    "tracer diffusion coefficient, m2/s": "D_self",
    "self diffusion coefficient, m2/s": "D_self",
    "viscosity, pa*s": "mu",
    "mass density, kg/m3": "rho",
}
_LIQUID = {"liquid", "solution"}
_FLUID = "fluid (supercritical or subcritical phases)"
_GAS = "gas"  # read only for a D in dense CO2
_STATED = {_FLUID: "calls the phase a fluid", _GAS: "calls the phase a gas"}
_MOST_CONDITIONS = 20


class _Property(NamedTuple):
    key: str
    element: Element
    identities: dict[Element | None, Identity]
    phase: str
    technique: str
    kind: str
    # Whose motion a tracer or self-diffusion coefficient is of.
    compound: Element | None

    @property
    def is_mobility(self) -> bool:
        """Whether a D is that of one component alone."""
        is_binary = text_at(self.element, ".//ePropName").lower().startswith("binary")
        return self.key == "D" and (not is_binary or methods.follows_one_component(self.technique))


class DataSet:
    def __init__(
        self, block: Element, compounds: Compounds, source: str, options: Options, reading: Reading
    ) -> None:
        self.block, self.compounds, self.source, self.options, self.reading = (
            block,
            compounds,
            source,
            options,
            reading,
        )
        self.components = [compounds.named_in(one) for one in block.findall("Component")]
        self.variables = {text_at(one, "nVarNumber"): self._condition(one) for one in block.findall("Variable")}
        self.constraints = [
            (self._condition(one), one) for one in block.findall("Constraint")[:_MOST_CONDITIONS]
        ]

    def read(self, name: str) -> list[list[Row]]:
        """Adds the rows to the reading, and returns them by property and mixture."""
        properties, found = dict(self._properties()), defaultdict(list)
        for number, point in enumerate(self.block.findall("NumValues"), 1):
            place = f"{name}, point {number}"
            for value in point.findall("PropertyValue"):
                described = properties.get(property_number := text_at(value, "nPropNumber"))
                if isinstance(described, str):
                    self.reading.skipped[described] += 1
                    continue
                try:
                    if not described:
                        raise ValueError("The value belongs to a property that the data set does not declare.")
                    self.reading.add(row := self._row(place, point, value, described))
                    found[property_number, *row.component_ids()].append(row)
                except Skip as reason:
                    self.reading.skipped[str(reason)] += 1
                except Unreadable:
                    raise
                except ValueError as error:
                    self.reading.problems.append(Problem(place, str(error)))
        return list(found.values())

    def _condition(self, element: Element) -> Condition:
        tag = element.tag
        phase = text_at(element, "VarPhaseID/eVarPhase") or text_at(
            element, "ConstraintPhaseID/eConstraintPhase"
        )
        name = text_at(element, f"{tag}ID/{tag}Type/*")
        return Condition(name.lower(), self.compounds.named_in(element.find(f"{tag}ID")), phase.lower())

    def _properties(self) -> Iterator[tuple[str, _Property | str]]:
        """By number; for one whose values are all skipped, the reason."""
        for element in self.block.findall("Property"):
            try:
                yield text_at(element, "nPropNumber"), self._property(element)
            except (Skip, LookupError) as reason:
                yield text_at(element, "nPropNumber"), str(reason)

    def _property(self, element: Element) -> _Property:
        name = text_at(element, ".//ePropName")
        if not (key := PROPERTIES.get(name.lower())):
            raise Skip(f"values of {quoted(name)}, which Mixflux does not store")
        key = "D" if key == "D_self" and len(self.components) > 1 else key
        if self.options.properties and key not in self.options.properties:
            raise Skip(not_chosen(key))
        phases = element.findall("PropPhaseID/ePropPhase") or self.block.findall("PhaseID/ePhase")
        phase = " and ".join(sorted({text_at(one, ".").lower() for one in phases}))
        if phase and phase not in {*_LIQUID, _FLUID} and not (phase == _GAS and key == "D" and self._has_co2()):
            raise Skip(f"values of {quoted(name)} in the phase {quoted(phase)}, not a single liquid")
        self._check_context(element)
        return _Property(
            key,
            element,
            {one: self.compounds.identity(one) for one in self.components},
            phase,
            methods.technique(element),
            methods.kind(element),
            self.compounds.named_in(element.find("Property-MethodID")),
        )

    def _has_co2(self) -> bool:
        try:
            return any(self.compounds.identity(one).liquid.cas == CARBON_DIOXIDE for one in self.components)
        except LookupError:
            return False

    def _check_context(self, element: Element) -> None:
        if not (text_at(element, "ePresentation") or "direct").lower().startswith("direct"):
            raise Skip("values given as a ratio, a mean or a difference")
        if not 1 <= len(self.components) <= 3:
            raise Skip("values for more than three components, or none")
        if self.block.find("AuxiliarySubstance") is not None:
            raise Skip("values with a buffer or another substance besides the components")
        if (
            (state := text_at(element, "eStandardState"))
            and not (len(self.components) == 1 and state == "Pure compound")
            and not _is_limit(element)
        ):
            raise Skip(f"values for the standard state {quoted(state)}")
        for condition in (*self.variables.values(), *(one for one, _ in self.constraints)):
            if condition.name not in states.UNDERSTOOD:
                raise Skip(f"values at a given {quoted(condition.name)}, which Mixflux does not store")

    def _row(self, place: str, point: Element, value: Element, described: _Property) -> Row:
        if value.find("nPropValue") is None:
            raise Skip("values given only as a limit")
        number = float(number_at(value, "nPropValue"))
        sample = self._sample(point, described, number)
        doubt, assumed = uncertainty.standard(value, described.element)
        ids: list[Any] = [*(one.id for one in sample.liquids), None, None]
        row = Row(
            place, ids[0], ids[1], ids[2], sample.temperature, sample.pressure,
            sample.fractions[0], sample.fractions[1] if len(sample.liquids) == 3 else None, sample.basis,
            described.key, number, doubt, described.technique, self.source,
            kind=described.kind,
        )  # fmt: skip
        _check_storable(row)
        remarks = (one.remark for one in described.identities.values() if one.liquid in sample.liquids)
        for note in (
            *remarks,
            sample.note,
            assumed,
            _phase_note(described, sample),
            _trace_note(described, sample),
        ):
            row.add_note(note)
        return row

    def conditions(self, point: Element) -> dict[Condition, Decimal]:
        given: dict[Condition, Decimal] = {
            condition: number_at(one, "nConstraintValue") for condition, one in self.constraints
        }
        for variable in point.findall("VariableValue"):
            if not (condition := self.variables.get(text_at(variable, "nVarNumber"))):
                raise Skip("values at a variable that the data set does not declare")
            given[condition] = number_at(variable, "nVarValue")
        return given

    def _sample(self, point: Element, described: _Property, value: float) -> Sample:
        given = self.conditions(point)
        liquids = {compound: identity.liquid for compound, identity in described.identities.items()}
        if described.key == "D" and len(liquids) == 2 and not states.has_composition(given):
            return self._dilute_sample(given, described, value)
        return states.sample(given, liquids, described.phase or "liquid")

    def _dilute_sample(self, given: dict[Condition, Decimal], described: _Property, value: float) -> Sample:
        """For a D without a composition: a stated limit, a solute in dense CO2, or a hardly soluble gas."""
        temperature, pressure = states.temperature_and_pressure(given)
        liquids = [identity.liquid for identity in described.identities.values()]
        sample = Sample(temperature, pressure, liquids, [], "mole")
        if _is_limit(described.element) and (solute := self._solute(described)) in described.identities:
            return sample.with_trace_of(described.identities[solute].liquid, "")
        # Unless the file calls the phase a gas, the value might also be that of CO2 in the other component.
        if (other := phases.solute_of_dense_co2(liquids, temperature, sample.pressure_or_ambient)) and (
            described.phase == _GAS or phases.cannot_be_of_dissolved_co2(value, other, temperature)
        ):
            return sample.with_trace_of(
                other, "The file gives no composition. The solute is taken as dilute in dense CO2."
            )
        under_vapour = any(text_at(one, ".") == "Gas" for one in self.block.findall("PhaseID/ePhase"))
        if under_vapour and (gas := phases.dissolved_gas(liquids, temperature, sample.pressure_or_ambient)):
            return sample.with_trace_of(gas, "The file gives no composition. The gas is taken as dilute.")
        raise Skip("diffusion coefficients without a composition, which need not be dilute")

    def _solute(self, described: _Property) -> Element | None:
        solvent = self.compounds.named_in(described.element.find("Solvent"))
        others = [one for one in self.components if one is not solvent]
        return others[0] if len(others) == 1 else described.compound


def _check_storable(row: Row) -> None:
    problems = measurement_problems(row)
    if row.property in plausibility.DIFFUSION and row.value > 0:
        problems.pop("value", None)  # `plausibility` judges it, with the rest of its data set
    if row.property == "D" and len(row.component_ids()) != 2:
        raise Skip("diffusion coefficients of three components")
    if problems:
        raise Skip(f"values whose {next(iter(problems)).split('_')[0]} is outside what Mixflux stores")


def _phase_note(described: _Property, sample: Sample) -> str:
    if described.phase in _LIQUID:
        return ""
    stated = _STATED.get(described.phase, "names no phase")
    state = sample.temperature, sample.pressure_or_ambient
    solute = phases.solute_of_dense_co2(sample.liquids, *state) if described.key == "D" else None
    if solute and sample.mole_fractions[sample.liquids.index(solute)] <= DILUTE:
        return f"The file {stated}. It is dense CO2, and the value is taken as the solute's dilute limit."
    if described.phase == _GAS or not phases.is_liquid(sample.liquids, sample.fractions, *state):
        raise Skip(f"values for which the file {stated}, at a state that need not be liquid")
    return f"The file {stated}. It is taken as liquid, which it must be at that state."


def _trace_note(described: _Property, sample: Sample) -> str:
    """Only while a component is dilute is its own mobility the mutual diffusion coefficient."""
    if not described.is_mobility:
        return ""
    x = dict(zip(sample.liquids, sample.mole_fractions, strict=True))
    named = described.identities.get(described.compound)
    if (x.get(named.liquid, 1.0) if named else min(x.values())) > DILUTE:
        raise Skip("self-diffusion and tracer coefficients in a mixture")
    return "This is the dilute component's own mobility, which stands for D."


def _is_limit(element: Element) -> bool:
    return text_at(element, "eStandardState") == "Infinite dilution solute" and "diffusion" in text_at(
        element, ".//ePropName"
    )

"""Reads one PureOrMixtureData block. Whatever changes a value's meaning is read, or the value is skipped."""

from collections import defaultdict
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

# Mixflux's key for each property that is read, by ThermoML's name in lower case.
PROPERTIES = {
    "binary diffusion coefficient, m2/s": "D",
    "tracer diffusion coefficient, m2/s": "D_self",
    "self diffusion coefficient, m2/s": "D_self",
    "viscosity, pa*s": "mu",
    "mass density, kg/m3": "rho",
}
_LIQUID_PHASES = {"liquid", "solution"}
_FLUID = "fluid (supercritical or subcritical phases)"
_GAS = "gas"  # read only for a D in dense CO2
_PHASE_WORDING = {_FLUID: "calls the phase a fluid", _GAS: "calls the phase a gas"}
# Every point goes through the constraints, so their number is bounded.
_MOST_CONSTRAINTS = 20


class _Property(NamedTuple):
    """What a Property element says of all its values."""

    key: str
    element: Element
    # The data set's components, by their Compound elements.
    identities: dict[Element | None, Identity]
    phase: str
    technique: str
    kind: str
    # The compound whose motion a tracer or self-diffusion coefficient is of.
    tracer: Element | None


class DataSet:
    """One PureOrMixtureData block: its components, properties, constraints, variables and points."""

    def __init__(
        self, block: Element, compounds: Compounds, source: str, options: Options, reading: Reading
    ) -> None:
        self.block = block
        self.compounds = compounds
        self.source = source
        self.options = options
        self.reading = reading
        self.components = list(map(compounds.named_in, block.findall("Component")))
        self.variables = {
            text_at(variable, "nVarNumber"): self._condition(variable, "VarPhaseID/eVarPhase")
            for variable in block.findall("Variable")
        }
        self.constraints = {
            self._condition(constraint, "ConstraintPhaseID/eConstraintPhase"): constraint
            for constraint in block.findall("Constraint")[:_MOST_CONSTRAINTS]
        }

    def read(self, name: str) -> list[list[Row]]:
        """Adds the rows to the reading, and returns them as one series for each property and mixture."""
        properties = {
            text_at(element, "nPropNumber"): self._property_or_reason(element)
            for element in self.block.findall("Property")
        }
        series = defaultdict(list)
        for number, point in enumerate(self.block.findall("NumValues"), 1):
            place = f"{name}, point {number}"
            for value in point.findall("PropertyValue"):
                property_number = text_at(value, "nPropNumber")
                try:
                    row = self._row(place, point, value, properties.get(property_number))
                    self.reading.add(row)
                    series[property_number, *row.component_ids()].append(row)
                except Skip as reason:
                    self.reading.skipped[str(reason)] += 1
                except Unreadable:
                    raise
                except ValueError as error:
                    self.reading.problems.append(Problem(place, str(error)))
        return list(series.values())

    def conditions(self, point: Element) -> dict[Condition, Decimal]:
        """Returns the number of each constraint and variable at a point, in the file's units."""
        numbers = {
            condition: number_at(constraint, "nConstraintValue")
            for condition, constraint in self.constraints.items()
        }
        for variable in point.findall("VariableValue"):
            if not (condition := self.variables.get(text_at(variable, "nVarNumber"))):
                raise Skip("values at a variable that the data set does not declare")
            numbers[condition] = number_at(variable, "nVarValue")
        return numbers

    def _condition(self, element: Element, path_of_phase: str) -> Condition:
        """Returns what a Variable or a Constraint element fixes."""
        tag = element.tag
        return Condition(
            name=text_at(element, f"{tag}ID/{tag}Type/*").lower(),
            compound=self.compounds.named_in(element.find(f"{tag}ID")),
            phase=text_at(element, path_of_phase).lower(),
        )

    def _property_or_reason(self, element: Element) -> _Property | str:
        """Returns what a Property element says, or else the reason to skip all its values."""
        try:
            return self._property(element)
        except (Skip, LookupError) as reason:
            return str(reason)

    def _property(self, element: Element) -> _Property:
        name = text_at(element, ".//ePropName")
        if not (key := PROPERTIES.get(name.lower())):
            raise Skip(f"values of {quoted(name)}, which Mixflux does not store")
        if key == "D_self" and len(self.components) > 1:
            key = "D"  # `_tracer_note` lets it pass only for a dilute component
        if self.options.properties and key not in self.options.properties:
            raise Skip(not_chosen(key))
        phase_elements = element.findall("PropPhaseID/ePropPhase") or self.block.findall("PhaseID/ePhase")
        phase = " and ".join(sorted({text_at(phase, ".").lower() for phase in phase_elements}))
        may_be_dense_co2 = phase == _GAS and key == "D" and self._has_co2()
        if phase not in {"", *_LIQUID_PHASES, _FLUID} and not may_be_dense_co2:
            raise Skip(f"values of {quoted(name)} in the phase {quoted(phase)}, not a single liquid")
        self._check_context(element)
        return _Property(
            key=key,
            element=element,
            identities={compound: self.compounds.identity(compound) for compound in self.components},
            phase=phase,
            technique=methods.technique(element),
            kind=methods.kind(element),
            tracer=self.compounds.named_in(element.find("Property-MethodID")),
        )

    def _has_co2(self) -> bool:
        identities = map(self.compounds.identity, self.components)
        try:
            return any(identity.liquid.cas == CARBON_DIOXIDE for identity in identities)
        except LookupError:
            return False

    def _check_context(self, element: Element) -> None:
        """Raises Skip if the values of a Property depend on anything that Mixflux cannot store."""
        if not (text_at(element, "ePresentation") or "direct").lower().startswith("direct"):
            raise Skip("values given as a ratio, a mean or a difference")
        if not 1 <= len(self.components) <= 3:
            raise Skip("values for more than three components, or none")
        if self.block.find("AuxiliarySubstance") is not None:
            raise Skip("values with a buffer or another substance besides the components")
        standard_state = text_at(element, "eStandardState")
        is_pure = len(self.components) == 1 and standard_state == "Pure compound"
        if standard_state and not is_pure and not _is_dilute_limit(element):
            raise Skip(f"values for the standard state {quoted(standard_state)}")
        for condition in (*self.variables.values(), *self.constraints):
            if condition.name not in states.UNDERSTOOD:
                raise Skip(f"values at a given {quoted(condition.name)}, which Mixflux does not store")

    def _row(self, place: str, point: Element, value: Element, quantity: _Property | str | None) -> Row:
        """Returns the row for one PropertyValue. Raises Skip, or ValueError if the file is at fault."""
        if quantity is None:
            raise ValueError("The value belongs to a property that the data set does not declare.")
        if isinstance(quantity, str):
            raise Skip(quantity)
        if value.find("nPropValue") is None:
            raise Skip("values given only as a limit")
        number = float(number_at(value, "nPropValue"))
        sample = self._sample(point, quantity, number)
        standard_uncertainty = uncertainty.standard(value, quantity.element)
        ids: list[Any] = [*(liquid.id for liquid in sample.liquids), None, None]
        row = Row(
            place=place,
            component_1_id=ids[0],
            component_2_id=ids[1],
            component_3_id=ids[2],
            temperature_K=sample.temperature,
            pressure_Pa=sample.pressure,
            fraction_1=sample.fractions[0],
            fraction_2=sample.fractions[1] if len(sample.liquids) == 3 else None,
            basis=sample.basis,
            property=quantity.key,
            value=number,
            uncertainty=standard_uncertainty.value,
            technique=quantity.technique,
            source=self.source,
            kind=quantity.kind,
        )
        _check_storable(row)
        for note in (
            *(remark for liquid, remark in quantity.identities.values() if liquid in sample.liquids),
            sample.note,
            standard_uncertainty.note,
            _phase_note(quantity, sample),
            _tracer_note(quantity, sample),
        ):
            row.add_note(note)
        return row

    def _sample(self, point: Element, quantity: _Property, value: float) -> Sample:
        """Returns the temperature, pressure and composition at which a value was measured."""
        conditions = self.conditions(point)
        liquids = {compound: identity.liquid for compound, identity in quantity.identities.items()}
        if quantity.key == "D" and len(liquids) == 2 and not states.composition_in(conditions):
            temperature, pressure = states.temperature_and_pressure(conditions)
            sample = Sample(temperature, pressure, list(liquids.values()), fractions=[], basis="mole")
            return self._at_infinite_dilution(sample, quantity, value)
        return states.sample(conditions, liquids, quantity.phase or "liquid")

    def _at_infinite_dilution(self, sample: Sample, quantity: _Property, diffusivity: float) -> Sample:
        """Returns the sample of a D [m2/s] that has no composition, if one component must be dilute.

        That holds for a stated limit, a solute in dense CO2 and a hardly soluble gas. Otherwise it raises Skip.
        """
        if _is_dilute_limit(quantity.element) and (identity := quantity.identities.get(self._solute(quantity))):
            return sample.with_trace_of(identity.liquid, "")
        solute = phases.solute_of_dense_co2(sample)
        # Unless the file calls the phase a gas, the value might also be that of CO2 in the other component.
        if solute and (
            quantity.phase == _GAS or phases.cannot_be_of_dissolved_co2(diffusivity, solute, sample.temperature)
        ):
            return sample.with_trace_of(
                solute, "The file gives no composition. The solute is taken as dilute in dense CO2."
            )
        is_under_vapour = any(text_at(phase, ".") == "Gas" for phase in self.block.findall("PhaseID/ePhase"))
        if is_under_vapour and (gas := phases.dissolved_gas(sample)):
            return sample.with_trace_of(gas, "The file gives no composition. The gas is taken as dilute.")
        raise Skip("diffusion coefficients without a composition, which need not be dilute")

    def _solute(self, quantity: _Property) -> Element | None:
        """Returns the component that is not the stated solvent, or else the one that the method follows."""
        solvent = self.compounds.named_in(quantity.element.find("Solvent"))
        solutes = [compound for compound in self.components if compound is not solvent]
        return solutes[0] if len(solutes) == 1 else quantity.tracer


def _check_storable(row: Row) -> None:
    """Raises Skip if the table of measurements would refuse the row."""
    if row.property == "D" and len(row.component_ids()) != 2:
        raise Skip("diffusion coefficients of three components")
    problems = measurement_problems(row)
    if row.property in plausibility.DIFFUSION and row.value > 0:
        problems.pop("value", None)  # `plausibility` judges it, with the rest of its series
    if problems:
        first_field = next(iter(problems))
        raise Skip(f"values whose {first_field.split('_')[0]} is outside what Mixflux stores")


def _phase_note(quantity: _Property, sample: Sample) -> str:
    """Returns why a value counts as a liquid's though the file does not say so. Raises Skip if it need not."""
    if quantity.phase in _LIQUID_PHASES:
        return ""
    wording = _PHASE_WORDING.get(quantity.phase, "names no phase")
    solute = phases.solute_of_dense_co2(sample) if quantity.key == "D" else None
    if solute and sample.mole_fractions[sample.liquids.index(solute)] <= DILUTE:
        return f"The file {wording}. It is dense CO2, and the value is taken as the solute's dilute limit."
    if quantity.phase == _GAS or not phases.is_liquid(sample):
        raise Skip(f"values for which the file {wording}, at a state that need not be liquid")
    return f"The file {wording}. It is taken as liquid, which it must be at that state."


def _tracer_note(quantity: _Property, sample: Sample) -> str:
    """Returns a note if one component's own mobility stands for D. Raises Skip unless that one is dilute."""
    if quantity.key != "D":
        return ""
    is_called_binary = text_at(quantity.element, ".//ePropName").lower().startswith("binary")
    if is_called_binary and not methods.follows_one_component(quantity.technique):
        return ""
    mole_fractions = dict(zip(sample.liquids, sample.mole_fractions, strict=True))
    tracer = quantity.identities.get(quantity.tracer)
    tracer_fraction = mole_fractions.get(tracer.liquid, 1.0) if tracer else min(mole_fractions.values())
    if tracer_fraction > DILUTE:
        raise Skip("self-diffusion and tracer coefficients in a mixture")
    return "This is the dilute component's own mobility, which stands for D."


def _is_dilute_limit(element: Element) -> bool:
    """Returns whether a Property is a diffusion coefficient that is stated to be at infinite dilution."""
    return methods.is_diffusion(element) and text_at(element, "eStandardState") == "Infinite dilution solute"

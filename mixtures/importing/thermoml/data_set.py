"""One PureOrMixtureData block. Whatever changes a value's meaning is read, or else the value is skipped."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from mixtures.catalogue.liquid import Liquid
from mixtures.errors import quoted
from mixtures.models.measurements import Kind, measurement_problems

from .. import composition
from ..reading import Options, Problem, Reading, Row, Unreadable, not_chosen
from . import uncertainty
from .compounds import Compounds
from .document import number_at, text_at

PROPERTIES = {
    "binary diffusion coefficient, m2/s": "D",
    "tracer diffusion coefficient, m2/s": "D_self",
    "self diffusion coefficient, m2/s": "D_self",
    "viscosity, pa*s": "mu",
    "mass density, kg/m3": "rho",
}
_FRACTIONS = {"mole fraction": "mole", "mass fraction": "mass", "volume fraction": "volume"}
_MEASURES = {
    "molality, mol/kg": "molality",
    "amount concentration (molarity), mol/dm3": "molarity",
    "ratio of mass of solute to volume of solution, kg/m3": "mass concentration",
    "mass ratio of solute to solvent": "mass ratio",
    "amount ratio of solute to solvent": "amount ratio",
}
_TEMPERATURE, _PRESSURE = "temperature, k", "pressure, kpa"
_KINDS = {"Prediction": Kind.COMPUTED.value, "CriticalEvaluation": Kind.BENCHMARK.value}
_LIQUID = {"liquid", "solution"}
_MOST_CONDITIONS = 20
_TRACE = 1e-3
_NEAR_ONE_ATMOSPHERE = 9e4


class _Skip(Exception):
    """Why a value is left out."""


class _Condition(NamedTuple):
    name: str
    compound: Element | None
    phase: str


class _Property(NamedTuple):
    key: str
    element: Element
    liquids: list[Liquid]
    phase: str
    technique: str
    kind: str
    # Whose motion a tracer or self-diffusion coefficient is of.
    compound: Element | None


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

    def read(self, name: str) -> None:
        properties = dict(self._properties())
        for number, point in enumerate(self.block.findall("NumValues"), 1):
            place = f"{name}, point {number}"
            for value in point.findall("PropertyValue"):
                described = properties.get(text_at(value, "nPropNumber"))
                if isinstance(described, str):
                    self.reading.skipped[described] += 1
                    continue
                try:
                    if not described:
                        raise ValueError("The value belongs to a property that the data set does not declare.")
                    self.reading.add(self._row(place, point, value, described))
                except _Skip as reason:
                    self.reading.skipped[str(reason)] += 1
                except Unreadable:
                    raise
                except ValueError as error:
                    self.reading.problems.append(Problem(place, str(error)))

    def _condition(self, element: Element) -> _Condition:
        tag = element.tag
        phase = text_at(element, "VarPhaseID/eVarPhase") or text_at(
            element, "ConstraintPhaseID/eConstraintPhase"
        )
        name = text_at(element, f"{tag}ID/{tag}Type/*")
        return _Condition(name.lower(), self.compounds.named_in(element.find(f"{tag}ID")), phase.lower())

    def _properties(self) -> Iterator[tuple[str, _Property | str]]:
        """By number; for one whose values are all skipped, the reason."""
        for element in self.block.findall("Property"):
            try:
                yield text_at(element, "nPropNumber"), self._property(element)
            except (_Skip, LookupError) as reason:
                yield text_at(element, "nPropNumber"), str(reason)

    def _property(self, element: Element) -> _Property:
        name = text_at(element, ".//ePropName")
        if not (key := PROPERTIES.get(name.lower())):
            raise _Skip(f"values of {quoted(name)}, which Mixflux does not store")
        key = "D" if key == "D_self" and len(self.components) > 1 else key
        if self.options.properties and key not in self.options.properties:
            raise _Skip(not_chosen(key))
        phases = element.findall("PropPhaseID/ePropPhase") or self.block.findall("PhaseID/ePhase")
        phase = " and ".join(sorted({text_at(one, ".").lower() for one in phases}))
        if phase and phase not in _LIQUID:
            raise _Skip(f"values of {quoted(name)} in the phase {quoted(phase)}, not a single liquid")
        self._check_context(element)
        method = element.find("Property-MethodID/PropertyGroup/*")
        tags = {one.tag for one in (method if method is not None else ())}
        technique = next(
            filter(
                None,
                (text_at(element, f".//{tag}") for tag in ("eMethodName", "sMethodName", "ePredictionType")),
            ),
            "",
        )
        return _Property(
            key,
            element,
            [self.compounds.liquid(one, may_add=key in {"D", "D_self"}) for one in self.components],
            phase,
            technique[:200],
            next((kind for tag, kind in _KINDS.items() if tag in tags), Kind.MEASURED.value),
            self.compounds.named_in(element.find("Property-MethodID")),
        )

    def _check_context(self, element: Element) -> None:
        if not (text_at(element, "ePresentation") or "direct").lower().startswith("direct"):
            raise _Skip("values given as a ratio, a mean or a difference")
        if not 1 <= len(self.components) <= 3:
            raise _Skip("values for more than three components, or none")
        if self.block.find("AuxiliarySubstance") is not None:
            raise _Skip("values with a buffer or another substance besides the components")
        if (
            (state := text_at(element, "eStandardState"))
            and not (len(self.components) == 1 and state == "Pure compound")
            and not _is_limit(element)
        ):
            raise _Skip(f"values for the standard state {quoted(state)}")
        for condition in (*self.variables.values(), *(one for one, _ in self.constraints)):
            if condition.name not in {_TEMPERATURE, _PRESSURE, *_FRACTIONS, *_MEASURES}:
                raise _Skip(f"values at a given {quoted(condition.name)}, which Mixflux does not store")

    def _row(self, place: str, point: Element, value: Element, described: _Property) -> Row:
        if value.find("nPropValue") is None:
            raise _Skip("values given only as a limit")
        state = {condition: number_at(one, "nConstraintValue") for condition, one in self.constraints}
        for variable in point.findall("VariableValue"):
            if not (condition := self.variables.get(text_at(variable, "nVarNumber"))):
                raise _Skip("values at a variable that the data set does not declare")
            state[condition] = number_at(variable, "nVarValue")
        plain = {condition.name: number for condition, number in state.items()}
        if _TEMPERATURE not in plain:
            raise _Skip("values without a temperature")
        temperature = float(plain[_TEMPERATURE])
        pressure = float(plain[_PRESSURE] * 1000) if _PRESSURE in plain else None
        fractions, basis, converted = self._composition(state, described, temperature)
        self._check_tracer(described, fractions)
        doubt, assumed = uncertainty.standard(value, described.element)
        ids: list[Any] = [*(one.id for one in described.liquids), None, None]
        row = Row(
            place, ids[0], ids[1], ids[2], temperature, pressure,
            fractions[0], fractions[1] if len(fractions) == 3 else None, basis,
            described.key, float(number_at(value, "nPropValue")), doubt, described.technique, self.source,
            kind=described.kind,
        )  # fmt: skip
        notes = list(
            filter(
                None, (converted, assumed, "" if described.phase else _taken_as_liquid(row, described.liquids))
            )
        )
        if problems := measurement_problems(row):
            field = next(iter(problems)).split("_")[0]
            if row.property == "D" and len(fractions) != 2:
                raise _Skip("binary diffusion coefficients that are not of two components")
            raise _Skip(f"values whose {field} is outside what Mixflux stores")
        row.note = " ".join(notes)
        self.reading.notes += [note for note in notes if note not in self.reading.notes]
        return row

    def _composition(
        self, state: dict[_Condition, Decimal], described: _Property, temperature: float
    ) -> tuple[list[float], str, str]:
        """The fraction of each component, their basis, and a note if they were converted."""
        given = {one: number for one, number in state.items() if one.name not in {_TEMPERATURE, _PRESSURE}}
        own = {one: number for one, number in given.items() if one.phase in {"", described.phase or "liquid"}}
        shares, names = {one.compound: number for one, number in own.items()}, {one.name for one in own}
        if (
            not own
            and len(self.components) == 2
            and _is_limit(described.element)
            and (solute := self._solute(described)) is not None
        ):
            shares = {solute: Decimal(0)}
        lacking = [one for one in self.components if one not in shares]
        if len(lacking) > 1 and len(own) < len(given):
            raise _Skip("values whose composition is that of another phase, such as the vapour")
        if len(lacking) > 1 or len(names) > 1 or not shares.keys() <= set(self.components):
            raise _Skip("values whose composition is not given in full, or not in one measure")
        name = min(names, default="mass fraction")
        if name in _FRACTIONS:
            shares |= dict.fromkeys(lacking, 1 - sum(shares.values(), Decimal(0)))
            if abs(sum(shares.values(), Decimal(-1))) > Decimal("0.005"):
                raise _Skip("values whose fractions do not add up to 1")
            return [float(shares[one]) for one in self.components], _FRACTIONS[name], ""
        measure = _MEASURES[name]
        amounts = {
            liquid.id: float(shares[one])
            for one, liquid in zip(self.components, described.liquids, strict=True)
            if one in shares
        }
        try:
            fractions = composition.mass_fractions(measure, amounts, described.liquids, temperature)
        except ValueError as error:
            raise _Skip(f"values because {error}") from None
        return (
            fractions,
            "mass",
            f"Converted from a {measure}{', with volumes that add' * (measure in composition.BY_VOLUME)}.",
        )

    def _solute(self, described: _Property) -> Element | None:
        solvent = self.compounds.named_in(described.element.find("Solvent"))
        others = [one for one in self.components if one is not solvent]
        return others[0] if len(others) == 1 else described.compound

    def _check_tracer(self, described: _Property, fractions: list[float]) -> None:
        """Only for a trace of it in one solvent is a component's own diffusion the mutual one."""
        if described.key == "D" and not text_at(described.element, ".//ePropName").lower().startswith("binary"):
            own = dict(zip(self.components, fractions, strict=True)).get(described.compound, 1)
            if len(fractions) != 2 or own > _TRACE:
                raise _Skip("self-diffusion and tracer coefficients in a mixture")


def _is_limit(element: Element) -> bool:
    return text_at(element, "eStandardState") == "Infinite dilution solute" and "diffusion" in text_at(
        element, ".//ePropName"
    )


def _taken_as_liquid(row: Row, liquids: list[Liquid]) -> str:
    for one in liquids:
        melting, boiling = one.constant("melting_point") or 0, one.constant("boiling_point") or 0
        if (
            not melting < row.temperature_K < boiling
            or (row.pressure_Pa or _NEAR_ONE_ATMOSPHERE) < _NEAR_ONE_ATMOSPHERE
        ):
            raise _Skip("values for which the file names no phase, at a state that need not be liquid")
    return "The file names no phase. It is taken as liquid, since each component is one at that state."

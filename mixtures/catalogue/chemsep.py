"""Liquid viscosities and densities of ChemSep (Artistic License 2.0), as `chemicals` ships them."""

import math
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from xml.etree.ElementTree import Element

import chemicals
from chemicals.dippr import EQ101, EQ105
from defusedxml.ElementTree import parse
from thermo.utils import TDependentProperty

METHOD = "CHEMSEP"
_ELEMENTS = {"viscosity": "LiquidViscosity", "density": "LiquidDensity"}
# By ChemSep's number. A few compounds have other forms, and go without.
_EQUATIONS: dict[float | None, Callable[..., float]] = {
    101: EQ101,
    105: lambda T, A, B, C, D, E: EQ105(T, A, B, C, D),
    118: lambda T, A, B, C, D, E: math.exp(A + B / T**E + C * math.log(T) + D * T**2),
}


@cache
def compounds() -> dict[str, Element]:
    """Returns the XML element of each compound, by CAS number."""
    path = next((Path(chemicals.__file__).parent / "Misc").glob("ChemSep*.xml"))
    return {
        cas.get("value"): compound
        for compound in parse(path).getroot()
        if (cas := compound.find("CAS")) is not None
    }


def number(element: Element | None, tag: str) -> float | None:
    """Returns the value of the element's child with this tag, or None if either is missing."""
    child = None if element is None else element.find(tag)
    return None if child is None else float(child.attrib["value"])


def add_method(model: TDependentProperty, cas: str, name: str) -> None:
    """Adds ChemSep's viscosity [Pa s] or molar volume [m3/mol] to a model of `thermo`, if ChemSep has it."""
    element = compounds()[cas].find(_ELEMENTS[name]) if cas in compounds() else None
    if equation := _EQUATIONS.get(number(element, "eqno")):
        function = partial(equation, **{letter: number(element, letter) or 0.0 for letter in "ABCDE"})
        model.add_method(
            function if name == "viscosity" else lambda temperature: 1e-3 / function(temperature),
            Tmin=number(element, "Tmin") or 0.0,
            Tmax=number(element, "Tmax") or 0.0,
            name=METHOD,
        )

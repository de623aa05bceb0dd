"""Liquid viscosities and densities of ChemSep (Artistic License 2.0), as `chemicals` ships them."""

import math
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from xml.etree.ElementTree import Element

import chemicals
from chemicals.dippr import EQ101, EQ105
from defusedxml.ElementTree import parse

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
    path = next((Path(chemicals.__file__).parent / "Misc").glob("ChemSep*.xml"))
    return {cas.get("value"): one for one in parse(path).getroot() if (cas := one.find("CAS")) is not None}


def number(element: Element | None, tag: str) -> float | None:
    found = None if element is None else element.find(tag)
    return None if found is None else float(found.attrib["value"])


def curve(cas: str, name: str) -> tuple[Callable[[float], float], float, float] | None:
    """The viscosity in Pa s or the molar volume in m3/mol, and its range."""
    element = compounds()[cas].find(_ELEMENTS[name]) if cas in compounds() else None
    if not (equation := _EQUATIONS.get(number(element, "eqno"))):
        return None
    function = partial(equation, **{letter: number(element, letter) or 0.0 for letter in "ABCDE"})
    lowest, highest = (number(element, end) or 0.0 for end in ("Tmin", "Tmax"))
    return (
        function if name == "viscosity" else lambda temperature: 1e-3 / function(temperature),
        lowest,
        highest,
    )

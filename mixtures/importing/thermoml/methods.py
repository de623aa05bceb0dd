"""Tells from the method of a ThermoML Property what kind of values it gave."""

import re
from xml.etree.ElementTree import Element

from mixtures.models.measurements import Kind

from .document import text_at

_STATED_KINDS = {"Prediction": Kind.COMPUTED.value, "CriticalEvaluation": Kind.BENCHMARK.value}
# Most of these words count only at the start: "capillary, by Poiseuille's equation" is a measurement.
_CALCULATED = re.compile(
    r"^(?:(?:by|from|using|the|an?|obtained|values?) )*(?:calc|comput|eq(?:uation|n|s?\b)|correlation(?! spec)"
    r"|deriv|estimat|extrapolat|interpolat|fit|model|theor)"
    r"|\b(?:predict|simulat|smooth|molecular dynamics|monte carlo|maxwell.stefan|stefan.maxwell|darken"
    r"|vignes|wilke|analogy|equation of state)"
)
_FROM_MEASUREMENTS = re.compile(r"\b(?:from|with)\b.*\b(?:measure|densit|kinematic|volume|mass)")
_NMR = re.compile(r"nmr|spin.?echo|\bpfg|\bpgse|\bdosy|nuclear magnetic")
_GAS_UPTAKE = re.compile(r"absor[bp]|wetted|laminar jet|pressure decay")


def technique(element: Element) -> str:
    """Returns the name of a Property's method, without NIST's remarks such as "OTHER::sMethod:"."""
    names = (text_at(element, f".//{tag}") for tag in ("eMethodName", "sMethodName", "ePredictionType"))
    return re.sub(r"^.*sMethod:|:+UFactor:[\d.]+$", "", next(filter(None, names), ""))[:200]


def kind(element: Element) -> str:
    """Returns whether a Property's values are measured, derived, computed or a benchmark, as a `Kind`."""
    for tag, stated_kind in _STATED_KINDS.items():
        if element.find(f"Property-MethodID/PropertyGroup/*/{tag}") is not None:
            return stated_kind
    method = technique(element).lower()
    if not _CALCULATED.search(method):
        return Kind.MEASURED.value
    # A viscosity from the kinematic one is as good as measured. A D from other data is another quantity.
    is_derived = _FROM_MEASUREMENTS.search(method) and not is_diffusion(element)
    return Kind.DERIVED.value if is_derived else Kind.COMPUTED.value


def is_diffusion(element: Element) -> bool:
    """Returns whether a Property is a diffusion coefficient of any sort."""
    return "diffusion" in text_at(element, ".//ePropName").lower()


def follows_one_component(technique: str) -> bool:
    """Returns whether the technique is NMR, which gives one component's mobility whatever the file calls it."""
    return bool(_NMR.search(technique.lower()))


def follows_a_gas(technique: str) -> bool:
    """Returns whether the technique measures the uptake of a gas by a liquid."""
    return bool(_GAS_UPTAKE.search(technique.lower()))

"""Works out a value's standard uncertainty, however a ThermoML file states it."""

from decimal import Decimal
from statistics import NormalDist
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .document import number_at, text_at

# The two elements that assess an uncertainty, each with the start of its children's tags.
_PREFIXES = {"PropUncertainty": "n", "CombinedUncertainty": "nComb"}
_USUAL_COVERAGE_FACTOR = Decimal(2)


class StandardUncertainty(NamedTuple):
    value: float | None  # in the unit of the property
    # What was assumed.
    note: str = ""


def standard(value: Element, property_element: Element) -> StandardUncertainty:
    """Returns the standard uncertainty of a PropertyValue: the stated one, or else from an expanded one."""
    assessments = [(element, prefix) for kind, prefix in _PREFIXES.items() for element in value.findall(kind)]
    for assessment, prefix in assessments:
        if (stated := _optional_number(assessment, f"{prefix}StdUncertValue")) is not None:
            return StandardUncertainty(float(stated))
    for assessment, prefix in assessments:
        if (expanded := _optional_number(assessment, f"{prefix}ExpandUncertValue")) is not None:
            # The Property describes each assessment once, under the number that its values refer to.
            number_tag = f"{prefix}UncertAssessNum"
            descriptions = (
                description
                for description in property_element.findall(assessment.tag)
                if text_at(description, number_tag) == text_at(assessment, number_tag)
            )
            if factor := _coverage_factor(next(descriptions, assessment), prefix):
                return StandardUncertainty(float(expanded / factor))
            return StandardUncertainty(
                float(expanded / _USUAL_COVERAGE_FACTOR),
                "The file's expanded uncertainty has no coverage factor, and 2 was assumed.",
            )
    return StandardUncertainty(None)


def _coverage_factor(assessment: Element, prefix: str) -> Decimal | None:
    """Returns the stated coverage factor, or that of the stated level of confidence, or else None."""
    if (factor := _optional_number(assessment, f"{prefix}CoverageFactor")) is not None:
        return factor if factor > 0 else None
    percent = _optional_number(assessment, f"{prefix}UncertLevOfConfid")
    if not percent or not 50 <= percent < 100:
        return None
    return (
        _USUAL_COVERAGE_FACTOR if percent == 95 else Decimal(NormalDist().inv_cdf(0.5 + float(percent) / 200))
    )


def _optional_number(element: Element, tag: str) -> Decimal | None:
    return None if element.find(tag) is None else number_at(element, tag)

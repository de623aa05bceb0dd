"""A value's standard uncertainty, however the file states it."""

from decimal import Decimal
from statistics import NormalDist
from xml.etree.ElementTree import Element

from .document import number_at, text_at

# Each kind of assessment, and what its tags have after the n.
_KINDS = {"PropUncertainty": "", "CombinedUncertainty": "Comb"}
_USUAL_COVERAGE = Decimal(2)


def standard(value: Element, described: Element) -> tuple[float | None, str]:
    """With a note on what was assumed. `described` is the value's Property."""
    stated = [(kind, prefix, one) for kind, prefix in _KINDS.items() for one in value.findall(kind)]
    for _, prefix, one in stated:
        if one.find(tag := f"n{prefix}StdUncertValue") is not None:
            return float(number_at(one, tag)), ""
    for kind, prefix, one in stated:
        if one.find(tag := f"n{prefix}ExpandUncertValue") is not None:
            number = f"n{prefix}UncertAssessNum"
            same = (
                other for other in described.findall(kind) if text_at(other, number) == text_at(one, number)
            )
            factor = _coverage(next(same, one), prefix)
            note = (
                "" if factor else "The file's expanded uncertainty has no coverage factor, and 2 was assumed."
            )
            return float(number_at(one, tag) / (factor or _USUAL_COVERAGE)), note
    return None, ""


def _coverage(assessment: Element, prefix: str) -> Decimal | None:
    if assessment.find(tag := f"n{prefix}CoverageFactor") is not None:
        return max(number_at(assessment, tag), Decimal(0))
    if (
        assessment.find(tag := f"n{prefix}UncertLevOfConfid") is not None
        and 50 <= (level := number_at(assessment, tag)) < 100
    ):
        return _USUAL_COVERAGE if level == 95 else Decimal(NormalDist().inv_cdf(0.5 + float(level) / 200))
    return None

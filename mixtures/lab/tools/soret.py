"""Tubes and column together: D, D_T and their quotient."""

from mixtures.catalogue.snapshot import Snapshot
from mixtures.quantities import QUANTITIES

from .. import sample
from ..result import Result, Value
from ..tool import Inputs, Tool
from . import column, tubes


def reduce(inputs: Inputs, snapshot: Snapshot) -> Result:
    first = tubes.reduce(inputs, snapshot)
    diffusion = first.values["D"]
    second = column.reduce(inputs | {"D": diffusion.value}, snapshot)
    thermal = second.values["D_T"]
    quotient = thermal.value / diffusion.value
    terms = thermal.scaled_terms(1 / diffusion.value, "column: ") + diffusion.scaled_terms(
        quotient / diffusion.value, "tubes: "
    )
    soret = Value(QUANTITIES["S_T"].title, quotient, "1/K", terms)
    values = first.values | second.values | {"S_T": soret}
    return Result(values, first.charts + second.charts, first.warnings + second.warnings)


TOOL = Tool(
    key="soret",
    title="Tubes and column",
    lead="Paste both sets of readings to get all three coefficients, beside the prediction.",
    numbers=(sample.FRACTION, *sample.STATE, *tubes.NUMBERS, *column.NUMBERS),
    tables=(tubes.TABLE, column.TABLE),
    reduce=reduce,
    example=lambda: tubes.example() | column.example(),
    equations=(*tubes.TOOL.equations, column.TOOL.equations[0], r"S_T = \frac{D_T}{D}"),
    method=f"Tubes: {tubes.TOOL.method}. Column: {column.TOOL.method}",
)

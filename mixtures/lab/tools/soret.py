"""Tubes and column together: D, D_T and their quotient."""

from .. import sample
from ..result import Result
from ..tool import Inputs, Tool
from . import column, tubes


def reduce(inputs: Inputs, result: Result) -> None:
    """Adds D [m2/s] from the tubes, D_T [m2/(s K)] from the column, and S_T = D_T/D [1/K]."""
    tubes.reduce(inputs, result)
    diffusion = result.values["D"]
    column.reduce(inputs | {"D": diffusion.value}, result)
    thermodiffusion = result.values["D_T"]
    soret = thermodiffusion.value / diffusion.value
    result.add_quantity(
        "S_T",
        soret,
        *thermodiffusion.scaled_terms(1 / diffusion.value, "column: "),
        *diffusion.scaled_terms(soret / diffusion.value, "tubes: "),
    )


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

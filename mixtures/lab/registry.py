"""Every tool, and the one way to run it."""

from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError

from . import sample
from .tool import Tool
from .tools import calibration, column, microchannel, planning, soret, sorption, ternary_column, tubes

TOOLS: dict[str, Tool] = {
    tool.key: tool
    for tool in (
        soret.TOOL,
        tubes.TOOL,
        column.TOOL,
        ternary_column.TOOL,
        calibration.LINES,
        calibration.PLANES,
        sorption.TOOL,
        planning.TOOL,
        microchannel.TOOL,
    )
}


def answer(tool: Tool, data: object, snapshot: Snapshot) -> dict[str, Any]:
    inputs = tool.read(data, snapshot)
    with np.errstate(all="ignore"):
        result = tool.reduce(inputs, snapshot)
        for value in result.values.values():
            if not abs(value.value) + value.uncertainty < 1e100:
                raise InputError(
                    body=f"These inputs give no finite value for “{value.label}”. Check their units."
                )
    found = {name: one.value for name, one in result.values.items()}
    predicted = sample.prediction_without(found, inputs, snapshot)
    return result.answer() | ({"prediction": predicted} if predicted.keys() & result.values.keys() else {})

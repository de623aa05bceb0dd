from typing import Any

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction.query import BlendQuery, fields, parse_solute

from . import predict


class Command(predict.Command):
    help = "D of a trace of one solute in a solvent, pure or mixed."
    fields = fields.SOLUTE

    def query(self, inputs: dict[str, Any]) -> BlendQuery:
        return parse_solute(inputs, snapshot.current())

    def result(self, inputs: dict[str, Any]) -> mixflux.Result:
        """Returns the library's result. A single solvent is unwrapped, since a list would be an array."""
        solvents = inputs["solvent"]
        return mixflux.dilute(**inputs | {"solvent": solvents[0] if len(solvents) == 1 else solvents})

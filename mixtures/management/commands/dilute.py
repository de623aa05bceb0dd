from typing import Any

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction.query import BlendQuery, fields, parse_solute

from . import predict


class Command(predict.Command):
    help = "D of a trace of one solute in a solvent, pure or mixed."
    fields = fields.SOLUTE

    def query(self, given: dict[str, Any]) -> BlendQuery:
        return parse_solute(given, snapshot.current())

    def result(self, given: dict[str, Any]) -> mixflux.Result:
        """To the library, a list of names without fractions is one state for each."""
        solvents = given["solvent"]
        return mixflux.dilute(**given | {"solvent": solvents[0] if len(solvents) == 1 else solvents})

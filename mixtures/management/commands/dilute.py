from typing import Any

from django.core.management.base import CommandParser

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction import answers
from mixtures.prediction.query import BASES
from mixtures.prediction.query import solute as dilute

from . import predict


class Command(predict.Command):
    help = "D of a trace of one solute in a solvent, pure or mixed."
    fields = dilute.FIELDS

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("solute", help="a name, a CAS number or a SMILES string")
        add("solvent", nargs="+", help="one name, or several beside --fractions")
        add("--fractions", nargs="+", help="one for each solvent; they add up to 1")
        add("--basis", choices=BASES, help="of the fractions")
        add(
            "--solvent-viscosity",
            help="in Pa s, for a brine, a buffer or an oil; name its main liquid as the solvent",
        )
        add("--limit-model")
        add("--parameter-set")
        self.add_state(parser)

    def answer(self, given: dict[str, Any]) -> answers.Answer:
        return dilute.point(dilute.parse(given, snapshot.current()))

    def result(self, given: dict[str, Any]) -> mixflux.Result:
        return mixflux.dilute(**given)

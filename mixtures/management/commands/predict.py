import argparse
from typing import Any

import orjson
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.template.defaultfilters import pluralize

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine, wording
from mixtures.prediction.query import BASES, OVERRIDES, parse_state
from mixtures.prediction.query.pair import STATE_FIELDS


class Command(BaseCommand):
    help = "D, D_T and S_T of two substances at one state."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("component_1", help="a name, a CAS number or a SMILES string")
        add("component_2")
        add("--fraction", dest="fraction_1", required=True, help="of component 1, from 0 to 1")
        add("--basis", required=True, choices=BASES)
        add("--temperature", "--temperature-K", dest="temperature_K", help="in K (default 298.15)")
        add("--pressure", "--pressure-Pa", dest="pressure_Pa", help="in Pa (default 101325)")
        add("--model", help="a model's key (default: the best that applies)")
        add("--no-measurements", dest="use_measurements", action="store_false", help="the model alone")
        add("--json", action="store_true", help="print the API's answer")
        for name in ("limit_model", "parameter_set", *OVERRIDES):
            add(f"--{name.replace('_', '-')}", dest=name, help=argparse.SUPPRESS)
        parser.epilog = "The API's other parameters are flags too, such as --parameter-set and --viscosity-1."

    def handle(self, *args: Any, json: bool, **options: Any) -> None:
        given = {name: options[name] for name in STATE_FIELDS if options[name] is not None}
        try:
            self.stdout.write(_as_json(given) if json else _as_text(given))
        except mixflux.InputError as error:
            if json:
                self.stdout.write(orjson.dumps({"errors": error.errors}).decode())
            raise CommandError(str(error), returncode=2) from None


def _as_json(given: dict[str, Any]) -> str:
    query = parse_state(given, snapshot.current())
    answer = answers.point(engine.predict(query.mixture(), query.model))
    return orjson.dumps(answer, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_INDENT_2).decode()


def _as_text(given: dict[str, Any]) -> str:
    result, known = mixflux.predict(**given), snapshot.current()
    lines = [repr(result)]
    for one in result.coefficients:
        if one.value is not None:
            evidence = f", with {one.measurements_used} measurement{pluralize(one.measurements_used)}" * bool(
                one.measurements_used
            )
            lines.append(f"Model of {one.name}: {wording.model_name(one.model, known)}{evidence}.")
    return "\n".join(lines)

"""Stores a result as measurements, with the readings that it came from."""

from typing import Any

from django.db import transaction

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.importing.service import source_for
from mixtures.models import FitJob, LabRun, Measurement, Revision
from mixtures.models.measurements import Kind, measurement_problems
from mixtures.prediction.query.reader import Fields
from mixtures.quantities import QUANTITIES

from . import registry, runs
from .tool import Inputs, Tool
from .tools import sorption

FIELDS = ("tool", "readings", "fit", "source", "replace")
DEFAULT_SOURCE = "own laboratory"
# For each tool, the technique behind each value that is a measurement.
TECHNIQUES = {
    "soret": {"D": "SST", "D_T": "TGC", "S_T": "TGC + SST"},
    "sst": {"D": "SST"},
    "column": {"D_T": "TGC"},
    "ternary-column": {f"DT_prime_{i}": "TGC" for i in (1, 2, 3)},
    "calibration": {"alpha": "densimetry", "beta": "densimetry"},
    "sorption": {"D": "sorption"},
}
_DERIVED = {"S_T", "DT_prime_3"}
_LONGEST_SOURCE = 2000


class SavedBefore(InputError):
    """The experiment is saved already, as these runs. Unless it `is_identical`, it can replace them."""

    def __init__(self, earlier: list[LabRun], *, is_identical: bool, may_be_another: bool) -> None:
        self.earlier = earlier
        self.is_identical = is_identical
        self.may_be_another = may_be_another
        self.statement = f"These readings are saved already, as {' and '.join(map(str, earlier))}."
        losses = runs.losses(earlier)
        names = "; ".join(map(str, [*losses["measurements"], *losses["fits"]])) or "nothing else"
        offer = f' Send "replace": true to replace that, which withdraws: {names}.'
        if may_be_another:
            offer += ' Some readings differ: if this is another experiment, send "replace": false.'
        super().__init__(readings=self.statement + ("" if is_identical else offer))


def refusal(tool: Tool, readings: dict[str, Any]) -> str:
    """Returns why these readings cannot be saved, or an empty text."""
    if is_example(tool, readings):
        return "The example is synthetic, and cannot be saved as a measurement."
    if not all(readings.get(name) for name in tool.component_names):
        return "Name the components, to save this as a measurement."
    return ""


def is_example(tool: Tool, readings: dict[str, Any]) -> bool:
    """Tells whether any series of these readings is that of the tool's example."""
    example = tool.example()
    return any(readings.get(name) == example[name] for name in runs.OBSERVED if name in example)


def save(data: object, user: Any) -> LabRun:
    """Stores a run with its measurements, and returns it. Raises InputError, or SavedBefore for a repeat.

    The result is worked out afresh, or taken from a finished fit, so that what is stored follows from the
    readings.
    """
    fields = Fields(data, FIELDS)
    database = snapshot.current()
    source = fields.raw("source", False) or DEFAULT_SOURCE
    if not (
        isinstance(source, str) and source.strip() and source.isprintable() and len(source) <= _LONGEST_SOURCE
    ):
        fields.refuse("source", f"Give one line of text, of at most {_LONGEST_SOURCE} characters.")
    replace = None if fields.raw("replace", False) is None else fields.flag("replace", False)
    if "fit" in fields.data:
        tool = sorption.TOOL
        job = _finished_fit(fields)
        readings = job.request["readings"]
        answer: Any = job.result
    else:
        key = fields.choice("tool", [key for key in TECHNIQUES if key != sorption.TOOL.key])
        readings = fields.raw("readings", True)
        fields.finish()
        tool = registry.TOOLS[key]
        answer = registry.answer(tool, readings, database)
    inputs = tool.read(readings, database)
    if problem := refusal(tool, readings):
        raise InputError(readings=problem)
    if estimated := [liquid.name for liquid in inputs["liquids"] if not liquid.is_stored]:
        raise InputError(readings=f"{estimated[0]} is not in the catalogue. Add it first, to save this.")
    state = inputs | answer.get("state", {})
    rows = [
        _measurement(state, key, answer[key], name)
        for key, name in TECHNIQUES[tool.key].items()
        if key in answer
    ]
    with transaction.atomic():
        Revision.lock()  # makes a second click wait for the first
        source_id = source_for(source.strip(), user)
        earlier = _to_replace(tool, readings, source_id, replace)
        if not user.has_perm("mixtures.delete_measurement") and any(
            earlier_run.user != user for earlier_run in earlier
        ):
            raise InputError(
                replace="Another user saved that run. Replacing it needs the right to delete measurements."
            )
        for earlier_run in earlier:
            runs.withdraw(earlier_run)
        # It keeps the number of the run that it replaces.
        run = LabRun(pk=earlier[0].pk if earlier else None, tool=tool.key, readings=readings, user=user)
        run.save()
        for row in rows:
            row.run = run
            row.source_id = source_id
            row.save()
    return run


def _to_replace(tool: Tool, readings: dict[str, Any], source_id: int, replace: bool | None) -> list[LabRun]:
    """Gives the saved runs that these readings replace. Raises SavedBefore if the user has yet to decide."""
    earlier = runs.of_experiment(readings, LabRun.standing().iterator(20))
    identical = [
        run
        for run in earlier
        if (run.tool, run.readings) == (tool.key, readings)
        and run.measurements.filter(source=source_id).exists()
    ]
    may_be_another = all(runs.share_in_common(readings, run.readings) < 1 for run in earlier)
    if replace is False and may_be_another:
        return []
    if identical or (earlier and not replace):
        raise SavedBefore(identical or earlier, is_identical=bool(identical), may_be_another=may_be_another)
    return earlier


def _finished_fit(fields: Fields) -> FitJob:
    """Returns the sorption fit that the request names. Raises InputError if it cannot be saved."""
    pk = fields.whole_number("fit", 1, 10**15, 0)
    fields.finish()
    job = FitJob.objects.filter(pk=pk, model=sorption.MODEL, status=FitJob.Status.SUCCEEDED).first()
    if not job:
        raise InputError(fit="There is no finished sorption fit with this id.")
    if reason := runs.why_fit_is_withdrawn(job):
        raise InputError(fit=f"{reason} Start a new fit.")
    return job


def _measurement(state: Inputs, quantity: str, reduced: dict[str, Any], technique: str) -> Measurement:
    """Returns the unsaved measurement of one reduced value. Raises InputError if that is implausible."""
    row = Measurement(
        **{f"component_{place}_id": liquid.id for place, liquid in enumerate(state["liquids"], 1)},
        fraction_1=state["mass_fraction"],
        fraction_2=state.get("mass_fraction_2"),
        basis="mass",
        temperature_K=state["temperature_K"],
        pressure_Pa=state["pressure_Pa"],
        property=quantity,
        value=reduced["value"],
        uncertainty=reduced["interval_95"][1] - reduced["value"],
        technique=technique,
        kind=Kind.DERIVED if quantity in _DERIVED else Kind.MEASURED,
        note="The uncertainty is the half-width of the 95 % interval.",
    )
    if problems := measurement_problems(row):
        raise InputError(readings=f"{QUANTITIES[quantity].title}: {' '.join(problems.values())}")
    return row

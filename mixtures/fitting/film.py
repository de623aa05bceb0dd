"""A sorption fit as a job. It makes no parameter set."""

from mixtures.catalogue.snapshot import Snapshot
from mixtures.lab import registry
from mixtures.lab.tools import sorption
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.query.reader import Fields

from .problem import Finding
from .regression import Progress


class FilmFit:
    """The laboratory's sorption tool as a task. Making one raises InputError if the readings are unfit."""

    title = "Sorption kinetics of a film"

    def __init__(self, model: str, fields: Fields, snapshot: Snapshot, base: Parameters) -> None:
        self.model = model
        self.readings = fields.data.get("readings")
        self.snapshot = snapshot
        sorption.check_readings(sorption.TOOL.read(self.readings, snapshot))

    def run(self, progress: Progress) -> Finding:
        progress(0.1, "Fitting")
        return Finding(registry.answer(sorption.TOOL, self.readings, self.snapshot), {})


def request(readings: object) -> dict[str, object]:
    """Returns the request that queues a fit of these readings."""
    return {"model": sorption.MODEL, "readings": readings}

"""A sorption fit as a job. It makes no parameter set."""

from dataclasses import dataclass

from mixtures.catalogue.snapshot import Snapshot
from mixtures.lab import registry
from mixtures.lab.tools import sorption
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.query.reader import Fields

from .problem import Finding
from .regression import Progress


@dataclass
class FilmFit:
    readings: object
    snapshot: Snapshot
    model: str = sorption.MODEL
    title: str = "Sorption kinetics of a film"

    def __post_init__(self) -> None:
        sorption.screen(sorption.TOOL.read(self.readings, self.snapshot))

    def run(self, progress: Progress) -> Finding:
        progress(0.1, "Fitting")
        return Finding(registry.answer(sorption.TOOL, self.readings, self.snapshot), {})


def task(model: str, fields: Fields, snapshot: Snapshot, base: Parameters) -> FilmFit:
    return FilmFit(fields.data.get("readings"), snapshot)


def request(readings: object) -> dict[str, object]:
    return {"model": sorption.MODEL, "readings": readings}

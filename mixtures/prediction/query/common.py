"""What every kind of question reads in the same way."""

from collections.abc import Iterable

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot

from .. import parameters
from ..mixture import EVERYTHING, NOTHING, Selection
from ..parameters import Parameters
from .reader import Fields


def parameter_set(fields: Fields, snapshot: Snapshot) -> Parameters:
    """Returns the parameter set that the caller pins, or else the active one."""
    if "parameter_set" in fields.data:
        name = str(fields.data["parameter_set"])
        stored_names = parameters.names(snapshot)
        if parameters.stored_name(name) in stored_names:
            return parameters.named(snapshot, name)
        fields.choice("parameter_set", stored_names, "")  # refuses it, with the names to choose from
    return parameters.active(snapshot)


def basis(fields: Fields, liquids: Iterable[Liquid | None]) -> str:
    """Returns "mass", "mole" or "volume". Refuses volume if one of the substances has none as a liquid."""
    chosen = fields.read("basis", required=not fields.table["basis"].default)
    for liquid in filter(None, liquids) if chosen == "volume" else ():
        if liquid.is_solute or "density" not in liquid.curves:
            fields.refuse(
                "basis", f"{liquid.name} has no volume as a pure liquid. Give a mass or mole fraction."
            )
    return chosen


def selection(fields: Fields) -> Selection:
    """Returns which measurements the caller allows: all or none."""
    return EVERYTHING if fields.read("use_measurements") else NOTHING

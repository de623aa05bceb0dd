"""Which of the substances in `chemicals` belong in the catalogue."""

import json
from pathlib import Path

import thermo
from chemicals import viscosity

from mixtures.models.components import Origin

from . import chemsep
from .records import Record

_TABLES = ("Perrys_8E_2_313", "VDI_PPDS_7", "VN3", "Dutt_Prasad")


def candidates() -> list[str]:
    """CAS numbers with a table of liquid viscosity."""
    found = {
        cas for table in _TABLES for cas in getattr(viscosity, f"mu_data_{table}").index
    } | chemsep.compounds().keys()
    for path in (Path(thermo.__file__).parent / "Misc").glob("*_correlations.json"):
        found |= {cas for cas, fits in json.loads(path.read_bytes()).items() if "ViscosityLiquid" in fits}
    return sorted(found)


def belongs(record: Record) -> bool:
    """Whatever has a sound table. Any other substance is estimated when it is asked for."""
    curve = record.curves.get("viscosity")
    return bool(curve and curve.origin != Origin.ESTIMATED and "density" in record.curves)

"""Which of the substances in `chemicals` may belong in the catalogue."""

import json
from functools import cache
from pathlib import Path

import thermo
from chemicals import viscosity

from mixtures import data

from . import chemsep, measured

_TABLES = ("Perrys_8E_2_313", "VDI_PPDS_7", "VN3", "Dutt_Prasad")


def candidates() -> list[str]:
    """Returns the CAS numbers that have a table or a fitted curve of liquid viscosity."""
    return [*tabulated(), *sorted(measured.names())]


@cache
def tabulated() -> list[str]:
    """Returns the CAS numbers that `thermo` or ChemSep has a viscosity for, or that our measurements name."""
    numbers = {row["cas"] for row in data.rows("components") if row["cas"]} | chemsep.compounds().keys()
    for table in _TABLES:
        numbers.update(getattr(viscosity, f"mu_data_{table}").index)
    for path in (Path(thermo.__file__).parent / "Misc").glob("*_correlations.json"):
        numbers |= {cas for cas, fits in json.loads(path.read_bytes()).items() if "ViscosityLiquid" in fits}
    return sorted(numbers)

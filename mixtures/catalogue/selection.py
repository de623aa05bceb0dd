"""Which of the substances in `chemicals` belong in the catalogue."""

import numpy as np
from chemicals import viscosity

from mixtures.models.components import CURVES, Origin

from .records import Record

HIGHEST_MELTING_POINT = 360.0  # K
LOWEST_BOILING_POINT = 280.0
# Every ordinary liquid has a viscosity near 0.25 mPa s at its boiling point. A table that
# says otherwise has a misprint, or is filed under another substance's number.
_BOILING_VISCOSITY = (0.08e-3, 1.3e-3)


def candidates() -> list[str]:
    """CAS numbers with a tabulated liquid viscosity."""
    tables = ("Perrys_8E_2_313", "VDI_PPDS_7", "VN3", "Dutt_Prasad")
    return sorted({cas for table in tables for cas in getattr(viscosity, f"mu_data_{table}").index})


def belongs(record: Record) -> bool:
    """A liquid near room temperature, with sound tables of viscosity and density."""
    if flaw(record) or any(record.curves[name].origin == Origin.ESTIMATED for name in ("viscosity", "density")):
        return False
    melting, boiling = record.constants.get("melting_point"), record.constants["boiling_point"]
    return (not melting or melting.value <= HIGHEST_MELTING_POINT) and boiling.value >= LOWEST_BOILING_POINT


def flaw(record: Record) -> str:
    """Why a record cannot be used for predictions, or nothing."""
    if "boiling_point" not in record.constants:
        return "no boiling point is known"
    for name in ("viscosity", "density"):
        if not (curve := record.curves.get(name)):
            return f"no liquid {name} is known"
        values = curve.function()(np.linspace(curve.lowest_K + 5, curve.highest_K, 12))
        _, lowest, highest = CURVES[name]
        if not (lowest <= curve.value <= highest and (np.diff(values) < 0).all()):
            return f"its tabulated {name} is not plausible"
    curve = record.curves["viscosity"]
    boiling = record.constants["boiling_point"].value
    # Far past its range the curve says nothing about the boiling point, but it can still be too low.
    near = min(boiling, curve.highest_K + 40)
    value = curve.function()(near)
    if value < _BOILING_VISCOSITY[0] or (near == boiling and value > _BOILING_VISCOSITY[1]):
        return "its tabulated viscosity is not plausible"
    return ""

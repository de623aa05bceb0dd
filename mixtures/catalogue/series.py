"""n-alkanes that are solid at 298 K, from the trend along the series. The tables are erratic there."""

from collections.abc import Callable

import numpy as np

from mixtures.models import Curve
from mixtures.models.components import Origin
from mixtures.physics.common import ROOM_TEMPERATURE, Array
from mixtures.physics.curves import TemperatureCurve

from .records import Record, curve_row

# All of these are carbon numbers.
FIRST = 18  # the first chain that is solid at 298 K
FIRST_WITHOUT_SOUND_CONSTANTS = 21
CURVES_FROM = range(12, 18)  # the liquids whose curves give the trend
CONSTANTS_FROM = range(10, 21, 2)  # the even chains whose constants give the trend
LAST_STORED = 40
_WAXES = range(24, 41, 4)  # the chains whose melting points give the trend past the last stored one
_TEMPERATURES = np.linspace(ROOM_TEMPERATURE, 540, 30)
_MELTING_TOLERANCE = 2.5  # K
# How each property is plotted so that the series is a straight line. See `_extrapolate`.
_CURVES = {"density": "volume", "expansivity": "reciprocal", "viscosity": "power"}
_CONSTANTS = {
    "enthalpy_of_fusion": "linear",
    "critical_temperature": "logarithmic",
    "critical_pressure": "power",
    "acentric_factor": "linear",
    "parachor": "linear",
}


def extend(series: dict[int, Record]) -> None:
    """Replaces the solid chains' values. `series` is by carbon number, with its liquids anchored already."""
    for carbons, record in series.items():
        if carbons >= FIRST:
            _set_curves(record, [series[n] for n in CURVES_FROM])
        if carbons >= FIRST_WITHOUT_SOUND_CONSTANTS:
            _set_constants(record, [series[n] for n in CONSTANTS_FROM])
            record.curves.pop("vapour_pressure", None)  # an estimate from the constants just replaced
    _mend_melting_points({n: record for n, record in series.items() if n >= FIRST_WITHOUT_SOUND_CONSTANTS})


def continue_to(record: Record, member: Callable[[int], Record]) -> None:
    """Fills the record of a chain longer than any stored. `member` gives a stored chain by carbon number."""
    _set_curves(record, [member(n) for n in CURVES_FROM])
    _set_constants(record, [member(n) for n in CONSTANTS_FROM])
    waxes = [member(n) for n in _WAXES]
    _set_constant(record, "melting_point", "reciprocal", waxes, "the trend of the n-alkanes from C24 to C40")


def _extrapolate(form: str, chains: list[Record], values: Array, record: Record) -> Array:
    """Returns the record's values on straight lines through the chains' values, of which each chain has a row.

    The line is of y against M if the form is "linear", of M/y against M if "volume", of y against 1/M if
    "reciprocal", of y against ln M if "logarithmic", and of ln y against ln M if "power".
    """
    masses = np.array([chain.component.molar_mass for chain in (*chains, record)], float)
    if form == "volume":
        return masses[-1] / _extrapolate("linear", chains, masses[:-1, None] / values, record)
    if form == "power":
        return np.exp(_extrapolate("logarithmic", chains, np.log(values), record))
    x = {"linear": masses, "reciprocal": 1 / masses, "logarithmic": np.log(masses)}[form]
    slope, intercept = np.polyfit(x[:-1], values, 1)
    return slope * x[-1] + intercept


def _set_curves(record: Record, chains: list[Record]) -> None:
    source = "the trend of C12 to C17 at each temperature; below the melting point, the subcooled liquid"
    for name, form in _CURVES.items():
        tabulated = np.array([chain.curves[name].function()(_TEMPERATURES) for chain in chains])
        values = _extrapolate(form, chains, tabulated, record)
        fit = TemperatureCurve.fit(Curve.form_of(name), _TEMPERATURES, values, 5)
        record.curves[name] = curve_row(name, fit, Origin.ESTIMATED, source)
        record.curves[name].value = float(values[0])


def _set_constants(record: Record, chains: list[Record]) -> None:
    for name, form in _CONSTANTS.items():
        _set_constant(record, name, form, chains, "the trend of the even n-alkanes from C10 to C20")


def _set_constant(record: Record, name: str, form: str, chains: list[Record], source: str) -> None:
    values = np.array([chain.constants[name].value for chain in chains])
    record.set_constant(name, float(_extrapolate(form, chains, values, record)), source)


def _mend_melting_points(series: dict[int, Record]) -> None:
    """Replaces the tabulated melting points that lie off the others' line in 1/n, the worst first."""
    x, y = np.array([(1 / n, record.constants["melting_point"].value) for n, record in series.items()]).T
    is_on_line = np.ones(len(x), bool)
    while True:
        line = np.polyval(np.polyfit(x[is_on_line], y[is_on_line], 1), x)
        misses = abs(line - y) * is_on_line
        if misses.max() <= _MELTING_TOLERANCE:
            break
        is_on_line[misses.argmax()] = False
    source = "the trend of the n-alkanes from C21 to C40; the tabulated value is off it"
    for record, value, is_sound in zip(series.values(), line.tolist(), is_on_line, strict=True):
        if not is_sound:
            record.set_constant("melting_point", value, source)

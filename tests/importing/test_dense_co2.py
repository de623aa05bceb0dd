"""The ways in which NIST's files give a solute's D in dense CO2, with invented values."""

import pytest

from mixtures.importing import service
from mixtures.importing.reading import Options
from tests.support.thermoml import as_xml, data_set, report

pytestmark = pytest.mark.django_db
FLUID = "Fluid (supercritical or subcritical phases)"


def rows(solute, phase, fraction, value=1.1e-8, kilopascal=20000):
    block = data_set(
        [(fraction, value)], fixed={"Temperature, K": 313.15, "Pressure, kPa": kilopascal}, phase=phase
    )
    if fraction is None:
        block["Variable"] = block["NumValues"][0]["VariableValue"] = []
    return service.read(as_xml(report([solute, "carbon dioxide"], block)), Options()).rows


@pytest.mark.parametrize(
    ("solute", "phase", "fraction"),
    [
        ("benzene", FLUID, 0),
        ("benzene", "Gas", 0),
        ("benzene", "Gas", None),
        ("naphthalene", FLUID, None),
        ("hexadecane", "Liquid", None),
    ],
)
def test_a_solute_in_dense_co2_is_read_as_a_dilute_limit_with_a_note(solute, phase, fraction):
    (row,) = rows(solute, phase, fraction)
    assert row.fraction_1 == 0
    assert row.kind == "measured"
    assert "dense CO2" in row.note


@pytest.mark.parametrize(
    "conditions",
    [
        {"solute": "benzene", "phase": "Gas", "fraction": 0, "kilopascal": 5000},
        {"solute": "benzene", "phase": FLUID, "fraction": 0.3},
        {"solute": "water", "phase": "Liquid", "fraction": None, "value": 2.8e-9},
        {"solute": "hexane", "phase": FLUID, "fraction": None},
    ],
)
def test_what_may_be_a_gas_or_dissolved_co2_is_skipped(conditions):
    assert not rows(**conditions)

"""What is read from a ThermoML file, and what is skipped. All values are invented."""

import pytest

from mixtures.errors import InputError
from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Component, Import, Measurement
from tests.support.thermoml import DENSITY, VISCOSITY, as_json, as_xml, compound, data_set, report

pytestmark = pytest.mark.django_db
PAIR = ["octane", "benzene"]
POINT = [(0.7, 2.5e-9)]
SAMPLE = report(
    [*PAIR, "unobtainium"],
    data_set(
        POINT,
        fixed={"Temperature, K": 298.15, "Pressure, kPa": 101.3},
        expanded=1e-10,
        coverage={"nCombCoverageFactor": 2},
    ),
    data_set(POINT, phase="Gas"),
    data_set([(0.5, 1200)], "Speed of sound, m/s"),
    data_set(POINT, components=(1, 3)),
)
TRACER = "Tracer diffusion coefficient, m2/s"


def read(compounds, *data_sets):
    return service.read(as_xml(report(compounds, *data_sets)), Options())


@pytest.mark.parametrize(
    "content",
    [*(as_xml(SAMPLE, name) for name in ("UTF-8", "UTF-16", "ISO-8859-1")), as_json(SAMPLE)],
    ids=["UTF-8", "UTF-16", "ISO-8859-1", "JSON"],
)
def test_liquid_values_are_imported_and_the_rest_accounted_for(content):
    reading = service.read(content, Options())
    skipped = " ".join(service.skipped(reading))
    assert all(cause in skipped for cause in ("gas", "Speed of sound", "unobtainium"))
    row = Measurement.objects.get(batch=service.commit(reading, Import(name="x")))
    assert (row.mixture, row.fraction_1, row.basis, row.pressure_Pa) == (
        "octane + benzene",
        0.7,
        "mole",
        101300,
    )
    assert row.value == 2.5e-9
    assert row.uncertainty == 5e-11
    assert row.source.doi == "10.0000/example"
    assert "25 °C" in row.source.citation


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        (data_set(POINT, phase="Gas"), "gas"),
        (data_set(POINT, measure_phase="Gas"), "vapour"),
        (data_set(POINT, fixed={"Temperature, K": 298.15, "pH": 7}), "'ph'"),
        (data_set(POINT, measure="Initial mole fraction of solute"), "initial"),
        (data_set(POINT) | {"AuxiliarySubstance": {"eFunction": "Buffer"}}, "buffer"),
        (data_set(POINT, TRACER, of=1), "tracer"),
        (data_set(POINT, phase=None, fixed={"Temperature, K": 380}), "names no phase"),
    ],
)
def test_a_context_that_changes_the_meaning_is_the_reason_to_skip(block, cause):
    with pytest.raises(InputError, match=cause):
        service.commit(read(PAIR, block), Import(name="x"))


@pytest.mark.parametrize(
    ("block", "field", "expected"),
    [
        (data_set(POINT, method={"Prediction": {"ePredictionType": "Molecular dynamics"}}), "kind", "computed"),
        (data_set(POINT, method={"CriticalEvaluation": {"SingleProp": ""}}), "kind", "benchmark"),
        (data_set(POINT, expanded=3e-10, coverage={"nCombCoverageFactor": 3}), "uncertainty", 1e-10),
        (data_set(POINT, expanded=2.576e-10, coverage={"nCombUncertLevOfConfid": 99}), "uncertainty", 1e-10),
        (data_set([(1, 2e-9)], measure="Molality, mol/kg"), "fraction_1", 114.23 / 1114.23),
        (
            data_set([(0.01, 2e-9)], measure="Amount concentration (molarity), mol/dm3"),
            "fraction_1",
            1.1423 / 873.4,
        ),
        (data_set([(0, 2e-9)], TRACER, of=1), "property", "D"),
    ],
)
def test_a_method_a_coverage_or_a_concentration_is_carried_into_the_row(block, field, expected):
    (row,) = read(PAIR, block).rows
    assert getattr(row, field) == (
        expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-3, abs=0)
    )


def test_a_standard_uncertainty_wins_over_an_expanded_one():
    block = data_set(POINT, expanded=1e-10)
    block["NumValues"][0]["PropertyValue"][0]["PropUncertainty"] = {
        "nUncertAssessNum": 1,
        "nStdUncertValue": 7e-11,
    }
    assert read(PAIR, block).rows[0].uncertainty == 7e-11


def test_an_assumed_phase_and_coverage_factor_are_noted():
    (row,) = read(
        ["methanol"], data_set([(1, 5e-4)], VISCOSITY, components=(1,), phase=None, expanded=2e-6)
    ).rows
    assert "taken as liquid" in row.note
    assert "2 was assumed" in row.note


@pytest.mark.parametrize(
    ("description", "cas"),
    [
        (compound("some name", key="WEVYAHXRMPXWCK-UHFFFAOYSA-N"), "75-05-8"),
        (compound("some name", inchi="InChI=1S/C2H3N/c1-2-3/h1H3"), "75-05-8"),
        (compound("some name") | {"RegNum": {"nCASRNum": 75058, "nOrgNum": 1}}, "75-05-8"),
        (compound("2-butanol, dl-", "C4H10O"), "78-92-2"),
        (compound("pentylcarbinol", "C6H14O"), "111-27-3"),
        (compound("1-methylpyrrolidone", "C5H9NO"), "872-50-4"),
        (compound(".alpha.-picoline", "C6H7N"), "109-06-8"),
        (compound("D-glucose", "C6H12O6"), "50-99-7"),
        (compound("hexane", "C7H16"), None),
        (compound("xylene", "C8H10"), None),
    ],
)
def test_compounds_are_matched_by_key_number_or_name_and_formula(description, cas):
    rows = read([description], data_set([(1, 800)], DENSITY, components=(1,))).rows
    assert [Component.objects.get(pk=row.component_1_id).cas for row in rows] == [cas] * bool(cas)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_xml(SAMPLE)[:900], "well-formed XML"),
        (as_json(SAMPLE)[:900], "well-formed JSON"),
        (b"<html/>", "not ThermoML"),
        (b'{"a": 1}', "not ThermoML"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><DataReport/>', "entities"),
    ],
    ids=["cut XML", "cut JSON", "HTML", "other JSON", "entities"],
)
def test_a_damaged_or_foreign_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        service.read(content, Options())

"""Each kind of trap that NIST's real files hold, with invented values."""

import pytest

from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Import, Measurement
from tests.support.importing import import_rows
from tests.support.queries import predict
from tests.support.thermoml import DENSITY, VISCOSITY, as_json, as_xml, data_set, report, structure

pytestmark = pytest.mark.django_db
PAIR = ["octane", "benzene"]
POINTS = [(0.3, 2.0e-9), (0.5, 2.2e-9), (0.7, 2.5e-9)]
TRACER = "Tracer diffusion coefficient, m2/s"
SELF = "Self diffusion coefficient, m2/s"
FLUID = "Fluid (supercritical or subcritical phases)"


def read(compounds, *data_sets):
    return service.read(as_xml(report(compounds, *data_sets)), Options())


def close(value):
    return pytest.approx(value, rel=1e-6, abs=0)


def test_an_uncertainty_in_nist_s_own_unit_is_converted_and_the_values_count():
    block = data_set([(0.5, 2.9e-9)], expanded=0.04, coverage={"nCombUncertLevOfConfid": 95})
    reading = service.read(as_json(report(PAIR, block)), Options())
    assert reading.rows[0].uncertainty == close(2e-11)
    assert "was converted" in " ".join(reading.notes)
    service.commit(reading, Import(name="x"))
    assert predict(*PAIR, 0.5, "mole")["D"]["value"] == pytest.approx(2.9e-9, rel=0.04, abs=0)


@pytest.mark.parametrize(("name", "value", "expanded"), [(VISCOSITY, 5e-4, 0.02), (SELF, 2.3e-9, 80)])
def test_an_uncertainty_that_no_unit_explains_is_dropped(name, value, expanded):
    (row,) = read(["octane"], data_set([(1, value)], name, components=(1,), expanded=expanded)).rows
    assert row.uncertainty is None
    assert "dropped" in row.note
    assert row.kind == "measured"


def test_a_row_stored_with_an_impossible_uncertainty_counts_as_one_without():
    import_rows(*PAIR, [(0.5, 2.9e-9)])
    expected = predict(*PAIR, 0.5, "mole")["D"]
    Measurement.objects.filter(bundled=False).update(uncertainty=0.035)
    assert predict(*PAIR, 0.5, "mole")["D"] == expected
    assert expected["measurements_used"] == 1


def test_a_row_too_uncertain_to_matter_is_not_counted():
    before = predict("C13", "C9")["D"]
    import_rows("C13", "C9", [(0.5, 1.5e-9, 1.2e-9)])
    assert predict("C13", "C9")["D"] == before
    assert before["measurements_used"] == 0


def test_a_tracer_coefficient_in_nist_s_own_unit_is_converted():
    (row,) = read(["benzene", "heptane"], data_set([(0, 3.8)], TRACER, of=1, expanded=0.2)).rows
    assert row.value == close(3.8e-9)
    assert row.uncertainty == close(1e-10)
    assert row.kind == "measured"
    assert "value can only be in 1e-9" in row.note


@pytest.mark.parametrize(
    ("compounds", "block"),
    [
        (["glycine", "water"], data_set([(0, 1.06e-8)])),
        (["glycine", "water"], data_set([(0, 1.06e-10)])),
        (["glycine", "water"], data_set([(0, 106)], TRACER, of=1)),
        (["octane"], data_set([(1, 2.3e-7)], SELF, components=(1,))),
        (["acetone", "glycerol"], data_set([(0.004, 2.4e-9), (0.01, 2.2e-9)])),
        (["MDEA", "water"], data_set([(0.07, 8e-10)], method={"sMethodName": "absorption column"})),
        (["octane"], data_set([(1, 5e-3)], VISCOSITY, components=(1,))),
    ],
    ids=["ten times", "a tenth", "no unit helps", "out of range", "swapped", "another solute", "viscosity"],
)
def test_an_impossible_value_is_kept_as_printed_and_suspect(compounds, block):
    record = service.commit(read(compounds, block), Import(name="x"))
    printed = [point["PropertyValue"][0]["nPropValue"] for point in block["NumValues"]]
    assert list(record.measurements.values_list("kind", "value")) == [("suspect", value) for value in printed]
    assert all("Suspect: " in row.note for row in record.measurements.all())


def test_one_impossible_value_among_sound_values_is_the_only_suspect():
    kinds = [row.kind for row in read(PAIR, data_set([*POINTS, (0.8, 2.7e-8)])).rows]
    assert kinds == ["measured"] * 3 + ["suspect"]


def test_a_deep_minimum_of_diffusion_is_not_marked_as_suspect():
    block = data_set([(0.2, 1.2e-10), (0.3, 1.0e-10), (0.5, 1.6e-10)])
    assert {row.kind for row in read(["tert-butanol", "water"], block).rows} == {"measured"}


def test_a_block_copied_as_another_property_is_suspect():
    digits = [(0.2, 0.841), (0.4, 0.802), (0.6, 0.766), (0.8, 0.733)]
    blocks = (
        data_set([(x, y * unit) for x, y in digits], name) for name, unit in ((DENSITY, 1e3), (VISCOSITY, 1e-3))
    )
    assert {row.kind for row in read(PAIR, *blocks).rows} == {"suspect"}


@pytest.mark.parametrize(
    ("name", "method", "kind"),
    [
        (None, "equation", "computed"),
        (None, "OTHER::sMethod:Calculated from self-diffusion data", "computed"),
        (None, "Maxwell-Stefan coefficients", "computed"),
        (None, "photon correlation spectroscopy", "measured"),
        (VISCOSITY, "capillary, by the Poiseuille equation", "measured"),
        (VISCOSITY, "Schott viscometer model 350", "measured"),
        (VISCOSITY, "calculated from measured densities", "derived"),
    ],
)
def test_what_the_authors_calculated_is_not_measured(name, method, kind):
    arguments = ([(0.5, 5e-4)], name) if name else (POINTS,)
    assert {row.kind for row in read(PAIR, data_set(*arguments, method={"sMethodName": method})).rows} == {kind}


@pytest.mark.parametrize(
    ("compounds", "temperature", "count"),
    [(["acetone", "water"], 303, 1), (["glycine", "water"], 303, 1), (["glycine", "water"], 390, 0)],
)
def test_a_fluid_is_read_where_it_must_be_liquid(compounds, temperature, count):
    block = data_set([(0, 1.3e-9)], phase=FLUID, fixed={"Temperature, K": temperature, "Pressure, kPa": 101})
    assert ["taken as liquid" in row.note for row in read(compounds, block).rows] == [True] * count


def test_nmr_gives_the_mutual_coefficient_only_of_a_dilute_component():
    block = data_set([(0.002, 1.2e-9), (0.3, 0.6e-9)], method={"eMethodName": "NMR spin-echo technique"})
    reading = read(["ethanol", "water"], block)
    assert [row.fraction_1 for row in reading.rows] == [0.002]
    assert "own mobility" in reading.rows[0].note


@pytest.mark.parametrize(
    ("compounds", "kPa", "fractions"),
    [
        (["dodecane", "nitrogen"], 2000, [1]),
        (["nitrous oxide", "water"], 101, [0]),
        (["carbon dioxide", "dodecane"], 5000, []),
        (["hexane", "dodecane"], 101, []),
    ],
)
def test_without_a_composition_only_a_hardly_soluble_gas_is_taken_as_dilute(compounds, kPa, fractions):
    block = data_set([(0, 2.5e-9)], fixed={"Temperature, K": 298.15, "Pressure, kPa": kPa})
    block |= {"Variable": [], "PhaseID": [{"ePhase": "Liquid"}, {"ePhase": "Gas"}]}
    block["NumValues"][0]["VariableValue"] = []
    rows = read(compounds, block).rows
    assert [row.fraction_1 for row in rows] == fractions
    assert all("as dilute" in row.note for row in rows)


def test_the_ends_of_a_series_in_a_mixed_solvent_are_pairs():
    points = [(0, 3.2e-9), (0.5, 3.8e-9), (1, 4.7e-9)]
    block = data_set(points, measure="Solvent: Mole fraction", components=(1, 2, 3))
    trace = {"ConstraintType": {"eComponentComposition": "Mole fraction"}, "RegNum": {"nOrgNum": 3}}
    block["Constraint"].append({"ConstraintID": trace, "nConstraintValue": 0})
    record = service.commit(read(["hexane", "octane", "benzene"], block), Import(name="x"))
    stored = [(row.mixture, row.fraction_1, row.value) for row in record.measurements.all()]
    assert stored == [("octane + benzene", 1, 3.2e-9), ("hexane + benzene", 1, 4.7e-9)]


def test_the_molarity_of_a_solid_is_converted():
    block = data_set([(1.0, 3e-10)], measure="Amount concentration (molarity), mol/dm3")
    # One litre of 1 M sucrose weighs 1.127 kg (CRC Handbook).
    assert read(["sucrose", "water"], block).rows[0].fraction_1 == pytest.approx(0.3423 / 1.127, rel=0.02)


def test_a_measured_dilute_limit_is_not_pulled_away_by_the_other_rows():
    solute = structure("an amine", "CN(C)CCCN(C)C")
    points = [(0, 7.0e-10), (0.1, 1.5e-10), (0.2, 1.1e-10), (0.4, 1.3e-10), (0.6, 2.2e-10)]
    service.commit(read([solute, "water"], data_set(points)), Import(name="x"))
    low, high = predict("an amine", "water", 0)["D"]["interval_95"]
    assert low < 7.0e-10 < high < 2 * low

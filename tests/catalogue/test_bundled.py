"""The bundled data are loaded whole, and an upgrade corrects them without undoing an admin's work."""

from collections import Counter

import numpy as np
import pytest

from mixtures import data
from mixtures.catalogue import bundled, contents, estimates, snapshot
from mixtures.catalogue.records import Record, store
from mixtures.catalogue.structures import molecules
from mixtures.models import Component, Constant, Curve, Measurement, Source
from mixtures.prediction import measurements
from tests.support.papers import PURE
from tests.support.queries import ALKANES

pytestmark = pytest.mark.django_db


def test_every_bundled_measurement_is_loaded_with_its_kind():
    rows = data.rows("binary") + data.rows("ternary")
    rows += data.rows("literature")
    assert Counter(Measurement.objects.values_list("kind", "value")) == Counter(
        (r["kind"], float(r["value"])) for r in rows
    )


def test_every_bundled_row_passes_the_checks_that_new_rows_must():
    for row in Measurement.objects.all():
        assert row.clean() is None


def test_computed_and_suspect_rows_never_pass_for_measurements():
    known = snapshot.current()
    pair = known.find("tetradecane"), known.find("decane")
    # Erratum A1: the equimolar D of this pair is a correlation's output.
    assert Measurement.objects.filter(
        component_1=pair[0].id, component_2=pair[1].id, property="D", kind="computed"
    )
    assert measurements.of_pair(known, *pair, "D").value.tolist() == [9.13e-10]


@pytest.mark.parametrize("name", PURE)
def test_the_papers_values_anchor_the_curves(name):
    curves = snapshot.current().find(name).curves
    for curve, column in (("density", "rho"), ("expansivity", "alpha"), ("viscosity", "mu")):
        assert curves[curve].function(298.15) == pytest.approx(float(PURE[name][column]), rel=1e-12)


@pytest.mark.parametrize("temperature", [298.15, 330.0])
def test_the_alkanes_form_a_smooth_series_of_liquids(temperature):
    liquids = [snapshot.current().find(name) for name in ALKANES]
    for curve in ("density", "viscosity"):
        values = [liquid.curves[curve].function(temperature) for liquid in liquids]
        assert values == sorted(values)
    assert [sum(group.count for group in liquid.groups) for liquid in liquids] == list(range(5, 41))
    melting = [liquid.constant("melting_point") for liquid in liquids[13:]]
    assert (np.diff(melting) > -1).all()
    assert 350 < melting[-1] < 358
    assert {liquid.curves["viscosity"].origin for liquid in liquids[13:]} == {"estimated"}


def test_every_component_constant_and_curve_has_a_source():
    assert not any(table.objects.filter(source="").exists() for table in (Component, Constant, Curve))


@pytest.mark.slow
def test_an_upgrade_respects_edits_renames_and_deletions_and_corrects_the_rest():
    def viscosity(name):
        return Curve.objects.filter(component__name=name, name="viscosity")

    right = viscosity("toluene").get().value
    viscosity("toluene").update(value=1.0)
    Curve.history.filter(id=viscosity("toluene").get().pk).update(value=1.0)  # as an older release left it
    edited = viscosity("benzene").get()
    edited.value = 2.0
    edited.save()
    viscosity("acetone").update(value=3.0)
    viscosity("ethanol").delete()
    changed, deleted = Measurement.objects.all()[:2]
    changed.value *= 1.01
    changed.save()
    deleted.delete()
    Component.objects.filter(name="hexane").update(name="my hexane")
    Source.objects.filter(key="haase1980").update(key="haase")
    count = Measurement.objects.count()
    assert {kind: added for kind, added in bundled.load().items() if added} == {"corrections to components": 1}
    assert Measurement.objects.count() == count
    assert Measurement.objects.get(pk=changed.pk).value == changed.value
    assert [viscosity(name).get().value for name in ("toluene", "benzene", "acetone")] == [right, 2.0, 3.0]
    assert not viscosity("ethanol").exists()


def imported_with_estimates(name, smiles):
    """Stores a substance as a release without NIST's curves or the rule for solids did. Gives its curves."""
    molecule = molecules.describe(smiles)
    fields = {key: molecule[key] for key in ("smiles", "inchikey", "descriptors", "molar_mass")}
    record = Record(Component(name=name, family="polar", source="invented", **fields))
    record.curves = estimates.liquid_curves(record, molecule)
    store([record], None, "import 7")
    return Curve.objects.filter(component__name=name)


def test_an_upgrade_corrects_what_an_import_added_but_not_an_admins_edit(monkeypatch):
    monkeypatch.setattr(contents, "records", lambda progress: [])  # the catalogue has its own test
    monkeypatch.setattr("mixtures.catalogue.reference_builder.rebuild", lambda: None)
    catalogue = set(Component.objects.values_list("pk", flat=True))
    again = contents.completed_again
    monkeypatch.setattr(contents, "completed_again", lambda row: None if row.pk in catalogue else again(row))
    solvent = imported_with_estimates("my solvent", "O=C1CCCN1")
    dye = imported_with_estimates("my dye", "CCN(CCO)c1ccc(N=Nc2ccc(C#N)cc2Cl)cc1")
    melt = imported_with_estimates("my melt", "CCN(CCO)c1ccc(N=Nc2ccc(C#N)cc2Br)cc1")
    for edited in (solvent.get(name="density"), melt.get(name="density")):
        edited.value = 1234.0
        edited.save()
    bundled.load()
    assert "doi 10." in solvent.get(name="viscosity").source
    assert solvent.get(name="density").value == 1234.0
    assert dye.count() == 0
    assert melt.count() == 2
    assert not any(bundled.load().values())

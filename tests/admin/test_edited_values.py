"""An admin's numbers must be plausible, and no source vouches for numbers that it did not give."""

import json

import pytest

from mixtures.catalogue import lookup
from mixtures.catalogue.edits import with_edits
from mixtures.models import Component, Constant, Curve
from mixtures.models.components import CHANGED_BY_AN_ADMIN
from mixtures.models.history import record_in_bulk
from tests.support.admin import address_of, prefix_of, values_on
from tests.support.back_ups import back_up_and_restore_the_curves
from tests.support.queries import predict

pytestmark = pytest.mark.django_db
CONFIRMED = "41 papers in NIST"


@pytest.fixture
def toluene():
    return Component.objects.get(name="toluene")


@pytest.fixture
def edit(admin_client, toluene):
    def submit(table, name, **changes):
        form = values_on(admin_client.get(address_of(toluene)))
        prefix = prefix_of(form, table, name)
        return admin_client.post(
            address_of(toluene), form | {prefix + key: new for key, new in changes.items()}
        )

    return submit


def viscosity():
    return with_edits(Curve).get(component__name="toluene", name="viscosity")


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("viscosity", {"coefficients": "[1500]"}),
        ("viscosity", {"coefficients": "[1500]", "lowest_K": 298.15, "highest_K": 298.15}),
        ("viscosity", {"coefficients": "[-3]"}),
        ("viscosity", {"coefficients": "[3, 0, 0, 0, 0, 0, 0, 900000]"}),
        ("viscosity", {"coefficients": "[NaN]"}),
        ("viscosity", {"temperature_K": 0}),
        ("density", {"coefficients": "[-8]"}),
        ("density", {"coefficients": "[0.5]"}),
        ("expansivity", {"coefficients": "[40]"}),
        ("vapour_pressure", {"coefficients": "[15]"}),
        ("vapour_pressure", {"value": 9e6}),
    ],
)
def test_a_curve_that_no_liquid_has_is_refused(edit, name, changes):
    refusal = edit("curves", name, **changes)
    assert refusal.status_code == 200
    assert refusal.context["errors"]


def test_every_curve_that_mixflux_makes_is_plausible():
    for cut in ("M=550,SG=1.01,mu40=30000", "M=80,SG=0.66", "M=900,SG=1.05"):
        lookup.add(f"cut:{cut}")
    assert {curve.shape_problem() for curve in Curve.objects.all()} == {""}


def test_an_edited_viscosity_no_longer_cites_the_papers(client, edit, toluene):
    def texts():
        return [
            json.dumps(predict("toluene", "hexane")),
            json.dumps(predict("toluene-d8", "hexane")),
            client.get(f"/components/{toluene.pk}/").text,
            client.get(f"/api/v1/components/{toluene.pk}/").text,
            client.get("/?component_1=toluene&component_2=hexane&fraction_1=0.5&basis=mass").text,
        ]

    assert all(CONFIRMED in text for text in texts())
    edit("curves", "viscosity", value=9e-4)
    assert not any(CONFIRMED in text for text in texts())
    assert all(CHANGED_BY_AN_ADMIN in text for text in texts())


@pytest.mark.parametrize("changes", [{"coefficients": "[3.5]"}, {"temperature_K": 300}, {"highest_K": 400}])
def test_any_number_of_a_curve_counts_as_an_edit(edit, changes):
    edit("curves", "viscosity", **changes)
    assert viscosity().shown_source == CHANGED_BY_AN_ADMIN


def test_only_the_edited_constant_is_marked_as_changed(edit):
    edit("constants", "boiling_point", value=390)
    assert [str(row) for row in with_edits(Constant).filter(is_changed_by_admin=True)] == ["boiling point"]
    assert not with_edits(Curve).filter(is_changed_by_admin=True).exists()


def test_a_new_source_is_shown_until_its_numbers_are_edited_in_turn(edit):
    edit("curves", "viscosity", value=9e-4)
    edit("curves", "viscosity", source="Our viscometer")
    assert viscosity().shown_source == "Our viscometer"
    edit("curves", "viscosity", value=8e-4)
    assert viscosity().shown_source == CHANGED_BY_AN_ADMIN


def test_the_original_source_is_shown_again_once_its_numbers_are_typed_back(edit):
    original = viscosity().value
    edit("curves", "viscosity", value=9e-4)
    edit("curves", "viscosity", value=original)
    assert CONFIRMED in viscosity().shown_source


def test_a_curve_corrected_by_an_upgrade_keeps_its_source():
    rows = Curve.objects.filter(pk=viscosity().pk)
    rows.update(value=5.6e-4)
    record_in_bulk(rows, "~", None, "bundled")
    assert CONFIRMED in viscosity().shown_source


def test_an_edited_curve_is_still_marked_after_a_restore(edit, tmp_path):
    edit("curves", "viscosity", value=9e-4)
    back_up_and_restore_the_curves(tmp_path)
    assert list(with_edits(Curve).filter(is_changed_by_admin=True)) == [viscosity()]


@pytest.mark.parametrize("name", ["viscosity", "density", "vapour_pressure"])
def test_coefficients_that_an_earlier_release_let_in_give_no_server_error(client, toluene, name):
    toluene.curves.filter(name=name).update(coefficients=[-9000])
    assert predict("toluene", "hexane", temperature_K=400, pressure_Pa=2e7)["D"]["value"] > 0
    assert client.get(f"/components/{toluene.pk}/").status_code == 200


def test_an_answer_says_that_implausible_stored_coefficients_are_left_out(toluene):
    toluene.curves.filter(name="viscosity").update(coefficients=[1500])
    assert "without its coefficients" in json.dumps(predict("toluene", "hexane")["warnings"])

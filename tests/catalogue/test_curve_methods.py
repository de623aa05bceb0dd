"""How a curve was made, and whether papers confirm it, is data. Its source only shows that."""

import pytest

from mixtures.catalogue import contents, refresh, snapshot
from mixtures.catalogue.records import Record
from mixtures.models import Component, Curve, old_sources
from tests.support.back_ups import back_up_and_restore_the_curves
from tests.support.queries import predict, width

pytestmark = pytest.mark.django_db


def viscosity(name):
    return Curve.objects.get(component__name=name, name="viscosity")


def as_predictions_see(curve):
    """Gives the curve of the current snapshot that was read from this row."""
    return snapshot.current().find(curve.component.name).curves[curve.name]


def methods_and_confirmations(rows):
    return list(rows.order_by("pk").values_list("method", "is_confirmed"))


def edit(curve, **changes):
    for name, value in changes.items():
        setattr(curve, name, value)
    curve.save()


@pytest.fixture
def edit_in_admin(admin_client):
    def submit(curve, **changes):
        url = f"/admin/mixtures/component/{curve.component_id}/change/"
        page = admin_client.get(url).context
        forms = [page["adminform"].form]
        for inline in page["inline_admin_formsets"]:
            forms += [inline.formset.management_form, *inline.formset.forms]
        body = {field.html_name: field.value() for form in forms for field in form if field.value() is not None}
        curve_form = next(form for form in forms if getattr(form, "instance", None) == curve)
        body |= {curve_form.add_prefix(name): value for name, value in changes.items()}
        assert admin_client.post(url, body).status_code == 302

    return submit


def test_a_reworded_source_leaves_the_interval_alone(edit_in_admin):
    before = predict("acetone", "toluene", 0.5)["D"]["interval_95"]
    edit_in_admin(curve := viscosity("acetone"), source="Several papers")
    assert as_predictions_see(curve).source == "Several papers"
    assert as_predictions_see(curve).is_confirmed
    assert predict("acetone", "toluene", 0.5)["D"]["interval_95"] == before


def test_no_wording_of_a_source_confirms_a_curve():
    curve = Curve.objects.filter(name="viscosity", origin="tabulated", is_confirmed=False).first()
    edit(curve, source="9 papers in NIST's archive agree, from its groups alone")
    assert not as_predictions_see(curve).is_confirmed
    assert not as_predictions_see(curve).is_from_groups


@pytest.mark.parametrize(
    "change", [{"value": 2e-3}, {"coefficients": "[2.5]"}, {"temperature_K": 300}, {"highest_K": 600}]
)
def test_papers_do_not_confirm_an_admins_numbers(edit_in_admin, change):
    curve = Curve.objects.filter(name="viscosity", method="papers", is_confirmed=True).first()
    edit_in_admin(curve, **change)
    assert as_predictions_see(curve).method == ""
    assert not as_predictions_see(curve).is_confirmed


@pytest.mark.parametrize("name", ["decane", "water"])
def test_an_admins_numbers_are_told_from_mixfluxs_whatever_the_source_says(name):
    original = viscosity(name).value
    edit(viscosity(name), source="Reworded")
    assert not as_predictions_see(viscosity(name)).has_typed_numbers
    edit(viscosity(name), value=1.1 * original, source="Our viscometer")
    assert as_predictions_see(viscosity(name)).has_typed_numbers
    edit(viscosity(name), value=original)
    assert not as_predictions_see(viscosity(name)).has_typed_numbers


def test_an_edit_of_an_alkanes_viscosity_widens_its_interval():
    def relative_width():
        return width(predict("octadecane", "toluene", 0.9, temperature_K=330)["viscosity"])

    before = relative_width()
    edit(viscosity("octadecane"), value=1.001 * viscosity("octadecane").value)
    assert relative_width() > 1.1 * before


def test_a_curve_is_from_groups_for_as_long_as_it_is_an_estimate(edit_in_admin):
    curve = Curve.objects.filter(name="viscosity", method="groups").first()
    edit_in_admin(curve, value=2e-3, source="A better guess")
    assert as_predictions_see(curve).is_from_groups
    edit_in_admin(curve, origin="measured")
    assert not as_predictions_see(curve).is_from_groups


def test_a_labelled_liquid_inherits_an_estimate_from_groups_but_no_confirmation():
    known = snapshot.current()
    assert known.resolve("[2H]C([2H])([2H])CCCC(C)C(C)COCCO").curves["viscosity"].is_from_groups
    assert not known.resolve("acetone-d6").curves["viscosity"].is_confirmed


def test_methods_and_confirmations_are_recovered_from_the_sources_of_an_old_release():
    edit(viscosity("acetone"), source="Several papers")
    edit(viscosity("ethanol"), value=1.2e-3)
    edit(Curve.objects.filter(method="groups").first(), origin="measured")
    expected = methods_and_confirmations(Curve.objects), methods_and_confirmations(Curve.history)
    for rows in (Curve.objects, Curve.history):
        rows.update(method="", is_confirmed=False)
    old_sources.read(Curve, Curve.history.model)
    assert (methods_and_confirmations(Curve.objects), methods_and_confirmations(Curve.history)) == expected


def test_an_upgrade_confirms_its_own_numbers_under_an_admins_wording():
    built = viscosity("acetone")
    built.pk = None
    edit(viscosity("acetone"), source="Several papers", is_confirmed=False)
    refresh.refresh([Record(built.component, {"viscosity": built})])
    assert viscosity("acetone").source == "Several papers"
    assert viscosity("acetone").is_confirmed


def test_an_upgrade_does_not_confirm_an_admins_numbers():
    edit(viscosity("acetone"), value=4e-4)
    refresh.refresh([contents.completed_again(Component.objects.get(name="acetone"))])
    assert viscosity("acetone").value == 4e-4
    assert not viscosity("acetone").is_confirmed


def test_a_new_back_up_is_restored_without_reading_its_sources(tmp_path):
    Curve.objects.update(source="Reworded")
    Curve.history.update(source="Reworded")
    expected = methods_and_confirmations(Curve.objects)
    back_up_and_restore_the_curves(tmp_path)
    assert methods_and_confirmations(Curve.objects) == expected

"""How a curve was made, and whether papers confirm it, is data. Its source only shows that."""

import pytest
from django.db import connection

from mixtures import backups
from mixtures.catalogue import contents, refresh, snapshot
from mixtures.catalogue.records import Record
from mixtures.models import Component, Curve, old_sources
from tests.support.queries import predict

pytestmark = pytest.mark.django_db


def viscosity(name):
    return Curve.objects.get(component__name=name, name="viscosity")


def seen(curve):
    """As predictions see it."""
    return snapshot.current().find(curve.component.name).curves[curve.name]


def facts(rows):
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
        own = next(form for form in forms if getattr(form, "instance", None) == curve)
        body |= {own.add_prefix(name): value for name, value in changes.items()}
        assert admin_client.post(url, body).status_code == 302

    return submit


def test_a_reworded_source_leaves_the_interval_alone(edit_in_admin):
    before = predict("acetone", "toluene", 0.5)["D"]["interval_95"]
    edit_in_admin(curve := viscosity("acetone"), source="Several papers")
    assert (seen(curve).source, seen(curve).is_confirmed) == ("Several papers", True)
    assert predict("acetone", "toluene", 0.5)["D"]["interval_95"] == before


def test_no_wording_confirms_a_curve():
    curve = Curve.objects.filter(name="viscosity", origin="tabulated", is_confirmed=False).first()
    edit(curve, source="9 papers in NIST's archive agree, from its groups alone")
    assert not seen(curve).is_confirmed
    assert not seen(curve).is_from_groups


@pytest.mark.parametrize(
    "change", [{"value": 2e-3}, {"coefficients": "[2.5]"}, {"temperature_K": 300}, {"highest_K": 600}]
)
def test_papers_do_not_confirm_an_admins_numbers(edit_in_admin, change):
    curve = Curve.objects.filter(name="viscosity", method="papers", is_confirmed=True).first()
    edit_in_admin(curve, **change)
    assert (seen(curve).method, seen(curve).is_confirmed) == ("", False)


def test_a_curve_is_from_groups_for_as_long_as_it_is_an_estimate(edit_in_admin):
    curve = Curve.objects.filter(name="viscosity", method="groups").first()
    edit_in_admin(curve, value=2e-3, source="A better guess")
    assert seen(curve).is_from_groups
    edit_in_admin(curve, origin="measured")
    assert not seen(curve).is_from_groups


def test_a_labelled_liquid_inherits_an_estimate_from_groups_but_no_confirmation():
    known = snapshot.current()
    assert known.resolve("[2H]C([2H])([2H])CCCC(C)C(C)COCCO").curves["viscosity"].is_from_groups
    assert not known.resolve("acetone-d6").curves["viscosity"].is_confirmed


def test_the_old_sources_tell_what_set_up_stores_and_edits_count_alike():
    edit(viscosity("acetone"), source="Several papers")
    edit(viscosity("ethanol"), value=1.2e-3)
    edit(Curve.objects.filter(method="groups").first(), origin="measured")
    expected = facts(Curve.objects), facts(Curve.history)
    for rows in (Curve.objects, Curve.history):
        rows.update(method="", is_confirmed=False)
    old_sources.read(Curve, Curve.history.model)
    assert (facts(Curve.objects), facts(Curve.history)) == expected


def test_an_upgrade_confirms_its_own_numbers_under_an_admins_wording():
    built = viscosity("acetone")
    built.pk = None
    edit(viscosity("acetone"), source="Several papers", is_confirmed=False)
    refresh.refresh([Record(built.component, {"viscosity": built})])
    assert (viscosity("acetone").source, viscosity("acetone").is_confirmed) == ("Several papers", True)


def test_an_upgrade_does_not_confirm_an_admins_numbers():
    edit(viscosity("acetone"), value=4e-4)
    refresh.refresh([contents.completed_again(Component.objects.get(name="acetone"))])
    assert (viscosity("acetone").value, viscosity("acetone").is_confirmed) == (4e-4, False)


def test_a_new_back_up_is_restored_without_reading_its_sources(tmp_path):
    Curve.objects.update(source="Reworded")
    Curve.history.update(source="Reworded")
    expected = facts(Curve.objects)
    backups.write(path := tmp_path / "backup.gz")
    backups.restore(path)
    assert facts(Curve.objects) == expected


def test_an_older_site_can_still_add_a_curve():
    viscosity("acetone").delete()
    with connection.cursor() as cursor:
        cursor.execute(
            'INSERT INTO mixtures_curve (component_id, name, value, origin, source, "temperature_K", '
            """"lowest_K", "highest_K", coefficients) """
            "VALUES (%s, 'viscosity', 3e-4, 'measured', 'ours', 298, 298, 298, '[]')",
            [Component.objects.get(name="acetone").pk],
        )
    assert (viscosity("acetone").method, viscosity("acetone").is_confirmed) == ("", False)

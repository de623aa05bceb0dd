"""No form overwrites an edit that it has not seen, and a history is only read."""

import pytest
from django.contrib import admin
from django.contrib.auth.models import Group, Permission, User

from mixtures.admin.editing import TrackedAdmin
from mixtures.models import Component, Curve, Measurement, Revision, Source, Subgroup, UnifacInteraction
from tests.support.admin import address_of, prefix_of, values_on

pytestmark = pytest.mark.django_db
TABLES_WITH_A_HISTORY = [
    table for table, page in admin.site._registry.items() if isinstance(page, TrackedAdmin)
]
NOTICE = "visitors will see"


@pytest.fixture
def toluene():
    return Component.objects.get(name="toluene")


@pytest.mark.parametrize(
    ("table", "field"),
    [
        (Component, "source"),
        (Measurement, "note"),
        (Source, "citation"),
        (Subgroup, "source"),
        (UnifacInteraction, "source"),
        (User, "first_name"),
        (Group, "name"),
    ],
)
def test_the_second_of_two_forms_is_refused_and_keeps_what_was_typed(admin_client, table, field):
    Group.objects.create(name="editors")
    row = table.objects.first()
    form = values_on(admin_client.get(address_of(row)))
    assert admin_client.post(address_of(row), form | {field: "first"}).status_code == 302
    refusal = admin_client.post(address_of(row), form | {field: "second"})
    assert "Nothing was saved" in refusal.text
    assert "Please correct" not in refusal.text
    assert values_on(refusal)[field] == "second"
    assert "Nothing was saved" in admin_client.post(address_of(row), values_on(refusal)).text
    row.refresh_from_db()
    assert getattr(row, field) == "first"


@pytest.mark.parametrize(
    "edit",
    [
        lambda toluene: toluene.curves.filter(name="viscosity").update(value=6e-4),
        lambda toluene: toluene.constants.filter(name="boiling_point").update(value=380),
        lambda toluene: toluene.groups.update(count=2),
        lambda toluene: toluene.synonyms.create(name="our solvent"),
        lambda toluene: toluene.curves.first().delete(),
        lambda toluene: toluene.groups.first().delete(),
    ],
)
def test_an_edit_of_an_inline_row_makes_the_form_stale(admin_client, toluene, edit):
    form = values_on(admin_client.get(address_of(toluene)))
    form[prefix_of(form, "curves", "vapour_pressure") + "source"] = "Typed with care"
    edit(toluene)
    stamp = Revision.current()
    refusal = admin_client.post(address_of(toluene), form)
    assert "Nothing was saved" in refusal.text
    assert Revision.current() == stamp
    shown_again = values_on(refusal)
    del form["csrfmiddlewaretoken"]
    assert form.items() <= shown_again.items()


def test_an_edit_of_another_row_leaves_the_form_valid(admin_client, toluene):
    form = values_on(admin_client.get(address_of(toluene)))
    Curve.objects.filter(component__name="hexane", name="viscosity").update(value=4e-4)
    assert admin_client.post(address_of(toluene), form | {"source": "Checked"}).status_code == 302


def test_the_form_of_a_deleted_row_keeps_what_was_typed_and_leaves_the_row_deleted(admin_client):
    row = Measurement.objects.first()
    form = values_on(admin_client.get(address_of(row)))
    Measurement.objects.filter(pk=row.pk).delete()
    refusal = admin_client.post(address_of(row), form | {"note": "Typed with care"})
    assert values_on(refusal)["note"] == "Typed with care"
    assert not Measurement.objects.filter(pk=row.pk).exists()


def test_a_subgroup_cannot_be_saved_over_another(admin_client):
    first, second = Subgroup.objects.all()[:2]
    admin_client.post(address_of(first), values_on(admin_client.get(address_of(first))) | {"number": second.pk})
    assert Subgroup.objects.get(pk=second.pk).name == second.name


@pytest.mark.parametrize("table", TABLES_WITH_A_HISTORY)
def test_an_old_version_can_be_read_but_not_reverted_to(admin_client, table):
    row = table.objects.first()
    history = address_of(row).replace("change", "history")
    assert "revert" not in admin_client.get(history).text.lower()
    version = admin_client.get(f"{history}{row.history.last().pk}/")
    assert version.status_code == 200
    assert "revert" not in version.text.lower()
    assert NOTICE not in version.text
    assert admin_client.post(f"{history}{row.history.last().pk}/", values_on(version)).status_code == 405


def test_whoever_may_only_view_sees_the_row_and_no_notice(client, toluene):
    reader = User.objects.create(username="reader", is_staff=True)
    reader.user_permissions.set(Permission.objects.filter(codename__in=["view_component", "view_curve"]))
    client.force_login(reader)
    page = client.get(address_of(toluene))
    assert "108-88-3" in page.text
    assert NOTICE not in page.text


@pytest.mark.parametrize("table", [Component, Measurement, Source, Subgroup, UnifacInteraction])
def test_forms_say_that_visitors_will_see_what_is_stored(admin_client, table):
    assert NOTICE in admin_client.get(f"/admin/mixtures/{table._meta.model_name}/add/").text
    assert NOTICE in admin_client.get(address_of(table.objects.first())).text


def test_the_look_up_form_says_that_visitors_will_see_the_substance(admin_client):
    assert NOTICE in admin_client.get("/admin/mixtures/component/look-up/").text


def test_the_form_of_a_user_has_no_notice_about_visitors(admin_client, admin_user):
    assert NOTICE not in admin_client.get(address_of(admin_user)).text

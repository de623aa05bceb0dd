import csv
import io
import re

import pytest
from django.contrib.auth.models import Permission, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.core.management.base import CommandError
from django.test import Client
from django.urls import get_resolver
from rest_framework.authtoken.models import Token

from mixtures.models import Curve, Measurement, Revision
from tests.support.papers import FOLDER
from tests.support.queries import text_of

pytestmark = pytest.mark.django_db
CLEAN = (FOLDER / "clean.csv").read_text()
INVENTED = {
    "component_1": "nC9",
    "component_2": "benzene",
    "fraction_1": 0.3,
    "basis": "mole",
    "temperature_K": 300,
    "property": "D",
    "value": 2e-9,
    "source": "Example values",
}


def client_with(*permissions):
    user = User.objects.create(username=f"user{User.objects.count()}")
    user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
    return Client(
        headers={"Authorization": f"Token {Token.objects.create(user=user).key}"}, enforce_csrf_checks=True
    )


def send(client, path, body=None, method="post"):
    return getattr(client, method)(f"/api/v1/{path}", body or {}, content_type="application/json")


def upload(client, text, **more):
    return client.post("/api/v1/imports/", {"file": SimpleUploadedFile("runs.csv", text.encode()), **more})


def test_adding_changing_and_deleting_one_measurement_is_recorded():
    client = client_with("add_measurement", "change_measurement", "delete_measurement")
    created = send(client, "measurements/", INVENTED).json()
    assert created["component_1"] == "nonane"
    assert created["source"] == "Example values"
    assert created["unit"] == "m2/s"
    assert send(client, f"measurements/{created['id']}/", {"value": 3e-9}, "patch").status_code == 200
    assert send(client, f"measurements/{created['id']}/", method="delete").status_code == 204
    history = Measurement.history.filter(id=created["id"]).order_by("history_id")
    assert [(change.history_type, change.value, change.history_user.username[:4]) for change in history] == [
        ("+", 2e-9, "user"),
        ("~", 3e-9, "user"),
        ("-", 3e-9, "user"),
    ]


def test_the_history_shows_the_old_value_at_the_first_edit_of_a_bundled_one(admin_client):
    curve = Curve.objects.get(component__name="hexane", name="viscosity")
    curve.value = 3.1e-4
    curve.save()
    assert "0.0003 → 0.00031" in admin_client.get("/admin/mixtures/historicalcurve/").text


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"value": 2.0}, "value"),
        ({"temperature_K": 25}, "temperature_K"),
        ({"component_2": "C9"}, "component_2"),
        ({"unit": "cm2/s"}, "unit"),
        ({"colour": 1}, "colour"),
        ({"basis": None}, "basis"),
        ({"value": float("nan")}, "value"),
    ],
)
def test_a_bad_measurement_is_refused_under_the_field_at_fault(admin_client, change, field):
    assert list(send(admin_client, "measurements/", INVENTED | change).json()["errors"]) == [field]


def test_an_import_is_all_or_nothing_leaves_out_duplicates_and_can_be_undone(admin_client):
    before = Measurement.objects.count()
    assert (
        len(upload(admin_client, CLEAN.replace("1.15", "x").replace("2.46", "y")).json()["errors"]["rows"]) == 2
    )
    assert upload(admin_client, CLEAN, dry_run="true").json()["count"] == 8
    assert Measurement.objects.count() == before
    first_import = upload(admin_client, CLEAN).json()
    assert Measurement.objects.count() == before + 8
    swapped = (
        "component 1,component 2,T (K),mass fraction,D_T (m2/(s K))\nhexane,dodecane,298.15,0.75,-8.92e-12"
    )
    repeats = [upload(admin_client, text).json() for text in (CLEAN, swapped)]
    assert [(repeat["count"], repeat["duplicates"]) for repeat in repeats] == [(0, 8), (0, 1)]
    for repeat in repeats:
        send(admin_client, f"imports/{repeat['id']}/undo/")
    assert Measurement.objects.count() == before + 8
    assert [send(admin_client, f"imports/{first_import['id']}/undo/").status_code for _ in range(2)] == [
        200,
        400,
    ]
    assert Measurement.objects.count() == before
    assert Measurement.history.filter(batch=first_import["id"], history_user__username="admin").count() == 16


def test_values_far_from_the_prediction_are_flagged(admin_client):
    report = send(admin_client, "imports/", {"text": CLEAN.replace("1.79", "3.79"), "dry_run": True}).json()
    assert ("row 3", "D") in [(far["place"], far["property"]) for far in report["far_off"]]
    assert "row 2" not in [far["place"] for far in report["far_off"]]


def test_an_export_reads_back_unchanged(admin_client, tmp_path, capsys):
    send(admin_client, "measurements/", INVENTED | {"note": "=1+1", "technique": "'@home", "source": "-x"})
    exported = text_of(admin_client.get("/api/v1/measurements/", {"format": "csv"}))
    (tmp_path / "all.csv").write_text(exported, newline="")
    call_command("import_measurements", tmp_path / "all.csv", dry_run=True)
    assert list(csv.reader(io.StringIO(capsys.readouterr().out))) == list(csv.reader(io.StringIO(exported)))
    assert upload(admin_client, exported).json()["count"] == 0


def test_the_import_template_is_read_once_filled_in(admin_client):
    template = text_of(admin_client.get("/api/v1/imports/template/"))
    report = upload(
        admin_client, template + "C9,C7,300,1e5,0.5,2e-9,1e-10,3e-12,1e-3,5e-4,700,SST,me,hello"
    ).json()
    assert report["count"] == 5
    assert [c for c in report["columns"] if "not" in c["read_as"].split()] == []


def test_import_measurements_fails_on_a_refused_row(tmp_path):
    (tmp_path / "bad.csv").write_text(CLEAN.replace("2.46", "x"))
    with pytest.raises(CommandError, match="row 2"):
        call_command("import_measurements", str(tmp_path / "bad.csv"), dry_run=True)


def every_route(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        text = re.sub(
            r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>",
            lambda m: "published" if "name" in m.groups() else "1",
            str(pattern.pattern),
        )
        route = prefix + text.strip("^$")
        yield from every_route(pattern.url_patterns, route) if hasattr(pattern, "url_patterns") else [route]


# These take a POST, but only compute or handle the session.
HARMLESS = re.compile(
    r"/api/v1/(batch|sheet|predict/(multicomponent|dilute|bubble-pressure)|lab/(?!sorption|runs)[\w-]+)/$|/lab/(?!runs)[\w-]*/?$"
    r"|^/sheet/$|/log(in|out)/$|/favicon|/api/v1/$"
)


@pytest.mark.parametrize("who", [Client, client_with], ids=["anonymous", "without permissions"])
def test_no_route_lets_a_stranger_write(who):
    client = who()
    routes = list(every_route())
    assert {"/api/v1/fits/1/activate/", "/import/1/undo/", "/admin/mixtures/component/look-up/"} <= set(routes)
    if user := User.objects.filter(username__startswith="user").first():
        client.force_login(user)
    stamp = Revision.current()
    users = User.objects.count()
    client.handler.enforce_csrf_checks = False
    for route in (route for route in routes if not HARMLESS.search(route)):
        for method in ("post", "put", "patch", "delete"):
            response = getattr(client, method)(route, INVENTED, content_type="application/json")
            sent_away = response.status_code == 302 and response.url.startswith(("/login/", "/admin/"))
            assert sent_away or response.status_code in {401, 403, 404, 405}, (method, route)
    assert Revision.current() == stamp
    assert User.objects.count() == users


def test_a_session_needs_its_csrf_token(admin_user):
    client = Client(enforce_csrf_checks=True)
    client.force_login(admin_user)
    assert send(client, "measurements/", INVENTED).status_code == 403

import threading
from contextlib import ExitStack

import pytest
from django.http import StreamingHttpResponse
from rest_framework.exceptions import Throttled

from mixtures import turns
from predictor import serve

pytestmark = pytest.mark.django_db
PAIR = "component_1=dodecane&component_2=hexane&basis=mass"
BLEND = "component_1=dodecane&component_2=hexane&component_3=decane&basis=mass"
COSTLY = [
    ("post", "/multicomponent/"),
    ("post", "/dilute/"),
    ("get", f"/multicomponent/?{BLEND}&download=matrix"),
    ("get", f"/multicomponent/?{BLEND}"),
    ("get", "/dilute/?solute=O2&solvent_1=water"),
    ("get", f"/grid/?{PAIR}"),
    ("get", "/accuracy/"),
    ("get", "/heat-map/"),
    ("get", "/thermophobicity/"),
    ("get", "/measurements/set-aside/"),
    ("get", f"/api/v1/grid/?{PAIR}"),
    ("get", f"/api/v1/curve/?{PAIR}&points=2001"),
    ("get", "/api/v1/predict/dilute/?solute=O2&solvent=water;ethanol&fractions=0.5;0.5&basis=mass"),
    ("get", "/api/v1/accuracy/"),
    ("get", "/api/v1/measurements/?format=csv"),
    ("post", "/api/v1/predict/multicomponent/"),
]
LIGHT = [
    "/healthz",
    "/",
    f"/api/v1/predict/?{PAIR}&fraction_1=0.5",
    "/api/v1/predict/dilute/?solute=O2&solvent=water",
]


@pytest.fixture
def crowded(monkeypatch):
    """Fills every place and every turn with other clients' requests."""
    monkeypatch.setattr(turns, "SECONDS_FOR_A_PLACE", 0)
    with ExitStack() as requests:
        for room in (turns.ADMITTED, turns.WORKING):
            for number in range(room.most):
                requests.enter_context(room.entered(f"client {number}", 0))
        yield


@pytest.fixture
def allowance_spent(client, settings):
    settings.HEAVY_REQUESTS_PER_MINUTE = 1
    client.post("/api/v1/batch/", {"states": []}, content_type="application/json")


@pytest.mark.parametrize("cause", ["allowance_spent", "crowded"])
@pytest.mark.parametrize(("method", "address"), COSTLY)
def test_a_costly_request_is_told_when_to_come_back(client, request, cause, method, address):
    request.getfixturevalue(cause)
    response = getattr(client, method)(address)
    assert response.status_code == 429
    assert int(response["Retry-After"]) > 0


@pytest.mark.parametrize("address", LIGHT)
def test_a_light_request_is_answered_while_costly_ones_are_refused(client, allowance_spent, crowded, address):
    assert client.get(address).status_code == 200


def test_threads_remain_when_every_place_is_taken():
    assert turns.ADMITTED.most + 4 <= serve.THREADS


def test_one_client_cannot_take_every_turn():
    with turns.WORKING.entered("greedy", 0):
        with pytest.raises(Throttled), turns.WORKING.entered("greedy", 0):
            pass
        with turns.WORKING.entered("other", 0):
            assert turns.WORKING.clients == ["greedy", "other"]


def test_a_waiting_request_gets_its_turn_when_the_first_one_ends():
    room = turns.Room(most=1, most_of_a_client=1)
    order = []

    def second():
        with room.entered("second", 60):
            order.append("second")

    waiting = threading.Thread(target=second)
    with room.entered("first", 0):
        waiting.start()
        waiting.join(0.05)
        order.append("first")
    waiting.join()
    assert order == ["first", "second"]


def test_a_streamed_answer_takes_a_turn_for_each_chunk_and_none_between_them(rf):
    def view(request):
        return StreamingHttpResponse(str(len(turns.WORKING.clients)) for _ in range(2))

    chunks = iter(turns.in_turn(view, rf.get("/")))
    assert next(chunks) == b"1"
    assert turns.WORKING.clients == []
    assert turns.ADMITTED.clients == ["127.0.0.1"]
    assert list(chunks) == [b"1"]
    assert turns.ADMITTED.clients == []


def test_a_download_that_is_broken_off_frees_its_place(client):
    response = client.get(f"/api/v1/grid/?{PAIR}&format=csv")
    next(iter(response))
    response.close()
    assert turns.ADMITTED.clients == []


def test_guesses_at_many_accounts_are_throttled_and_good_log_ins_do_not_count(client, admin_user, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # for speed
    admin_user.set_password("right")
    admin_user.save()
    good = {client.post("/login/", {"username": "admin", "password": "right"}).status_code for _ in range(11)}
    guesses = [
        client.post("/login/", {"username": f"user {n}", "password": "x"}).status_code for n in range(51)
    ]
    assert good == {302}
    assert guesses == [200] * 50 + [429]


@pytest.mark.parametrize("route", ["/login/", "/admin/login/"])
def test_failed_log_ins_are_throttled_only_for_the_address_that_made_them(client, admin_user, route, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # for speed
    admin_user.set_password("right")
    admin_user.save()
    statuses = [
        client.post(route, {"username": "admin", "password": "wrong"}, HTTP_X_FORWARDED_FOR=str(i)).status_code
        for i in range(11)
    ]
    assert statuses == [200] * 10 + [429]
    assert (
        client.post(route, {"username": "admin", "password": "right"}, REMOTE_ADDR="127.0.0.2").status_code
        == 302
    )


def test_heavy_routes_are_throttled_and_predictions_are_not(client, settings):
    settings.HEAVY_REQUESTS_PER_MINUTE = 2
    responses = [client.post("/api/v1/batch/", {"states": []}, "application/json") for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert int(responses[2]["Retry-After"]) > 0
    assert client.get("/api/v1/components/").status_code == 200


def test_calculations_on_the_laboratory_pages_are_throttled(client, settings):
    settings.HEAVY_REQUESTS_PER_MINUTE = 2
    statuses = [
        ask("/lab/sst/?example").status_code for ask in (client.get, client.get, client.post, client.get)
    ]
    assert statuses == [200, 200, 429, 429]
    assert client.get("/lab/sst/").status_code == 200

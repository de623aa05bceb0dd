"""A site answers with a clear error when its disk is full or its database is away."""

import errno

import psycopg
import pytest
from django.test import Client

from mixtures.models import Revision
from tests.support.queries import EXAMPLE


@pytest.mark.django_db
@pytest.mark.parametrize(("error", "status"), [(OSError(errno.ENOSPC, "full"), 503), (KeyError("ours"), 500)])
def test_a_full_disk_or_a_crash_reaches_an_api_client_as_json(monkeypatch, error, status):
    def fail():
        raise error

    monkeypatch.setattr(Revision, "current", fail)
    response = Client(raise_request_exception=False).get("/api/v1/predict/", EXAMPLE)
    assert response.status_code == status
    assert list(response.json()["errors"]) == ["server"]


@pytest.mark.slow
def test_requests_get_503_while_postgresql_is_away_and_answers_after_it(server_site, postgres):
    name = server_site.env["DATABASE_URL"].rpartition("/")[2]
    server_site.serve("--no-worker")
    with psycopg.connect(postgres.url("postgres"), autocommit=True) as admin:
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        admin.execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name])
        answer = server_site.get("/api/v1/predict/", **EXAMPLE)
        page = server_site.get("/")
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert answer.status_code == 503
    assert "database" in answer.json()["errors"]["server"][0]
    assert page.status_code == 503
    assert server_site.get("/api/v1/predict/", **EXAMPLE).ok

"""A site outlasts a full disk, a lost database, a killed server and other programs' settings."""

import errno
import json
import stat

import psycopg
import pytest
import requests
from django.test import Client

from mixtures.models import Revision
from tests.support.queries import EXAMPLE
from tests.support.site import wait_for

from .test_serving import group_is_gone


def test_an_empty_file_of_the_secret_key_gets_a_new_key(site):
    (site.folder / "secret_key").touch()
    assert site.python("from django.conf import settings; print(len(settings.SECRET_KEY) > 50)") == "True"


def test_only_its_owner_can_read_the_database_even_in_an_open_folder(site):
    site.folder.chmod(0o755)
    (site.folder / "mixflux.sqlite3").chmod(0o644)
    site.serve("--no-worker")
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in site.folder.glob("mixflux.sqlite3*")}
    assert modes == {f"mixflux.sqlite3{ending}": 0o600 for ending in ("", "-wal", "-shm")}


def test_another_program_s_celery_broker_in_the_environment_is_ignored(site):
    site.env["MIXFLUX_REDIS_URL"] = "redis://127.0.0.1:1/7"
    site.env["CELERY_BROKER_URL"] = site.env["CELERY_BROKER_WRITE_URL"] = "amqp://127.0.0.1:1/"
    printed = site.python("from predictor import celery_app; print(celery_app.conf.broker_write_url)")
    assert printed == "redis://127.0.0.1:1/7"


def test_a_killed_server_takes_its_children_along_and_frees_its_port(site):
    killed = site.serve().server
    killed.kill()
    killed.wait()
    site.server = site.start("serve", "--no-worker", "--port", site.url.rpartition(":")[2])
    assert wait_for(lambda: group_is_gone(killed), 60)
    assert wait_for(site._answers)


@pytest.mark.parametrize(("server", "status"), [("gunicorn", 411), ("waitress", 200)])
def test_a_chunked_request_body_is_read_or_refused_for_its_missing_length(site, server, status):
    site.env["MIXFLUX_SERVER"] = server
    chunks = iter([json.dumps({"states": [EXAMPLE]}).encode()])
    address = f"{site.serve('--no-worker').url}/api/v1/batch/"
    assert requests.post(address, chunks, headers={"Content-Type": "application/json"}).status_code == status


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

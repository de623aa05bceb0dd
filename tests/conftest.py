import json
import os
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import dj_database_url
import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from .support import services
from .support.site import Site

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_terminal_summary(terminalreporter, config):
    if config.option.markexpr == "not slow":
        terminalreporter.write_line("The slow tests were left out. `./run test -m slow` runs them.")


def pytest_collection_modifyitems(items):
    """The slow ones first, so that no worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.parent.name not in {"releases", "system", "browser"})


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared(tmp_path_factory):
    """A folder for what only one of the workers needs to make. Runs of the same code may share one."""
    if "TEST_SHARED" in os.environ:
        return Path(os.environ["TEST_SHARED"])
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session")
def first_start(shared):
    """One real set-up from nothing, with an admin. Every other SQLite database is a copy of it."""
    with FileLock(shared / "first.lock"):
        site = Site(shared / "first")
        greeting = shared / "greeting.json"
        if not greeting.exists():
            done = site.run("prepare", "--greet")
            site.add_admin()
            site.python("from predictor import assets; assets.collect()")
            greeting.write_text(json.dumps({"stdout": done.stdout, "stderr": done.stderr}))
    site.greeting = SimpleNamespace(**json.loads(greeting.read_text()))
    return site


@pytest.fixture(scope="session")
def postgres():
    if not (services.program("initdb") and services.program("redis-server")):
        pytest.skip("the tests on PostgreSQL and Redis were skipped: their servers are not installed")
    server = services.Postgres()
    yield server
    server.close()


@pytest.fixture(scope="session")
def new_postgres_database(postgres, shared):
    first = postgres.new_database()
    dump = shared / "postgres.sql"
    with FileLock(shared / "postgres.lock"):
        if dump.exists():
            subprocess.run([services.program("psql"), "-q", "-f", dump, first], check=True, capture_output=True)
        else:
            Site(shared / "postgres", DATABASE_URL=first).add_admin()
            subprocess.run([services.program("pg_dump"), "-f", dump, first], check=True)
    return lambda: postgres.new_database(like=first)


@pytest.fixture(scope="session")
def django_db_setup(request):
    from django.conf import settings

    if os.environ.get("TEST_ON_POSTGRESQL"):
        assert "postgresql" in settings.DATABASES["default"]["ENGINE"], (
            "SQLite would take the name for a file's"
        )
        settings.DATABASES["default"].update(
            dj_database_url.parse(request.getfixturevalue("new_postgres_database")())
        )
    else:
        shutil.copy(request.getfixturevalue("first_start").folder / "mixflux.sqlite3", settings.DATA_DIR)


@pytest.fixture(autouse=True)
def no_throttling_from_earlier_tests():
    from django.core.cache import cache

    cache.clear()


@pytest.fixture(scope="session")
def new_site(first_start, tmp_path_factory):
    def make(**variables):
        site = Site(tmp_path_factory.mktemp("site"), **variables)
        shutil.copy(first_start.folder / "mixflux.sqlite3", site.folder)
        shutil.copytree(first_start.folder / "static", site.folder / "static")
        return site

    return make


@pytest.fixture
def site(new_site):
    site = new_site()
    yield site
    site.close()


@pytest.fixture
def server_site(new_postgres_database, first_start, tmp_path):
    """A site on PostgreSQL and Redis."""
    broker = services.Redis()
    site = Site(tmp_path, DATABASE_URL=new_postgres_database(), REDIS_URL=broker.url)
    shutil.copytree(first_start.folder / "static", site.folder / "static")
    site.broker = broker
    yield site
    site.close()
    broker.close()


@pytest.fixture(params=["site", "server_site"], ids=["embedded", "postgresql-redis"])
def either_site(request):
    return request.getfixturevalue(request.param)

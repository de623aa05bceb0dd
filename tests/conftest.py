import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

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


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def first_start(tmp_path_factory):
    """One real set-up from nothing. Every other database is a copy of its result."""
    site = Site(tmp_path_factory.mktemp("first"))
    site.greeting = site.run("prepare", "--greet")
    return site


@pytest.fixture(scope="session")
def django_db_setup(first_start):
    from django.conf import settings

    shutil.copy(first_start.folder / "mixflux.sqlite3", settings.DATA_DIR)


@pytest.fixture(scope="session")
def new_site(first_start, tmp_path_factory):
    def make(**variables):
        site = Site(tmp_path_factory.mktemp("site"), **variables)
        shutil.copy(first_start.folder / "mixflux.sqlite3", site.folder)
        return site

    return make


@pytest.fixture
def site(new_site):
    site = new_site()
    yield site
    site.close()

"""The number of queries does not grow with the data."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Import, Revision
from tests.support.synthetic import measurements_csv

pytestmark = pytest.mark.django_db
PATHS = [
    *("/", "/accuracy/", "/measurements/?component_1=hexane", "/components/", "/fits/"),
    *(f"/api/v1/{name}/?page_size=1000" for name in ("measurements", "components", "sources", "accuracy")),
]


@pytest.mark.slow
def test_more_rows_and_more_pairs_take_no_more_queries(client):
    def queries(path):
        Revision.advance()  # so that nothing is remembered
        with CaptureQueriesContext(connection) as captured:
            assert client.get(path).status_code == 200
        return len(captured)

    client.get("/accuracy/?wait=1")  # or the first visit would score as many pairs as it had time for
    before = {path: queries(path) for path in PATHS}
    service.commit(service.read(measurements_csv(200).encode(), Options()), Import(name="synthetic"))
    assert all(queries(path) <= count < 40 for path, count in before.items()), before

"""Nothing of an import is stored until it has ended well."""

import io
from datetime import timedelta

import pytest
from django.utils import timezone

from mixtures.fitting import jobs, tasks
from mixtures.importing import archives, service, uploads
from mixtures.importing.reading import Options
from mixtures.models import FitJob, Measurement, Source, UploadPart
from tests.support.thermoml import pack, papers

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def small_blocks_and_no_other_process(monkeypatch):
    monkeypatch.setattr(archives, "BLOCK", 6)
    monkeypatch.setattr(jobs, "send", lambda *message: None)
    monkeypatch.setattr(tasks._Heartbeat, "run", lambda heartbeat: None)


def queued():
    file = io.BytesIO()
    pack(file, papers(3))
    record = uploads.keep(file, "papers.tgz", Options(), None)
    jobs.submit_import(record, dry_run=False)
    return record


def counts():
    return [table.objects.count() for table in (Measurement, Source, UploadPart)]


def before_the_last_paper(monkeypatch, action):
    """Has the action happen when two of the archive's three papers have been read."""
    parse = service.parse

    def interrupted(content, *rest):
        if b"10.0000/2" in content:
            action()
        return parse(content, *rest)

    monkeypatch.setattr(service, "parse", interrupted)


def test_no_row_is_stored_while_an_archive_is_being_read(monkeypatch):
    before = Measurement.objects.count()
    meanwhile = []
    before_the_last_paper(monkeypatch, lambda: meanwhile.append(Measurement.objects.count()))
    tasks.run_fit(queued().job_id)
    assert meanwhile == [before]
    assert Measurement.objects.count() == before + 18


def test_a_cancellation_that_the_worker_has_not_heard_of_leaves_nothing(monkeypatch):
    before = counts()
    record = queued()
    before_the_last_paper(monkeypatch, lambda: jobs.cancel_import(record))
    tasks.run_fit(record.job_id)
    assert counts() == before


def test_a_job_that_crashes_as_it_stores_leaves_nothing_and_the_archive_can_be_imported_again(monkeypatch):
    def add_one_block(reading, record):
        if record.count:
            raise OSError("the disk is full")
        add(reading, record)

    add = service._add
    before = counts()
    record = queued()
    with monkeypatch.context() as patch:
        patch.setattr(service, "_add", add_one_block)
        for _ in range(jobs.MOST_ATTEMPTS):
            tasks.run_fit(record.job_id)
    assert FitJob.objects.get().status == "failed"
    assert counts() == before
    again = queued()
    tasks.run_fit(again.job_id)
    again.refresh_from_db()
    assert again.job.status == "succeeded"
    assert again.count == 18
    assert again.duplicates == 0


def test_the_upload_goes_when_the_worker_dies_in_the_last_attempt():
    queued()
    expired = timezone.now() - timedelta(hours=1)
    FitJob.objects.update(status="running", attempts=jobs.MOST_ATTEMPTS, lease_until=expired)
    jobs.sweep()
    assert FitJob.objects.get().status == "failed"
    assert not UploadPart.objects.exists()


def test_a_queued_import_holds_the_rows_that_it_repeats():
    first = queued()
    second = queued()
    for record in (first, second):
        tasks.run_fit(record.job_id)
    assert [service.undo(record, None) for record in (first, second)] == [0, 18]

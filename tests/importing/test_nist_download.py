"""The download of NIST's archive, from a mirror of the test's own on loopback."""

import base64
import errno
import hashlib
import io
import logging
import traceback
from types import SimpleNamespace

import pooch
import pytest
from django.core.management import CommandError, call_command

from mixtures.importing import members, nist
from mixtures.models import FitJob, Import, Measurement
from tests.support.mirror import Mirror
from tests.support.site import free_port

pytestmark = pytest.mark.django_db


@pytest.fixture
def mirror(settings, monkeypatch):
    monkeypatch.setattr(pooch.core, "time", SimpleNamespace(sleep=lambda seconds: None))
    with Mirror() as mirror:
        settings.NIST_URL = mirror.url
        settings.NIST_SHA256 = mirror.checksum
        yield mirror


def load(*arguments):
    call_command("import_measurements", "--nist", *arguments, stdout=io.StringIO(), stderr=io.StringIO())
    return sorted(Measurement.objects.filter(bundled=False).values_list("property", flat=True))


def test_diffusion_is_imported_unless_other_properties_are_chosen(mirror):
    assert load("--dry-run") == []
    assert load() == ["D"] * 6
    assert Import.objects.get().name == "NIST's ThermoML archive"
    assert load("--properties", "rho") == ["D"] * 6 + ["rho"] * 6


def test_a_download_that_fails_or_breaks_off_is_tried_again(mirror):
    mirror.faults = [503, "cut"]
    assert load() == ["D"] * 6
    assert mirror.request_count == 3


@pytest.mark.parametrize(("fault", "cause"), [(404, "with 404"), (500, "with 500"), ("cut", "closed early")])
def test_a_download_gives_up_after_four_attempts_and_names_the_cause(mirror, fault, cause):
    mirror.faults = [fault] * 9
    with pytest.raises(CommandError, match=cause):
        load()
    assert mirror.request_count == 4
    assert not Import.objects.exists()


def test_a_download_with_another_checksum_is_refused(mirror, settings):
    settings.NIST_SHA256 = hashlib.sha256(b"another").hexdigest()
    with pytest.raises(CommandError, match=f"got {mirror.checksum}.*MIXFLUX_NIST_SHA256"):
        load()
    assert not Import.objects.exists()


@pytest.mark.parametrize("states_size", [True, False])
def test_a_download_past_the_size_limit_is_refused_at_once(mirror, monkeypatch, states_size):
    monkeypatch.setattr(members, "MOST_PACKED_BYTES", 100)
    mirror.states_size = states_size
    with pytest.raises(CommandError, match="larger than the limit"):
        load()
    assert mirror.request_count == 1


def test_an_offline_machine_is_told_how_to_import_by_hand(mirror, settings):
    settings.NIST_URL = f"http://127.0.0.1:{free_port()}/archive.tgz?key=secret"
    with pytest.raises(CommandError, match=r"offline.*archive.tgz by hand.*import_measurements FILE"):
        load()


def test_import_measurements_takes_either_a_file_or_the_nist_flag(mirror):
    for arguments in ((), ("--nist", "file.csv")):
        with pytest.raises(CommandError, match="either a file or --nist"):
            call_command("import_measurements", *arguments)


def test_the_nist_button_queues_one_job_for_admins_and_takes_no_address(client, admin_client, mirror):
    assert client.post("/import/nist/").url.startswith("/login/")
    assert not FitJob.objects.exists()
    places = {admin_client.post("/import/nist/", {"url": f"{mirror.url}.other"}).url for _ in range(2)}
    record = Import.objects.get()
    assert places == {f"/import/{record.pk}/"}
    assert "other" not in str([record.options, record.job.request])


def test_a_download_reports_its_progress(mirror):
    reports = []
    with nist.downloaded(lambda *report: reports.append(report)) as file:
        assert file.read() == mirror.content
    assert reports[0] == (0.0, "Connecting")
    assert reports[-1] == (1.0, "0 MB downloaded")


def test_a_cancelled_download_stops_at_once_and_leaves_no_file(mirror, settings):
    class Cancelled(Exception):
        pass

    def cancel_once_started(share, message):
        if share:
            raise Cancelled

    with pytest.raises(Cancelled), nist.downloaded(cancel_once_started):
        pass
    assert mirror.request_count == 1
    assert not list(settings.DATA_DIR.glob("download-*"))


def test_a_password_in_the_address_is_sent(mirror, settings):
    settings.NIST_URL = mirror.url.replace("//", "//reader:s%40cret€@")
    assert load() == ["D"] * 6
    assert mirror.authorization == f"Basic {base64.b64encode('reader:s@cret€'.encode()).decode()}"


@pytest.mark.parametrize("failure", ["refused", "cut", "offline", "checksum", "scheme"])
def test_no_message_or_log_shows_a_password_or_a_token(mirror, settings, caplog, monkeypatch, failure):
    monkeypatch.setattr(pooch.get_logger(), "handlers", [caplog.handler])
    caplog.set_level(logging.DEBUG)
    mirror.faults = {"refused": [403] * 4, "cut": ["cut"] * 4}.get(failure, [])
    scheme = "ftp" if failure == "scheme" else "http"
    port = free_port() if failure == "offline" else mirror.server_port
    settings.NIST_URL = f"{scheme}://reader:secret@127.0.0.1:{port}/archive.tgz?token=secret"
    settings.NIST_SHA256 = "0" * 64
    with pytest.raises(CommandError, match=f"fetch {scheme}://127.0.0.1:{port}/archive.tgz by hand") as refusal:
        load()
    assert "secret" not in "".join(traceback.format_exception(refusal.value))
    assert "secret" not in caplog.text


def test_a_full_disk_is_named_and_the_download_is_not_tried_again(mirror, monkeypatch):
    class FullFile(io.BytesIO):
        def write(self, block):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(pooch.downloaders, "open", lambda path, mode: FullFile(), raising=False)
    with pytest.raises(CommandError, match="data folder: No space left"):
        load()
    assert mirror.request_count == 1

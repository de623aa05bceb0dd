"""Against a server of the test's own, on loopback."""

import base64
import errno
import hashlib
import io

import pytest
from django.core.management import CommandError, call_command

from mixtures.importing import members, nist
from mixtures.models import FitJob, Import, Measurement
from tests.support.mirror import Mirror
from tests.support.site import free_port

pytestmark = pytest.mark.django_db


@pytest.fixture
def mirror(settings, monkeypatch):
    monkeypatch.setattr(nist, "PAUSES", (0, 0, 0))
    with Mirror() as mirror:
        settings.NIST_URL, settings.NIST_SHA256 = mirror.url, mirror.checksum
        yield mirror


def load(*arguments):
    call_command("import_measurements", "--nist", *arguments, stdout=io.StringIO(), stderr=io.StringIO())
    return sorted(Measurement.objects.filter(bundled=False).values_list("property", flat=True))


def test_diffusion_is_imported_unless_other_properties_are_chosen(mirror):
    assert load("--dry-run") == []
    assert load() == ["D"] * 6
    assert Import.objects.get().name == "NIST's ThermoML archive"
    assert load("--properties", "rho") == ["D"] * 6 + ["rho"] * 6


@pytest.mark.parametrize("resumes", [True, False])
def test_a_download_that_fails_or_breaks_off_is_tried_again(mirror, resumes):
    mirror.faults, mirror.resumes = [503, "cut"], resumes
    assert load() == ["D"] * 6
    assert mirror.ranges == [None, None, f"bytes={len(mirror.content) // 2}-"]


@pytest.mark.parametrize(
    ("faults", "cause", "requests"),
    [([404], "with 404", 1), ([500] * 9, "with 500", 4), (["cut"] * 9, "early", 5)],
)
def test_it_gives_up_with_the_cause(mirror, faults, cause, requests):
    mirror.faults, mirror.resumes = faults, False
    with pytest.raises(CommandError, match=cause):
        load()
    assert len(mirror.ranges) == requests
    assert not Import.objects.exists()


def test_another_file_is_refused(mirror, settings):
    settings.NIST_SHA256 = hashlib.sha256(b"another").hexdigest()
    with pytest.raises(CommandError, match=f"checksum is {mirror.checksum}"):
        load()
    assert not Import.objects.exists()


@pytest.mark.parametrize("states_size", [True, False])
def test_the_size_is_limited(mirror, monkeypatch, states_size):
    monkeypatch.setattr(members, "MOST_PACKED_BYTES", 100)
    mirror.states_size = states_size
    with pytest.raises(CommandError, match="larger than the limit"):
        load()


def test_offline_it_says_how_to_import_by_hand(mirror, settings):
    settings.NIST_URL = f"http://127.0.0.1:{free_port()}/archive.tgz?key=secret"
    with pytest.raises(CommandError, match=r"offline.*archive.tgz by hand.*import_measurements FILE"):
        load()


def test_the_command_takes_a_file_or_the_flag(mirror):
    for arguments in ((), ("--nist", "file.csv")):
        with pytest.raises(CommandError, match="either a file or --nist"):
            call_command("import_measurements", *arguments)


def test_the_button_queues_one_job_for_admins_and_takes_no_address(client, admin_client, mirror):
    assert client.post("/import/nist/").url.startswith("/login/")
    assert not FitJob.objects.exists()
    places = {admin_client.post("/import/nist/", {"url": f"{mirror.url}.other"}).url for _ in range(2)}
    record = Import.objects.get()
    assert places == {f"/import/{record.pk}/"}
    assert "other" not in str([record.options, record.job.request])


def test_it_goes_on_while_it_gets_further_and_waits_as_long_as_it_is_asked_to(mirror, monkeypatch):
    mirror.faults, mirror.retry_after, pauses = ["cut"] * 6 + [429], "7", []
    monkeypatch.setattr(nist.time, "sleep", pauses.append)
    assert load() == ["D"] * 6
    assert pauses == [0] * 6 + [7]


def test_a_password_in_the_address_is_sent_and_never_shown(mirror, settings):
    settings.NIST_URL, mirror.faults = mirror.url.replace("//", "//reader:s%40cret@"), [403]
    with pytest.raises(CommandError, match="with 403") as refusal:
        load()
    assert "cret" not in str(refusal.value)
    assert load() == ["D"] * 6
    assert mirror.authorization == f"Basic {base64.b64encode(b'reader:s@cret').decode()}"


def test_a_full_disk_is_named(mirror):
    class Full(io.BytesIO):
        def write(self, block):
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(nist.Unreadable, match="data folder: No space left"):
        nist._download(Full(), lambda share, message: None)
    assert len(mirror.ranges) == 1

"""A back-up and a restore destroy only what they name."""

import gzip

import pytest
from django.core.management import CommandError, call_command

from mixtures import backups
from mixtures.models import Curve, Measurement, Synonym

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("content", [b"T,D\n298,1e-9\n", b"", b"SQLite format 3\0", gzip.compress(b"[1]\n")])
def test_a_back_up_never_replaces_a_file_that_is_no_back_up(tmp_path, content):
    path = tmp_path / "mine"
    path.write_bytes(content)
    with pytest.raises(CommandError, match="not a Mixflux back-up"):
        call_command("backup", path)
    assert path.read_bytes() == content


def test_a_back_up_replaces_an_earlier_one_and_touches_nothing_beside_it(tmp_path):
    path = tmp_path / "all.gz"
    path.write_bytes(gzip.compress(b'{"format": "mixflux back-up", "version": 1}\n'))
    (tmp_path / "all.gz.partial").write_text("mine")
    call_command("backup", path)
    assert path.stat().st_size > 100_000
    assert (tmp_path / "all.gz.partial").read_text() == "mine"


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda: Curve.objects.first().save(), "changes to curves: 1"),
        (lambda: Synonym.objects.first().delete(), "changes to synonyms: 1"),
        (lambda: Measurement.objects.first().delete(), "changes to measurements: 1"),
    ],
)
def test_a_restore_names_the_work_that_it_would_lose(change, named):
    change()
    with pytest.raises(CommandError, match=named):
        call_command("restore", "any.gz")


def test_a_fresh_set_up_holds_no_users_work_but_its_admin():
    assert backups.users_work() == ["users: 1", "Tokens: 1"]

"""The command is killed when it has written a part of an archive."""

import signal

import pytest

from tests.support.thermoml import pack, papers

pytestmark = pytest.mark.slow
KILLED_AT_THE_SECOND_BLOCK = """
import os
from django.core.management import call_command
from mixtures.importing import archives, service

def add_or_die(reading, record, add=service._add, kill=os.kill, pid=os.getpid()):
    if record.count:
        kill(pid, {number})
    add(reading, record)

archives.BLOCK = 6
service._add = add_or_die
call_command("import_measurements", "papers.tgz")
"""
COUNTS = "print([table.objects.count() for table in (Measurement, Measurement.history.model, Source, Import)])"


def test_a_killed_import_command_stores_nothing_and_can_be_run_again(site):
    with (site.folder / "papers.tgz").open("wb") as file:
        pack(file, papers(3))
    before = site.python(COUNTS)
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGKILL):
        code = KILLED_AT_THE_SECOND_BLOCK.format(number=number.value)
        assert site.run("shell", "-v0", "-c", code, check=False).returncode == -number
    assert site.python(COUNTS) == before
    assert "added 18 values, left out 0" in site.run("import_measurements", "papers.tgz").stdout

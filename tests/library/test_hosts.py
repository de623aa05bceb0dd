"""The library inside other people's programs, each in a real process."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import textwrap
from contextlib import closing

import psycopg
import pytest

from tests.support.site import Site

ASK = "mixflux.predict('dodecane', 'hexane', 0.5, basis='mass').D.value"
WATCHING = """
    import time, mixflux
    name = lambda: mixflux.self_diffusion("110-54-3").components[0]
    print("asked" * (name() == "hexane"), flush=True)
    deadline = time.monotonic() + 60
    while name() == "hexane" and time.monotonic() < deadline:
        time.sleep(0.1)
    print(name())
"""


def start(site, code, name="host.py", command=(), **variables):
    """As a script, and without the setting that only the site's own processes have."""
    script = site.folder / "program" / name
    script.parent.mkdir(exist_ok=True)
    script.write_text(textwrap.dedent(code).replace("ASK", ASK))
    env = {key: value for key, value in site.env.items() if key != "DJANGO_SETTINGS_MODULE"} | variables
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*command, sys.executable, script], env=env, cwd=script.parent, text=True, **pipes)


def output(process, seconds=120):
    try:
        printed, errors = process.communicate(timeout=seconds)
    finally:
        process.kill()
    assert process.returncode == 0, errors
    return printed.split()


def test_the_library_leaves_a_programs_database_celery_and_environment_alone(site, tmp_path):
    with closing(sqlite3.connect(own := tmp_path / "own.sqlite3")) as connection:
        connection.execute("CREATE TABLE orders (id)")
    before = own.read_bytes()
    code = """
        import os, celery
        app, environment = celery.Celery("host", broker="memory://"), dict(os.environ)
        import mixflux
        print(f"{ASK:.1e}", celery.current_app.main, environment == dict(os.environ))
    """
    host = start(
        site, code, DATABASE_URL=f"sqlite:///{own}", REDIS_URL="redis://127.0.0.1:1", MIXFLUX_DEBUG="maybe"
    )
    assert output(host) == ["2.1e-09", "host", "True"]
    assert own.read_bytes() == before


def test_a_plain_database_url_is_followed_only_to_mixfluxs_own_tables(site, postgres, new_postgres_database):
    code = "import mixflux; ASK; from django.db import connection; print(connection.vendor)"
    foreign, ours = postgres.new_database(), new_postgres_database()
    assert output(start(site, code, DATABASE_URL=foreign)) == ["sqlite"]
    assert output(start(site, code, DATABASE_URL=ours)) == ["postgresql"]
    assert output(start(site, code, DATABASE_URL=foreign, MIXFLUX_DATABASE_URL=ours)) == ["postgresql"]
    with psycopg.connect(foreign) as connection:
        assert not connection.execute("SELECT 1 FROM pg_tables WHERE schemaname = 'public'").fetchall()


def test_an_older_site_that_is_merely_found_is_not_migrated(site, new_postgres_database):
    code = "import mixflux; ASK; from django.db import connection; print(connection.vendor)"
    latest = "FROM django_migrations WHERE app = 'mixtures' AND name > '0009'"
    with psycopg.connect(older := new_postgres_database(), autocommit=True) as connection:
        connection.execute(f"DELETE {latest}")
        printed, errors = start(site, code, DATABASE_URL=older).communicate(timeout=120)
        assert printed.split() == ["sqlite"]
        assert "older Mixflux site" in errors
        assert not connection.execute(f"SELECT 1 {latest}").fetchall()


def test_the_library_connects_again_after_postgresql_drops_it(site, new_postgres_database):
    code = """
        import os, mixflux, psycopg
        first = ASK
        from django.db import connection
        with psycopg.connect(os.environ["DATABASE_URL"]) as other:
            other.execute("SELECT pg_terminate_backend(%s, 5000)", [connection.connection.info.backend_pid])
        print(ASK == first, mixflux.self_diffusion("squalane").D_self.value > 0)
    """
    assert output(start(site, code, DATABASE_URL=new_postgres_database())) == ["True", "True"]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_of_processes_gets_answers_and_errors_back(site, method):
    code = f"""
        import functools, multiprocessing, mixflux
        if __name__ == "__main__":
            ASK
            ask = functools.partial(mixflux.predict, component_2="hexane", fraction_1=0.5, basis="mass")
            with multiprocessing.get_context({method!r}).Pool(2) as pool:
                print(len([one.D.value for one in pool.map(ask, ["decane", "smiles:CCCCCCCCOC", "toluene"])]))
                try:
                    pool.map(ask, ["decane", "dodekane"])
                except mixflux.InputError as error:
                    print(*error.errors)
    """
    assert output(start(site, code)) == ["3", "component_1"]


def test_a_process_forked_beside_a_busy_thread_can_predict(site):
    code = """
        import itertools, os, threading, mixflux
        def keep_busy():
            for carbons in itertools.cycle(range(7, 30)):
                mixflux.predict(f"C{carbons}", "smiles:" + "C" * carbons + "OC", 0.5, "mass")
        threading.Thread(target=keep_busy, daemon=True).start()
        for _ in range(12):
            if not (child := os.fork()):
                os._exit(int(not ASK > 0))
            print(os.waitpid(child, 0)[1])
    """
    assert output(start(site, code)) == ["0"] * 12


def test_the_library_works_from_a_read_only_data_folder(site):
    """Root may write anywhere, so it gives up that right first."""
    code = "import mixflux, os; print(os.access(os.environ['MIXFLUX_DATA_DIR'], os.W_OK), ASK > 0)"
    unprivileged = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if unprivileged and not shutil.which("setpriv"):
        pytest.skip("the read-only folder was not tried: root needs setpriv to give up its rights")
    (site.folder / "program").mkdir()
    for path in (site.folder / "mixflux.sqlite3", site.folder):
        path.chmod(0o500)
    try:
        assert output(start(site, code, command=unprivileged)) == ["False", "True"]
        command = [*unprivileged, sys.executable, "-m", "predictor", "dilute", "O2", "water"]
        assert "D = " in subprocess.run(command, env=site.env, capture_output=True, text=True).stdout
        reader = start(site, WATCHING, command=unprivileged)
        assert reader.stdout.readline() == "asked\n"
        for path in (site.folder / "mixflux.sqlite3", site.folder):
            path.chmod(0o700)
        site.python("Component.objects.filter(name='hexane').update(name='renamed'); Revision.advance()")
        assert output(reader) == ["renamed"]
    finally:
        site.folder.chmod(0o700)


@pytest.mark.parametrize(
    ("code", "variables", "cause"),
    [
        ("", {"MIXFLUX_DATA_DIR": "/dev/null/folder"}, "Cannot create"),
        ("", {"MIXFLUX_DATABASE_URL": "nonsense://"}, "URL of the database"),
        ("import django.conf; django.conf.settings.configure()", {}, "another Django project"),
        ("import django.conf", {"DJANGO_SETTINGS_MODULE": "shop.settings"}, "another Django project"),
    ],
)
def test_a_failed_start_of_the_library_raises_an_ordinary_error(site, code, variables, cause):
    code += "\nimport mixflux\ntry:\n    ASK\nexcept RuntimeError as error:\n    print(error)"
    assert cause in " ".join(output(start(site, code, **variables)))


def test_a_file_called_mixtures_py_gets_a_clear_error(site):
    assert "mixtures.py hides" in start(site, "import mixflux", name="mixtures.py").communicate(timeout=60)[1]


@pytest.mark.slow
def test_simultaneous_first_starts_outlast_an_interrupt_and_a_script_called_predictor_py(tmp_path):
    site = Site(tmp_path)
    code = """
        import signal
        import mixflux
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it as ignored
        try:
            ASK
        except KeyboardInterrupt:
            print("interrupted")
        print(ASK > 0)
    """
    first, *others = (start(site, code, name) for name in ("one.py", "other.py", "predictor.py"))
    assert "sets itself up" in first.stderr.readline()
    first.send_signal(signal.SIGINT)
    assert [output(one, 400) for one in (first, *others)] == [["interrupted", "True"], ["True"], ["True"]]

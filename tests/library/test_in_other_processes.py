import subprocess
import sys

from jupyter_client.manager import start_new_kernel

ASK = "mixflux.predict('dodecane', 'hexane', 0.5, basis='mass')"
THREADS = f"""
import logging, os, sys, mixflux
from concurrent.futures import ThreadPoolExecutor
before = os.environ.get("TZ"), logging.root.handlers[:]
print(len(set(ThreadPoolExecutor(8).map(lambda _: {ASK}.D.value, range(32)))))
print(before == (os.environ.get("TZ"), logging.root.handlers), "thermo" in sys.modules)
"""


def test_a_first_use_from_eight_threads_sets_up_once_and_changes_nothing_else(site):
    (site.folder / "mixflux.sqlite3").unlink()
    done = subprocess.run(
        [sys.executable, "-c", THREADS], env=site.env, cwd=site.folder, capture_output=True, text=True
    )
    assert done.stdout.split() == ["1", "True", "False"], done.stderr
    assert done.stderr.count("Building the catalogue: 0 %") == 1


def test_in_a_jupyter_kernel(site):
    manager, kernel = start_new_kernel(env=site.env, cwd=site.folder)
    shown = []
    try:
        for cell in (f"import mixflux; {ASK}", "mixflux.curve('toluene', 'hexane', 'mass').to_dataframe()"):
            reply = kernel.execute_interactive(
                cell, timeout=90, output_hook=lambda message: shown.append(message["content"])
            )
            assert reply["content"]["status"] == "ok", shown
    finally:
        kernel.stop_channels()
        manager.shutdown_kernel(now=True)
    text, table = (content["data"] for content in shown if "data" in content)
    assert "95 % interval" in text["text/plain"] and "<table" in table["text/html"]

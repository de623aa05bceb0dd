"""The real settings, pointed away from anyone's real data."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("MIXFLUX_")] + ["DATABASE_URL", "REDIS_URL"]:
    os.environ.pop(name, None)
os.environ["MIXFLUX_DATA_DIR"] = tempfile.mkdtemp(prefix="mixflux-tests-")
atexit.register(shutil.rmtree, os.environ["MIXFLUX_DATA_DIR"], ignore_errors=True)

if os.environ.get("TEST_ON_POSTGRESQL"):
    os.environ["DATABASE_URL"] = "postgres://127.0.0.1/not-started-yet"  # conftest.py puts in the real one

from predictor.settings import *  # noqa: E402, F403

os.environ.pop("DATABASE_URL", None)

# The real hasher is slow by design, and many tests make an account. Served sites still use it.
PASSWORD_HASHERS = [f"django.contrib.auth.hashers.{name}PasswordHasher" for name in ("MD5", "PBKDF2")]

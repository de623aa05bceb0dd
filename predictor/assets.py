"""Static files, compressed once into the data directory. Their hashed names let browsers keep them."""

import hashlib
import shutil
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.core.management import call_command
from filelock import FileLock
from whitenoise.storage import CompressedManifestStaticFilesStorage

_UNUSED = ["*.map", "*.txt", "widgetbundle.js", "datasets", "templates", "redoc", "rest_framework"]


class Storage(CompressedManifestStaticFilesStorage):
    # Styles' references and scripts' imports, but not the source maps, which are left out.
    patterns = (
        ("*.css", (r"""(?P<matched>url\(['"]?\s*(?P<url>.*?)["']?\))""",)),
        ("mixflux/*.js", ((r"""(?P<matched> from "(?P<url>\./.*?)";)""", ' from "%(url)s";'),)),
    )

    def stored_name(self, name: str) -> str:
        """Returns a file's hashed name, or its plain one until the files are collected."""
        return self.hashed_files.get(name, name)


def collect() -> None:
    """Hashes and compresses the static files, unless that has been done for these very files."""
    sources = sorted(
        (name, storage.path(name)) for finder in finders.get_finders() for name, storage in finder.list(_UNUSED)
    )
    stamp = hashlib.sha256(
        b"".join(name.encode() + Path(path).read_bytes() for name, path in sources)
    ).hexdigest()
    root = Path(settings.STATIC_ROOT)
    with FileLock(root.with_suffix(".lock")):
        if not (root / stamp).exists():
            shutil.rmtree(root, ignore_errors=True)
            call_command("collectstatic", interactive=False, verbosity=0, ignore_patterns=_UNUSED)
            (root / stamp).touch()

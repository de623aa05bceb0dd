import gc
import os
import sys

import django
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from . import assets

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "predictor.settings")
# Unused, but the REST framework would load it, and with it PostgreSQL's driver even on SQLite.
sys.modules["django.contrib.postgres"] = None  # type: ignore[assignment]
django.setup()
assets.collect()
application = get_wsgi_application()
# Import the views now, so that the first request does not pay for it.
get_resolver().check()
# What is loaded by now stays for good, so the collector need not walk it during requests.
gc.freeze()
# Each read of the database waits this long [s] for a busy thread to give way. The default is five times that.
sys.setswitchinterval(0.001)

import gc
import os

import django
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from . import assets

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "predictor.settings")
django.setup()
assets.collect()
application = get_wsgi_application()
# Import the views now, so that the first request does not pay for it.
get_resolver().check()
# What is loaded by now stays for good, so the collector need not walk it during requests.
gc.freeze()

"""The Django admin."""

from django.contrib import admin

from . import accounts, components, history, measurements  # noqa: F401

admin.site.site_header = admin.site.site_title = "Mixflux admin"
admin.site.index_title = "Data and users"

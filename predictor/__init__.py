"""The Django project: settings, root URLs, servers and the `mixflux` command."""

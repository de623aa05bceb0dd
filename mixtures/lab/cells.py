"""A table of readings from pasted cells or a file, by way of the importer's readers."""

_MOST_TITLE_ROWS = 30

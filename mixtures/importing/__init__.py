"""Reads tables and ThermoML files as people save them, previews them and imports them."""

"""The REST API: each view parses, calls one service and renders."""

"""The web pages: each view parses, calls one service and renders."""

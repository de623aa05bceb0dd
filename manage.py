#!/usr/bin/env python3
"""Django's commands, with no set-up first. `./run manage` sets up, then does the same."""

import os
import sys

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "predictor.settings")
    execute_from_command_line(sys.argv)

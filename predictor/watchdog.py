"""Stops a server's children if the server dies without doing so, as after `kill -9`.

It is a process of its own, and reads a line "name pid signal" for each child. Its input ends with the server.
"""

import os
import sys
from contextlib import suppress

if __name__ == "__main__":
    latest = {name: (int(pid), int(signal)) for name, pid, signal in map(str.split, sys.stdin)}
    for child in latest.values():
        with suppress(OSError):
            os.kill(*child)

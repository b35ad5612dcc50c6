"""Functions for worker processes, which import them by name."""

import os
from pathlib import Path

from oemof_caes import journal
from oemof_caes.errors import InputError


def process_id(item):
    """Ends its process for "always", and for a path the first time."""
    if isinstance(item, Path) and not item.exists():
        item.touch()
        os._exit(9)
    if item == "always":
        os._exit(9)
    return os.getpid()


def square(number):
    if number < 0:
        raise InputError(f"{number} is negative")
    journal.warn(f"saw {number}")
    return number**2, os.getpid()

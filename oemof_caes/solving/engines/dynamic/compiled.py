"""How the kernels are compiled, and where the machine code is kept."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable

from oemof_caes.cache import cache_folder

_KERNEL_SOURCES = ("records.py", "piecewise.py", "moves.py", "recursion.py")

# Kernels never allocate. Without reference counts they compile and run much faster.
kernel = register_jitable(_nrt=False, error_model="numpy")


def entry_point(function: Callable[..., Any]) -> Any:
    """Compile a kernel that Python calls, and keep it in the first folder that can be written.

    numba tries `NUMBA_CACHE_DIR`, the package's `__pycache__` and the user's cache, in that order.
    """
    # numba notices changes to the function's own file only, so the name carries the others.
    function.__qualname__ += f"_{_digest()}"
    options = {"error_model": "numpy", "nogil": True}
    configured = numba.config.CACHE_DIR
    for folder in (configured, str(cache_folder("compiled"))):
        numba.config.CACHE_DIR = folder
        try:
            with suppress(RuntimeError):  # no folder can be written
                return numba.njit(cache=True, **options)(function)
        finally:
            numba.config.CACHE_DIR = configured
    return numba.njit(**options)(function)


def _digest() -> str:
    digest = hashlib.sha256()
    for name in _KERNEL_SOURCES:
        with suppress(OSError):  # a frozen application has no sources
            digest.update(Path(__file__).with_name(name).read_bytes())
    return digest.hexdigest()[:8]

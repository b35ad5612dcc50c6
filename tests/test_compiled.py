"""Compiled code is kept wherever a folder can be written, and works where none can."""

import os
import runpy

import pytest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the user's cache cannot be redirected")

KERNEL = """
from oemof_caes.compiled import entry_point

@entry_point
def double(number):
    return 2 * number
"""


@pytest.fixture
def read_only_kernel(tmp_path, monkeypatch):
    """A file where a folder would go blocks writing even for an administrator."""
    (tmp_path / "__pycache__").touch()
    (tmp_path / "kernel.py").write_text(KERNEL, encoding="utf-8")
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    for name in ("HOME", "XDG_CACHE_HOME", "OEMOF_CAES_CACHE"):
        monkeypatch.setenv(name, str(tmp_path / "__pycache__" / "blocked"))
    return lambda: runpy.run_path(str(tmp_path / "kernel.py"))["double"]


@pytest.mark.parametrize("writable", ["user", "package"])
def test_a_read_only_installation_keeps_its_code_in_a_cache(
    read_only_kernel, tmp_path, monkeypatch, writable
):
    for name in ("HOME", "XDG_CACHE_HOME") if writable == "user" else ("OEMOF_CAES_CACHE",):
        monkeypatch.setenv(name, str(tmp_path / "cache"))
    assert read_only_kernel()(4) == 8
    assert list((tmp_path / "cache").rglob("*.nbc"))


def test_without_any_cache_the_code_still_runs(read_only_kernel):
    assert read_only_kernel()(4) == 8

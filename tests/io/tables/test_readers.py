import struct
from importlib.metadata import EntryPoint

import pandas as pd
import pytest

import oemof_caes as caes
from oemof_caes import plugins


def read_meter(content, name):
    if not content.startswith(b"METER\0"):
        return None
    values = [value for (value,) in struct.iter_unpack("<d", content[6:])]
    hours = pd.date_range("2024-01-15", periods=len(values), freq="h", tz="Europe/Oslo")
    return pd.DataFrame({"price [ct/kWh]": values}, hours)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    entry = EntryPoint("meter", f"{__name__}:read_meter", "oemof_caes.readers")
    monkeypatch.setattr(plugins, "_entries", lambda group: (entry,) * (group == "readers"))


def test_a_registered_reader_adds_a_binary_format(write):
    series = caes.read_series(write(b"METER\0" + struct.pack("<2d", 1.5, 4.0)))
    assert series.tolist() == [15, 40]
    assert str(series.index[0]) == "2024-01-15 00:00:00+01:00"


def test_other_files_pass_a_reader_by(write):
    assert caes.read_series(write("time,x", "2024-01-15 00:00Z,3")).tolist() == [3]


def test_a_failing_reader_is_named(write):
    with pytest.raises(caes.InputError, match=r"data.csv: the reader 'meter' failed: .*8 bytes"):
        caes.read_series(write(b"METER\0abc"))

import sqlite3
from contextlib import closing

import numpy as np
import openpyxl
import pandas as pd
import pytest

from oemof_caes.errors import InputError
from oemof_caes.io import export
from oemof_caes.io.export import export_tables
from oemof_caes.io.files import replacing
from oemof_caes.io.series.public import read_series
from oemof_caes.io.series.source import SeriesSource

INDEX = pd.date_range("2024-10-27", periods=5, freq="h", tz="Europe/Berlin", name="time")
TABLES = {
    "schedule": pd.DataFrame({"charge_mw": [0, 1.234, -2, 3, 4]}, INDEX),
    "cases": pd.DataFrame({"=name": ["=1+1", "b\x07"], "irr": [np.nan, np.inf], "x": [1, "a"]}),
}


@pytest.mark.parametrize(
    ("target", "keys"),
    [
        ("out.xlsx", {"file": "out.xlsx", "sheet": "schedule"}),
        ("out.parquet", {"file": "out.parquet/schedule.parquet"}),
        ("out.csv", {"file": "out.csv/schedule.csv"}),
        ("sqlite:///out.db", {"url": "sqlite:///out.db", "query": "SELECT * FROM caes_schedule"}),
    ],
)
def test_tables_read_back_through_the_doubled_hour(tmp_path, monkeypatch, target, keys):
    monkeypatch.chdir(tmp_path)
    for _ in range(2):
        export_tables(TABLES, target)
    series = SeriesSource(**keys).read()
    assert (list(series.index), list(series)) == (list(INDEX), [0, 1.234, -2, 3, 4])


def test_text_stays_text(tmp_path):
    export_tables(TABLES, str(tmp_path / "out.xlsx"))
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["cases"]
    assert [(c.value, c.data_type) for c in sheet["A"][:2]] == [("=name", "s"), ("=1+1", "s")]
    export_tables(TABLES, str(tmp_path / "out.csv"))
    assert (tmp_path / "out.csv/cases.csv").read_text("utf-8").startswith("'=name,irr,x\n'=1+1,")


def test_a_failed_export_leaves_the_database_as_it_was(tmp_path):
    url = f"sqlite:///{tmp_path / 'out.db'}"
    export_tables(TABLES, url)
    clash = pd.DataFrame(np.zeros((1, 1)), columns=["a\0"])  # fails in the database
    with pytest.raises(InputError, match="Writing the results"):
        export_tables({"schedule": TABLES["schedule"][:1], "cases": clash}, url)
    with closing(sqlite3.connect(tmp_path / "out.db")) as database:
        assert database.execute("SELECT count(*) FROM caes_schedule").fetchone() == (5,)


@pytest.mark.parametrize(
    ("tables", "target", "message"),
    [
        ({"wide": pd.DataFrame(np.zeros((1, 9)))}, "out.xlsx", "9 columns; a sheet takes"),
        ({"x" * 252: TABLES["cases"]}, "out.csv", "longer than the 255 bytes"),
        ({"a b": TABLES["cases"], "A_b": TABLES["cases"]}, "out.csv", "Two files"),
        ({"a": pd.DataFrame({"a": [1], "A": [2]})}, "sqlite:///out.db", "Two columns"),
    ],
)
def test_what_the_target_cannot_hold_is_refused(tmp_path, monkeypatch, tables, target, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(export, "_SHEET_COLUMNS", 8)
    with pytest.raises(InputError, match=message):
        export_tables(tables, target)


def test_files_are_staged_in_a_folder_with_ordinary_rights(tmp_path):
    # On Windows, files keep the owner-only rights of a folder that is made with mode 700.
    (usual := tmp_path / "usual").mkdir()
    with replacing(tmp_path / "a.csv") as staged:
        staged.touch()
        assert staged.parent.stat().st_mode == usual.stat().st_mode


def test_wrong_targets(tmp_path):
    (tmp_path / "taken.parquet").touch()
    for name, message in (("out.json", "FILE.xlsx"), ("taken.parquet", "is a file")):
        with pytest.raises(InputError, match=message):
            export_tables(TABLES, str(tmp_path / name))
    with pytest.raises(InputError, match="no column of dates"):
        read_series(tmp_path / export_tables(TABLES, str(tmp_path / "a.xlsx")), sheet="cases")

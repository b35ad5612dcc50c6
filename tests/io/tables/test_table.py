import gzip
import io
import zipfile
from typing import Literal

import numpy as np
import openpyxl
import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io import limits
from oemof_caes.io.tables.table import read_table, sheet_names
from oemof_caes.schema import Positive, Schema, Share


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_dialects(write, delimiter, encoding):
    lines = ["My plants", "", " Name ~Größe", "~MW", "Süd~1.5", "~### South", "# old~3", "Köln~2"]
    table = read_table(write(*(x.replace("~", delimiter) for x in lines), encoding=encoding))
    assert list(table.text("NAME")) == ["Süd", "Köln"]
    assert list(table.numbers("groesse")) == [1.5, 2]
    assert table.units == {"Größe": "MW"}
    assert table.where(1, 1).endswith("line 8, column 'Größe'")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5", "1.234", "-0,5"], [1234.5, 1234, -0.5]),
        (["1,234.5", "1,234", ".5"], [1234.5, 1234, 0.5]),
        (["1 234,5", "1\u202f234", "\u22123"], [1234.5, 1234, -3]),
        (["1'234.50", "(2.5)", "3-"], [1234.5, -2.5, -3]),
        (["1.234", "0.123", "1e3"], [1.234, 0.123, 1000]),
        (["1.234", "1.234.567", "12"], [1234, 1234567, 12]),
        (["12,50 €", "50 %", "1,5E-3"], [12.5, 0.5, 0.0015]),
        (["-", "n/e", "#N/A"], [np.nan] * 3),
    ],
)
def test_numbers(write, cells, expected):
    table = read_table(write("name;x", *(f"a;{cell}" for cell in cells)))
    np.testing.assert_array_equal(table.numbers("x"), expected)


def test_an_unclear_decimal_mark_is_asked_for_unless_another_column_settles_it(write):
    path = write("name;x", "a;1.234", "b;987")
    with pytest.raises(InputError, match=r"line 2, column 'x'.*decimals or thousands"):
        read_table(path).numbers("x")
    assert read_table(path, decimal=",").numbers("x")[0] == 1234
    assert read_table(write("x;y", "1.234;0,5")).numbers("x")[0] == 1234
    assert read_table(write("x,y", "1.234,5")).numbers("x")[0] == 1.234


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["n;x", "a;1,5", "b;2.5"], "line 3.*another decimal mark"),
        (["n;x", "a;1", "b;many"], "line 3, column 'x': 'many' is not a number"),
        (["n;x", "a;1_000"], "not a number"),
        (["n;x", "a;1e999"], "not a number"),
        (["n;x", "a;1.23.4"], "not a number"),
        (["n;x", "a;"], "line 2, column 'x': no value"),
        (["n,x", "a,1", "b,1,5"], "line 3: 3 cells under a header of 2"),
        (["n,x", '"a,1', "b,2"], "line 2: a cell does not end"),
        (["n;y", "a;1"], "no column 'x'"),
        (["", " "], "is empty"),
        (["<!DOCTYPE html>"], "HTML"),
        ([b"\xd0\xcf\x11\xe0"], "cannot be read as a workbook"),
        ([b"PK\x03\x04 cut off"], "damaged"),
        ([b"PAR1 cut off"], "Parquet"),
        ([b"\x89PNG\x00\x01\x02"], "not a text file"),
    ],
)
def test_refusals(write, lines, message):
    with pytest.raises(InputError, match=message):
        read_table(write(*lines)).numbers("x", required=True)


def test_packed_files_are_read_and_recorded(write):
    text = b"n,x\na,1\n"
    for data in (gzip.compress(text), zipped(inner=text)):
        with journal.recording() as notes:
            path = write(data)
            assert read_table(path).numbers("x")[0] == 1
        assert list(notes.inputs) == [str(path)]


def test_limits(write, tmp_path, monkeypatch):
    book = workbook(tmp_path / "a.xlsx", one=[["n", "x"]] + [["a", 1]] * 20)
    monkeypatch.setattr(limits, "ROWS", 10)
    for path in (book, write(*["a,1"] * 20)):
        with pytest.raises(InputError, match="limit of 10 rows"):
            read_table(path)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="once unpacked"):
        read_table(book)
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    for data in (b"1" * 2000, gzip.compress(b"1" * 2000), zipped(inner="1" * 2000)):
        with pytest.raises(InputError, match="larger than the limit"):
            read_table(write(data))


def test_sheets(tmp_path):
    rows = [["n", "x"], ["a", 1.234], ["b", "2,5"]]
    path = workbook(tmp_path / "a.xlsx", Notes=[["Read me"]], Data=rows)
    assert sheet_names(path) == ["Notes", "Data"]
    assert list(read_table(path).numbers("x")) == [1.234, 2.5]
    path = workbook(path, One=rows, Two=[["n;x"], ["a;7,5"]], Three=rows)
    with pytest.raises(InputError, match="several sheets with data: One, Three"):
        read_table(path)
    assert read_table(path, "two").numbers("x")[0] == 7.5


class Plant(Schema):
    name: str
    capacity: Positive
    kind: Literal["gas", "hard_coal"] = "gas"
    efficiency: Share | None = None
    fixed: bool = False


def test_records(write):
    path = write(
        "Name;Capacity [MW];Kind;Efficiency (%);fixed;comment",
        "007;1.200,5;Hard coal;45;WAHR;old",
        "b;3;;;;",
    )
    assert read_table(path).records(Plant) == [
        Plant(name="007", capacity=1200.5, kind="hard_coal", efficiency=0.45, fixed=True),
        Plant(name="b", capacity=3),
    ]


def test_records_report_every_problem(write):
    with pytest.raises(InputError) as error:
        read_table(write("name,capacity,kind", "a,-1,gas", "b,,oil", "c,big,")).records(Plant)
    places = [line.split(":")[0].strip() for line in str(error.value).splitlines()[1:]]
    expected = [(2, "capacity"), (3, "capacity"), (3, "kind"), (4, "capacity")]
    assert places == [f"line {line}, column '{column}'" for line, column in expected]


@pytest.mark.parametrize("lines", [["name,capacity [kW]", "a,1"], ["name,capacity", ",kW", "a,1"]])
def test_records_never_ignore_another_unit(write, lines):
    with pytest.raises(InputError, match="kW"):
        read_table(write(*lines)).records(Plant)

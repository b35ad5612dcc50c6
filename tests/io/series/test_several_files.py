"""A folder, a zip archive or a list of files as one series."""

import gzip

import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io import limits
from oemof_caes.io.archives import as_one_file
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.schema import validate
from tests.io.layouts import check, csv, prices, read, xlsx, zipped

SERIES = prices("2025-10-25", days=9)


def part(series, title="price [EUR/MWh]", stamp="%F %R", container=csv):
    return container([["time", title], *zip(series.index.strftime(stamp), series, strict=True)])


@pytest.fixture
def folder(tmp_path):
    def filled(**files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        return tmp_path

    return filled


def test_what_one_file_shows_holds_for_the_others(folder, write):
    # Only October shows the clock change, and that the day comes first.
    october, first, second = (
        SERIES[:"2025-10-31"],
        SERIES.loc["2025-11-01"],
        SERIES.loc["2025-11-02"],
    )
    files = {
        n: part(s, stamp="%d/%m/%Y %R")
        for n, s in zip("cab", (october, first, second), strict=True)
    }
    path = folder(**files, README=b"Prices", **{".hidden": b"x"})
    notes = check(path, SERIES)
    assert len(notes.inputs) == 3
    assert sum("times are read as" in note for note in notes.assumptions) <= 2
    check([path / name for name in files], SERIES)
    source = validate(SeriesSource, {"file": path.name}, "scenario", path.parent)
    assert list(source.read()) == list(SERIES)
    packed = {
        "2025/x.zip": zipped({"a": files["a"]}),
        "b.gz": gzip.compress(files["b"]),
        "c": files["c"],
    }
    check(write(zipped(packed)), SERIES)


def test_each_file_has_its_own_dialect_and_unit(folder):
    path = folder(a=part(SERIES[:60]), b=part(SERIES[50:] / 10, "price [ct/kWh]", container=xlsx))
    assert "10 rows repeat others" in " ".join(check(path, SERIES).assumptions)
    check(path, SERIES["2025-10-27":"2025-10-28"], start="2025-10-27", end="2025-10-29")


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (part(SERIES[70:]), r"b, line 2.*no value from 2025-10-27 11:00"),
        (part(SERIES[59:] + 1), r"b, line 2.*another value in .*a, line 61. Keep one of the files"),
        (part(SERIES[60:], "price [NOK/MWh]"), "is in NOK"),
        (part(SERIES[60:], "load [MW]"), "the units EUR/MWh and MW"),
        (b"notes", "b has no rows"),
    ],
    ids=["gap", "overlap", "currency", "quantity", "stranger"],
)
def test_files_that_do_not_fit_together(folder, second, message):
    with pytest.raises(InputError, match=message):
        read(folder(a=part(SERIES[:60]), b=second))


def test_columns_of_other_names_are_joined_with_a_warning(folder):
    path = folder(a=part(SERIES[:60], "DE"), b=part(SERIES[60:], "FR"))
    assert "DE, FR" in check(path, SERIES).warnings[0]


@pytest.mark.parametrize(("limit", "value"), [("FILES", 1), ("FILE_BYTES", 2000), ("CELLS", 150)])
def test_the_limits_hold_for_all_files_together(folder, write, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    files = {"a": part(SERIES[:60]), "b": part(SERIES[60:120])}
    with pytest.raises(InputError, match="limit"):
        read(folder(**files))
    with pytest.raises(InputError, match="limit"):
        read(write(zipped(files)))


def test_a_note_on_each_file_is_given_once(folder):
    files = {
        str(day): part(values) + b"\nTotal" for day, values in SERIES.groupby(SERIES.index.day)
    }
    notes = check(folder(**files), SERIES)
    assert [
        n.endswith("Likewise in 8 more places.") for n in notes.assumptions if "totals" in n
    ] == [True]


def test_a_folder_travels_to_a_cluster_as_an_archive_and_has_a_checksum(folder, tmp_path_factory):
    path = folder(a=part(SERIES[:60]))
    before = journal.checksum(path)
    assert journal.checksum(folder(b=part(SERIES[60:]))) != before
    (sent := tmp_path_factory.mktemp("worker") / path.name).write_bytes(as_one_file(path))
    check(sent, SERIES)

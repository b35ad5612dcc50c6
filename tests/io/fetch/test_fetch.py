import datetime as dt
import hashlib
import json

import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.fetch import download, renpass
from oemof_caes.io.fetch.download import DownloadError
from oemof_caes.io.fetch.prices import fetch_prices
from oemof_caes.io.series.public import read_series
from tests.io.fetch.server import serving

DAY = dt.date(2024, 10, 27), dt.date(2024, 10, 28)
PRICE = "price_eur_per_mwh"
MIDNIGHT = 1729980000  # 2024-10-26 22:00 UTC


def reply(prices=range(25), first=MIDNIGHT, **more):
    times = [first + 3600 * i for i in range(len(prices))]
    body = {"license_info": "CC BY 4.0", "unix_seconds": times, "price": list(prices)}
    return json.dumps(body | {"unit": "EUR / MWh", "deprecated": False} | more).encode()


@pytest.fixture
def server(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path) as running:
        yield running


def test_prices_are_cut_to_the_period_saved_and_cached(server, tmp_path):
    server.replies = [reply(range(26))]
    for _ in range(2):
        fetch_prices("de", *DAY).save(tmp_path / "p.csv")
        assert list(read_series(tmp_path / "p.csv")) == list(range(25))
    period = {"start": str(MIDNIGHT), "end": str(MIDNIGHT + 25 * 3600 - 1)}
    assert server.requests == [("/price", {"bzn": "DE-LU", **period})]
    assert "# Licence: CC BY 4.0" in (tmp_path / "p.csv").read_text("utf-8")
    fetch_prices("DE", *DAY, fresh=True)
    next(tmp_path.glob("cache/*/*.json")).write_bytes(b"{")
    assert len(fetch_prices("DE", *DAY).table[PRICE]) == 25
    assert len(server.requests) == 3


def test_germany_changed_its_zone(server):
    server.replies = [reply([1] * 24, 1538258400), reply([2] * 24, 1538344800)]
    series = fetch_prices("DE", dt.date(2018, 9, 30), dt.date(2018, 10, 2)).table[PRICE]
    assert list(series) == [1] * 24 + [2] * 24
    assert [query["bzn"] for _, query in server.requests] == ["DE-AT-LU", "DE-LU"]


def test_nulls_stay_gaps_and_are_not_cached(server, tmp_path):
    server.replies = [reply([1, None, *[1] * 21, None, None]), reply()]
    with journal.recording() as notes:
        fetch_prices("FR", *DAY).save(tmp_path / "p.csv")
    assert notes.warnings[0].startswith("3 h of the period have no price")
    with pytest.raises(InputError, match="no value from 2024-10-27 01:00"):
        read_series(tmp_path / "p.csv")
    assert fetch_prices("FR", *DAY).table[PRICE].count() == 25


@pytest.mark.parametrize(
    "empty",
    [
        reply([]),
        reply([None] * 25),
        reply(price=None),
        reply(unix_seconds=None, price=None),
        (404, {}, b""),
    ],
)
def test_no_prices(server, empty):
    server.replies = [empty]
    with pytest.raises(InputError, match="no prices for FR from 2024-10-27"):
        fetch_prices("FR", *DAY)
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("broken", "waits", "message"),
    [
        ((429, {"Retry-After": 7}, b""), [7, 7, 7], "429"),
        ((429, {}, b""), [30, 30, 30], "429"),
        ((503, {}, b""), [1, 2, 4], "503"),
        ((200, {"Content-Length": 9999}, reply()[:50]), [1, 2, 4], "broke off"),
        ("hang up", [1, 2, 4], "broke off"),
        (b"", [1, 2, 4], "empty"),
        (b"<html>Log in</html>", [1, 2, 4], "no list of prices"),
        (reply(price=[1]), [1, 2, 4], "more or fewer"),
    ],
)
def test_failures_are_retried(server, broken, waits, message):
    server.replies = [broken] * 5 + [reply()]
    with pytest.raises(DownloadError, match=f"failed 4 times.*{message}"):
        fetch_prices("FR", *DAY)
    assert server.waits == waits
    assert len(fetch_prices("FR", *DAY).table[PRICE]) == 25


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((429, {"Retry-After": 3600}, b""), "60 minutes"),
        ((403, {}, b""), "403"),
        (reply(unit="GBP/MWh"), "GBP"),
        (b" " * 3000, "limit"),
    ],
)
def test_failures_that_waiting_does_not_mend(server, monkeypatch, answer, message):
    monkeypatch.setattr(download, "LARGEST", 2000)
    server.replies = [answer]
    with pytest.raises(DownloadError, match=message):
        fetch_prices("FR", *DAY)
    assert not server.waits


@pytest.mark.parametrize(
    ("answer", "warning"),
    [
        (reply(unit="No Unit"), "EUR/MWh, is assumed"),
        (reply(unit=None), "EUR/MWh, is assumed"),
        (reply(license_info="For private and internal use only."), "figures derived from them"),
        (reply(license_info=None), "figures derived from them"),
        (reply(deprecated=True), "plans to close"),
    ],
)
def test_warnings_come_from_the_cache_as_well(server, answer, warning):
    server.replies = [answer]
    for _ in range(2):
        with journal.recording() as notes:
            assert list(fetch_prices("FR", *DAY).table[PRICE]) == list(range(25))
        assert [warning in text for text in notes.warnings] == [True]
    assert len(server.requests) == 1


def test_years_before_2015_are_explained(server):
    server.replies = [(404, {}, b"")]
    with pytest.raises(InputError, match="begin in January 2015"):
        fetch_prices("DE", dt.date(2013, 1, 1), dt.date(2014, 1, 1))


def test_a_silent_server_times_out(server, monkeypatch):
    monkeypatch.setattr(download, "TIMEOUT", 0.05)
    server.replies = ["silence"]
    with pytest.raises(DownloadError, match="did not answer"):
        fetch_prices("FR", *DAY)


def test_scenarios_are_checked_cached_and_never_overwrite_edits(server, tmp_path, monkeypatch):
    monkeypatch.setattr(renpass, "SHA256", {"a.csv": hashlib.sha256(b"whole").hexdigest()})
    server.replies = [b"who"] * 5 + [b"whole"]
    with pytest.raises(DownloadError, match="checksum"):
        renpass.fetch_renpass(tmp_path / "one")
    assert not list(tmp_path.rglob("a.csv"))
    for folder in ("one", "two"):
        (path,) = renpass.fetch_renpass(tmp_path / folder)
        assert path.read_bytes() == b"whole"
    assert len(server.requests) == 6
    path.write_bytes(b"edited")
    with pytest.raises(InputError, match="differs from the original"):
        renpass.fetch_renpass(path.parent)


def test_a_failed_download_says_where_the_files_go_and_accepts_them_there(
    server, tmp_path, monkeypatch
):
    monkeypatch.setattr(renpass, "SHA256", {"a.csv": hashlib.sha256(b"whole").hexdigest()})
    server.replies = [(404, {}, b"")]
    with pytest.raises(DownloadError, match="404") as failure:
        renpass.fetch_renpass(tmp_path)
    assert f"copy a.csv into {tmp_path.resolve()}" in str(failure.value)
    (tmp_path / "a.csv").write_bytes(b"whole")
    assert renpass.fetch_renpass(tmp_path) == [tmp_path / "a.csv"]
    assert len(server.requests) == 1


@pytest.mark.slow
def test_the_checksums_are_those_of_the_originals(server, tmp_path, real_data):
    server.replies = [(real_data / "renpass" / name).read_bytes() for name in renpass.SHA256]
    assert len(renpass.fetch_renpass(tmp_path)) == len(server.requests) == 4

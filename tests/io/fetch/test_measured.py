import datetime as dt
import json

import pandas as pd
import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.fetch.download import DownloadError
from oemof_caes.io.fetch.measured import fetch_measured
from oemof_caes.io.series.public import read_series
from tests.cli.test_commands import command  # noqa: F401
from tests.io.fetch.server import serving

DAY = dt.date(2024, 3, 31), dt.date(2024, 4, 1)  # 23 hours
MIDNIGHT = 1711839600  # 2024-03-30 23:00 UTC
MW = {
    "Residual load": 7,
    "Renewable share of load": 82.5,
    "Wind offshore": 3,
    "Wind onshore": 20,
    "Solar": 10,
    "Load": 40,
}


def reply(steps=92, first=MIDNIGHT, seconds=900, without=(), **lists):
    data = {name: [mw] * steps for name, mw in MW.items() if name not in without} | lists
    return json.dumps(
        {
            "unix_seconds": [first + seconds * step for step in range(steps)],
            "production_types": [{"name": name, "data": values} for name, values in data.items()],
            "deprecated": False,
        }
    ).encode()


@pytest.fixture
def server(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path) as running:
        yield running


def test_the_command_writes_four_columns_of_megawatts(server, command):  # noqa: F811
    server.replies = [reply(steps=100)]
    status, output, _ = command("fetch", "measured", "de", "2024-03-31")
    assert (status, "92 steps" in output, "CC BY" in output, "Warn" in output) == (0, 1, 1, 0)
    period = {"start": str(MIDNIGHT), "end": str(MIDNIGHT + 23 * 3600 - 1)}
    assert server.requests == [("/public_power", {"country": "de", **period})]
    for column, mw in {"load": 40, "wind_onshore": 20, "wind_offshore": 3, "solar": 10}.items():
        assert list(read_series("measured-DE-2024-03-31.csv", column=column)) == [mw] * 92
    assert command("fetch", "measured", "DE-LU", "2024")[0] == 2


def test_the_load_has_a_second_name(server):
    server.replies = [reply(without=["Load"], **{"Load (incl. self-consumption)": [41] * 92})]
    assert set(fetch_measured("DE", *DAY).table["load"]) == {41}


def test_a_country_without_a_coast_has_no_offshore_wind(server):
    server.replies = [reply(without=["Wind offshore"])]
    with journal.recording() as notes:
        assert set(fetch_measured("AT", *DAY).table["wind_offshore"]) == {0}
    assert "lists no wind_offshore" in notes.warnings[0]


def test_nulls_stay_gaps_and_an_incomplete_end_is_cut(server):
    server.replies = [reply(Solar=[1, None] + [1] * 90, Load=[40] * 89 + [None] * 3), reply()]
    with journal.recording() as notes:
        table = fetch_measured("DE", *DAY).table
    assert (len(table), table.isna().sum().sum()) == (89, 1)
    assert notes.warnings[0].startswith("1 h of the period have no load and feed-in")
    assert len(fetch_measured("DE", *DAY).table) == 92


@pytest.mark.parametrize(
    "empty",
    [
        reply(Solar=None),
        reply(without=["Load"]),
        b'{"unix_seconds": null, "production_types": null}',
        (404, {}, b""),
    ],
)
def test_no_data_are_not_taken_for_zeros(server, empty):
    server.replies = [empty]
    with pytest.raises(InputError, match="no load and feed-in for de from 2024-03-31"):
        fetch_measured("DE", *DAY)


def test_years_are_asked_two_a_minute_and_survive_a_later_failure(server):
    def year(number):
        first, last = (pd.Timestamp(f"{y}-01-01", tz="Europe/Berlin") for y in (number, number + 1))
        return reply((last - first).days * 24, int(first.timestamp()), 3600)

    period = dt.date(2021, 12, 1), dt.date(2024, 2, 1)
    server.replies = [year(2021), year(2022), year(2023), (403, {}, b""), year(2024)]
    with pytest.raises(DownloadError, match="403"):
        fetch_measured("DE", *period)
    assert server.waits == [30, 30]
    assert len(fetch_measured("DE", *period).table) == (31 + 365 + 365 + 31) * 24
    assert (len(server.requests), server.waits) == (5, [30, 30])

import json
from pathlib import Path

import pytest

from tests.cli.test_commands import command  # noqa: F401
from tests.io.fetch.server import serving

# ruff: noqa: F811


@pytest.fixture
def prices(command):
    rows = ["Datum;Preis [ct/kWh];Last [MW]", "15.01.2024 00:00;1,5;-", "15.01.2024 01:00;2,5;7"]
    Path("p.csv").write_text("\n".join(rows), encoding="utf-8")
    return "p.csv"


def test_inspect_tells_how_a_file_is_read(command, prices):
    status, output, _ = command("inspect", prices)
    assert status == 0
    for fact in ("semicolons", "2 of 1 h", "mean 20,", "Last [MW]", "from ct/kWh", "Europe/Berlin"):
        assert fact in output


def test_csv_is_alone_on_standard_output(command, prices):
    _, output, notes = command("inspect", prices, "--csv", "--timezone", "UTC+2")
    assert output == "time,value\n2024-01-14T22:00:00Z,15\n2024-01-14T23:00:00Z,25\n"
    assert "converted" in notes


def test_a_gap_is_bad_input_until_a_fill_is_set(command, prices):
    status, _, message = command("inspect", prices, "--column", "last")
    assert (status, "line 2" in message, "--set" in message) == (2, True, True)
    status, output, _ = command("inspect", prices, "--column", "last", "--set", "fill=zero")
    assert (status, "7 MWh" in output, "filled with 0" in output) == (0, True, True)


def test_fetched_prices_can_be_inspected(command, monkeypatch, tmp_path):
    times = list(range(1706742000, 1709247600, 3600))  # February 2024 in Paris
    body = {"unix_seconds": times, "price": [5] * len(times), "license_info": "CC BY 4.0"}
    with serving(monkeypatch, tmp_path) as server:
        server.replies = [json.dumps(body).encode(), (403, {}, b"")]
        status, output, _ = command("fetch", "prices", "FR", "2024-02")
        assert (status, "Licence: CC BY 4.0" in output, "Warn" in output) == (0, True, False)
        assert "696 of 1 h" in command("inspect", "prices-FR-2024-02.csv")[1]
        assert command("fetch", "renpass")[0] == 1
        for wrong in (["FR", "last year"], ["F/../R", "2024"], ["FR", "2024", "2023"]):
            assert command("fetch", "prices", *wrong)[0] == 2
        assert len(server.requests) == 2

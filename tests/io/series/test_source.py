import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from oemof_caes.errors import InputError
from oemof_caes.io.series.source import SeriesSource, values_on
from oemof_caes.io.tables.sql import hide_password
from oemof_caes.schema import Schema, validate

QUERY = "SELECT time, price FROM spot WHERE zone = :zone"


class Scenario(Schema):
    prices: SeriesSource


@pytest.fixture
def source(tmp_path):
    rows = [(f"2024-01-15 0{h}:00Z", zone, h + 1.234) for h in (0, 1) for zone in ("DE", "x'y")]
    with closing(sqlite3.connect(tmp_path / "market.db")) as database, database:
        database.execute("CREATE TABLE spot (time TEXT, zone TEXT, price REAL)")
        database.executemany("INSERT INTO spot VALUES (?, ?, ?)", rows)
    return lambda keys: validate(Scenario, {"prices": keys}, "study.yaml", tmp_path).prices


def test_a_bare_path_is_a_file_beside_the_scenario(source, write):
    write("time,price", "2024-01-15 00:00,7")
    assert list(source("data.csv").read("price")) == [7]


def test_parameters_are_bound_as_values(source):
    keys = {"url": "sqlite:///market.db", "query": QUERY, "parameters": {"zone": "x'y"}}
    assert list(source(keys).read()) == [1.234, 2.234]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"query": None}, "go together"),
        ({"url": None}, "either"),
        ({"url": "sqlite:///other.db"}, "no database"),
        ({"parameters": None}, "zone"),
        ({"parameters": {"zone": "FR"}}, "no rows"),
        ({"query": "SELECT * FROM absent"}, "no such table"),
        ({"query": "DROP TABLE spot"}, "readonly"),
        ({"url": "sqlite:///${CAES_TEST_UNSET}"}, "CAES_TEST_UNSET is not set"),
    ],
)
def test_refusals(source, keys, message):
    usual = {"url": "sqlite:///market.db", "query": QUERY, "parameters": {"zone": "DE"}}
    with pytest.raises(InputError, match=message):
        source(usual | keys).read()


@pytest.mark.parametrize(
    "url",
    [
        "nodriver://me:hunter2@db/prices",
        "nodriver://me:hunter2@/x@db/prices",
        "nodriver://db/prices?user=me&password=hunter2",
        "nodriver:///?odbc_connect=UID%3Dme%3BPWD%3Dhunter2%3B",
        "sqlite://me:hunter2@db/prices",
    ],
)
def test_a_password_is_never_shown_or_saved(source, url):
    chosen = source({"url": url, "query": "SELECT 1"})
    with pytest.raises(InputError) as error:
        chosen.read()
    saved = chosen.model_dump(mode="json")
    assert "hunter2" not in f"{error.value} {chosen!r} {saved}"
    with pytest.raises(InputError, match="environment variable"):
        source(saved).read()


def test_a_reference_to_the_environment_is_kept_and_resolved(source, tmp_path, monkeypatch):
    assert hide_password("nodriver://me:${SECRET}@db/x") == "nodriver://me:${SECRET}@db/x"
    monkeypatch.setenv("MARKET", f"sqlite:///{tmp_path / 'market.db'}")
    assert (
        len(source({"url": "${MARKET}", "query": QUERY, "parameters": {"zone": "DE"}}).read()) == 2
    )


def test_a_number_a_file_and_a_series_give_a_value_for_each_step(write):
    hours = pd.date_range("2024-01-15", periods=5, freq="h", tz="UTC")
    series = pd.Series([1.0, 3.0, 5.0, 9.0], hours[:-1])
    file = SeriesSource(file=write(series.to_csv()))
    assert values_on(7, hours[::2], "fee").tolist() == [7, 7]
    assert values_on(series, hours[::2], "fee").tolist() == [2, 7]
    assert values_on(file, hours[::2], "fee", "price").tolist() == [2, 7]
    with pytest.raises(InputError, match="fee has no value for 2024-01-15 04:00"):
        values_on(file, hours.shift(1), "fee")

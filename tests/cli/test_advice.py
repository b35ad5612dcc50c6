"""Each remedy that a message names, typed as it says, gives the right series."""

import io
import json
import re

import pandas as pd
import pytest

import oemof_caes as caes
from oemof_caes.cli.app import start
from tests.io.layouts import SPRING, csv, numbered, prices, xlsx, zipped
from tests.power_system.systems import merit_order

WINTER = prices("2025-01-13", days=2)
LOCAL, CONSTANT, DOUBLED = prices(SPRING), prices(SPRING, "Etc/GMT-1"), prices()
BRITISH = prices(zone="Europe/London")
BERLIN = ["--timezone", "Europe/Berlin"]


def rows(series, stamp="%F %R%z", *more):
    return [[time.strftime(stamp), *more, value] for time, value in series.items()]


def table(body, header="time;price [EUR/MWh]"):
    return csv([[header], *body])


def with_row(body, position, row):
    return [*body[:position], row, *body[position:]]


def two_sheets():
    data = io.BytesIO()
    with pd.ExcelWriter(data) as book:
        for name, series in (("a", WINTER + 1), ("b", WINTER)):
            pd.DataFrame(rows(series), columns=["t", "x"]).to_excel(book, sheet_name=name)
    return data.getvalue()


def run(arguments, capsys):
    with pytest.raises(SystemExit) as ended:
        start([*map(str, arguments)])
    return ended.value.code, *capsys.readouterr()


# File, flags of a first try, key that helps, the user's choice if one is left, and the truth.
CASES = {
    "area": (
        table(rows(WINTER, "%F %R%z", "DE") + rows(WINTER + 1, "%F %R%z", "FR"), "t;zone;price"),
        [],
        "area",
        "DE",
        WINTER,
    ),
    "auction": (
        table(
            rows(WINTER, "%F %R%z", "Sequence 1") + rows(WINTER + 1, "%F %R%z", "Sequence 2"),
            "t;Sequence;price",
        ),
        [],
        "auction",
        "1",
        WINTER,
    ),
    "column": (table(rows(WINTER, "%F %R%z", 1), "t;a;b"), [], "column", "b", WINTER),
    "euros": (
        table(rows(WINTER, "%F %R%z", 1), "t;price NOK;price EUR"),
        ["--column", "NOK"],
        "column",
        "EUR",
        WINTER,
    ),
    "rate": (table(rows(WINTER * 10), "t;price [NOK/MWh]"), [], "exchange_rate", "0.1", WINTER),
    "unit": (table(rows(WINTER), "In NOK/MWh and EUR/MWh\nt;x"), [], "unit", "EUR/MWh", WINTER),
    "decimal": (table(rows(WINTER * 0 + 1.234)), [], "decimal", ".", WINTER * 0 + 1.234),
    "order": (
        table(rows(prices("2025-02-01", days=1), "%d/%m/%Y %R%z")),
        [],
        "date_order",
        "day-first",
        prices("2025-02-01", days=1),
    ),
    "fill": (
        table(rows((WINTER * 0 + 5).drop(WINTER.index[7]))),
        [],
        "fill",
        "previous",
        WINTER * 0 + 5,
    ),
    "end": (table([*rows(WINTER), ["2025-01-15 00:00+01:00", ""]]), [], "end", None, WINTER),
    "no summer time": (table(rows(CONSTANT, "%F %R")), BERLIN, "timezone", None, CONSTANT),
    "filled hour": (
        table(with_row(rows(LOCAL, "%F %R"), 26, ["2025-03-30 02:00", 9])),
        BERLIN,
        "skipped_hour",
        None,
        LOCAL,
    ),
    "skipped hour": (table(rows(LOCAL, "%F %R")), ["--timezone", "UTC+1"], "timezone", None, LOCAL),
    "doubled hour": (
        table(rows(DOUBLED, "%F %R")),
        ["--timezone", "UTC+1"],
        "timezone",
        None,
        DOUBLED,
    ),
    "25 hours": (
        table(zip(DOUBLED.index.date, numbered(DOUBLED), DOUBLED, strict=True), "date;hour;price"),
        ["--timezone", "UTC+1"],
        "timezone",
        None,
        DOUBLED,
    ),
    "wrong zone": (
        table(rows(LOCAL, "%F %R")),
        ["--timezone", "Europe/London"],
        "timezone",
        None,
        LOCAL,
    ),
    "sheet": (two_sheets(), [], "sheet", "b", WINTER),
    "equal zones": (
        table(zip(BRITISH.index.date, numbered(BRITISH), BRITISH, strict=True), "date;hour;price"),
        [],
        "timezone",
        "Europe/London",
        BRITISH,
    ),
    "overseas": (
        table(rows(prices("2025-03-08", "America/Denver"), "%F %R")),
        [],
        "timezone",
        "America/Denver",
        prices("2025-03-08", "America/Denver"),
    ),
}


def advised(error, key, choice):
    """The flag for `key` as the message gives it, with the user's choice where it leaves one."""
    value = re.search(rf"--set {re.escape(key)}=(\S+)", error)[1]
    assert (value == "...") == (choice is not None)
    return ["--set", f"{key}={choice or value}"]


@pytest.mark.parametrize("name", CASES)
def test_inspect(tmp_path, capsys, name):
    content, flags, key, choice, truth = CASES[name]
    (path := tmp_path / "prices.csv").write_bytes(content)
    status, _, error = run(["inspect", path, *flags], capsys)
    assert status == 2
    _, out, _ = run(["inspect", path, *flags, *advised(error, key, choice), "--csv"], capsys)
    times, values = zip(*(line.split(",") for line in out.splitlines()[1:]), strict=True)
    assert list(pd.to_datetime(times)) == list(truth.index)
    assert list(map(float, values)) == pytest.approx(list(truth))


@pytest.mark.parametrize("name", ["area", "no summer time"])
def test_value_gives_the_keys_their_block(tmp_path, capsys, name):
    content, flags, key, choice, truth = CASES[name]
    (path := tmp_path / "prices.csv").write_bytes(content)
    command = ["value", path, "--technology", "lithium-ion", "--out", tmp_path / "out", *flags]
    status, _, error = run(command, capsys)
    assert (status, f"`prices.{key}`" in error) == (2, True)
    _, out, _ = run([*command, *advised(error, f"prices.{key}", choice), "--json"], capsys)
    assert json.loads(out)["prices"]["mean_eur_per_mwh"] == pytest.approx(truth.mean())


def valuation(prices, overrides=None, **more):
    scenario = {"study": "valuation", "prices": prices, "plant": {"technology": "lithium-ion"}}
    return caes.run(scenario | more, overrides).summary


def test_a_key_deep_in_a_scenario_can_be_set_on_a_bare_path(tmp_path):
    (spot := tmp_path / "spot.xlsx").write_bytes(xlsx([["t", "price"], *rows(WINTER)]))
    (reserve := tmp_path / "reserve.csv").write_bytes(CASES["area"][0])
    markets = {"reserve": {"afrr": {"up": {"capacity_price": str(reserve)}}}}
    key = "markets.reserve.afrr.up.capacity_price.area"
    with pytest.raises(caes.InputError, match=f"Set `{key}`"):
        valuation(str(spot), markets=markets)
    warnings = valuation(str(spot), {key: "FR"}, markets=markets)["warnings"]
    assert any("names no unit and is read as EUR/MWh. Set `prices.unit`" in w for w in warnings)
    overrides = {key: "FR", "prices.unit": "EUR/MWh"}
    assert not any(
        "unit" in w for w in valuation(str(spot), overrides, markets=markets)["warnings"]
    )


def test_the_cost_of_shortage_is_named_with_its_block(tmp_path):
    regional = {"regional": merit_order(tmp_path, load=(50, 230))}
    key = re.search(r"\S*value_of_lost_load", " ".join(valuation(regional)["warnings"]))[0]
    assert valuation(regional, {key: 900})["prices"]["mean_eur_per_mwh"] == (20 + 900) / 2


def test_a_valuation_warns_of_closing_zeros_and_of_long_steps(tmp_path):
    series = prices("2025-01-13", days=4)
    series.iloc[48:] = 0
    (path := tmp_path / "prices.zip").write_bytes(zipped({"a": table(rows(series))}))
    (warning,) = [w for w in valuation(str(path))["warnings"] if "exactly 0" in w]
    key, day = re.search(r"`(.+)` to ([\d-]+)", warning).groups()
    summary = valuation(str(path), {key: day})
    assert summary["prices"]["mean_eur_per_mwh"] == pytest.approx(WINTER.mean())
    assert not any("exactly 0" in w or "steps of" in w for w in summary["warnings"])
    path.write_bytes(table(rows(prices("2025-01-13", minutes=1440, days=9), "%F")))
    assert any("steps of 24 h" in w for w in valuation(str(path))["warnings"])

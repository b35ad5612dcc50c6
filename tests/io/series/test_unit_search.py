"""A unit or currency counts wherever it is stated."""

import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.series.source import SeriesSource
from tests.io.layouts import prices, read


class Spot(SeriesSource):
    is_spot_price = True


def rows(cells):
    return [f"2025-01-13 0{hour}:00;{cells}" for hour in range(3)]


@pytest.mark.parametrize(
    ("lines", "currency", "value"),
    [
        (["Prices in NOK/MWh", "t;x;y", *rows("8;9")], "NOK", 8),
        (["Spotpris i öre/kWh", "t;x;y", *rows("8;9")], "kroner", 80),
        (["Elspot 01.11.2025 NOK/MWh", "t;x;y", *rows("8;9")], "NOK", 8),
        (["All prices in £", "t;x;y", *rows("8;9")], "GBP", 8),
        (["Currency:;CZK", "t;x price;volume", *rows("8;9")], "CZK", 8),
        (["Volumes in MWh, prices in HUF/MWh", "t;x price;volume", *rows("8;9")], "HUF", 8),
        (["t;x", *rows("8"), "Prices are in DKK per MWh"], "DKK", 8),
        ([";SEK/MWh;EUR/MWh", "t;x;y", *rows("8;9")], "SEK", 8),
        (["t;x;y", ";zł/MWh;MW", *rows("8;9")], "PLN", 8),
        (["t;x Price ($/MWHr)", *rows("8")], "USD", 8),
        (["t;x [A$/MWh]", *rows("8")], "AUD", 8),
        (["t;x (p/kWh)", *rows("8")], "GBP", 80),
        (["t;x Cena (Kč/MWh)", *rows("8")], "CZK", 8),
        (["t;x £ price", *rows("8")], "GBP", 8),
        (["t;x_price_gbp_mwh", *rows("8")], "GBP", 8),
        (["t;x price [ALL/MWh]", *rows("8")], "ALL", 8),
        (["t;x price NOK;y price EUR", *rows("8;1")], "NOK", 8),
        (["Prices in NOK/kWh", "t;x (NOK)", *rows("8")], "NOK", 8000),
        (["t;x", *rows("£8.00")], "GBP", 8),
        (["t;x", *rows("-$8")], "USD", -8),
        (["t;x price [Currency/MWh]", *rows("8.00 PLN")], "PLN", 8),
        (["t;x;currency;per", *rows("8;NOK;kWh")], "NOK", 8000),
        (["t;x;unit", *rows("8;DKK / megawatt_hour")], "DKK", 8),
        (["t;x;valuta", *rows("8;SEK")], "SEK", 8),
        (["t;x (öre/kWh);", *rows("8;SEK")], "SEK", 80),
        (["t;x;", *rows("8;CHF/MWh")], "CHF", 8),
        (["t;x price;Price_(£)", *rows("8;8")], "GBP", 8),
    ],
)
def test_a_foreign_currency_is_never_taken_for_euros(write, lines, currency, value):
    path = write(*lines)
    with pytest.raises(InputError, match=f"is in {currency}"):
        read(path, "x")
    assert read(path, "x", exchange_rate=0.5)[0].iloc[0] == value / 2


@pytest.mark.parametrize(
    ("lines", "value", "unit"),
    [
        (["Prices in NOK/MWh", "t;x [EUR/MWh];y", *rows("8;9")], 8, "EUR/MWh"),
        (["Prices in NOK/MWh", "t;x volume;price", *rows("8;9")], 8, None),
        (["Consumption in GW", "t;x;y", *rows("8;9")], 8000, "MW"),
        (["Wind farm, 50 kW", "t;x;y", *rows("8;9")], 8, None),
        (["Tariff 8 ct/kWh, cost 30 USD", "t;x", *rows("8")], 8, None),
        (["t;x", *rows("8"), "Total in GWh;24"], 8, None),
        (["# Units: power in kW, x in m/s", "t;x;power", *rows("8;9")], 8, None),
        (["Second try, by Ron", "t;x price", *rows("8")], 8, None),
        (["t;x price FR;y price GR", *rows("8;9")], 8, None),
        (["t;x price;zone", *rows("8;FR")], 8, None),
        (["t;x price [EUR/t]", *rows("8")], 8, "EUR/t"),
        (["t;x spot [MW]", *rows("8")], 8, "MW"),
        (["t;x", *rows("8,5 ct/kWh")], 85, "EUR/MWh"),
        (["t;x", *rows("8,50 €")], 8.5, "EUR/MWh"),
        (["Prices in EUR/MW", "t;x Price (EUR)", *rows("8")], 8, "EUR/MW/h"),
        (["t;x price;unit", *rows("8;kWh")], 8000, "EUR/MWh"),
        (["t;x Price (EUR)", *rows("8")], 8, "EUR/MWh"),
    ],
)
def test_other_units(write, lines, value, unit):
    series, _ = read(write(*lines), "x")
    assert (series.iloc[0], series.attrs["unit"]) == (value, unit)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["t;Price_(£);price", *rows("8;8")], "Set `column`"),
        (["Prices in NOK/MWh and EUR/MWh", "t;x", *rows("8")], "Set `unit`"),
        (["Converted between EUR and NOK", "t;price", *rows("8")], "Set `unit`"),
        (["t;x", *rows("8 PLN"), "2025-01-13 03:00;2 EUR"], "mixes EUR and PLN"),
    ],
)
def test_an_open_currency_is_asked_for(write, lines, message):
    with pytest.raises(InputError, match=message):
        read(write(*lines))


def test_each_area_has_its_own_currency(write):
    path = write("t;area;price;currency", *rows("DE;8;EUR"), *rows("GB;9;GBP"))
    assert read(path, area="DE")[0].iloc[0] == 8
    with pytest.raises(InputError, match="is in GBP"):
        read(path, area="GB")


def test_the_name_of_the_file_is_the_last_resort(write):
    with pytest.raises(InputError, match="is in NOK"):
        read(write("t;Oslo", *rows("8"), name="elspot_hourly_nok.csv"), quantity="price")


@pytest.mark.parametrize(
    ("zeros", "warning"),
    [
        (slice(-48, None), "last 48 h, from 2025-01-16 00:00+01:00"),
        (slice(24, 96), "the 72 h, from 2025-01-14"),
        (slice(-10, None), None),
        (slice(24, 48), None),
    ],
)
def test_days_of_exact_zeros(write, zeros, warning):
    series = prices("2025-01-13", days=5).rename("price [EUR/MWh]")
    series.iloc[zeros] = 0
    with journal.recording() as notes:
        Spot(file=write(series.to_csv())).read()
    assert [warning in text for text in notes.warnings] == ([True] if warning else [])

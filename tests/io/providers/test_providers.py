"""Files in the publishers' layouts, with numbers of our own."""

import pandas as pd
import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.series.public import read_columns, read_series


def check(series, first, values, freq="h"):
    assert list(series.index) == list(pd.date_range(first, periods=len(values), freq=freq))
    assert list(series) == pytest.approx(values)


def test_smard_prices_join_the_two_german_zones(write):
    names = ("Deutschland/Luxemburg", "Österreich", "DE/AT/LU")
    path = write(
        "Datum von;Datum bis;" + ";".join(f"{n} [€/MWh] Originalauflösungen" for n in names),
        "30.09.2018 23:00;01.10.2018 00:00;-;-;11,50",
        "01.10.2018 00:00;01.10.2018 01:00;1.200,00;7,25;-",
    )
    check(read_series(path), "2018-09-30 21:00Z", [11.5, 1200])
    with pytest.raises(InputError, match=r"Österreich.*no value from 2018-09-30 23:00"):
        read_series(path, "AT")


def test_smard_in_english_gives_energy_per_quarter_hour(write):
    path = write(
        "Start date;End date;Grid load [MWh] Original resolutions",
        "May 2, 2025 12:00 AM;May 2, 2025 12:15 AM;1,000",
        "May 2, 2025 12:15 AM;May 2, 2025 12:30 AM;900",
    )
    check(read_series(path), "2025-05-01 22:00Z", [4000, 3600], "15min")


def test_old_entsoe_has_an_empty_row_for_the_skipped_hour(write):
    rows = [
        f'"31.03.2019 0{h}:00 - 31.03.2019 0{h + 1}:00","{price}","EUR"'
        for h, price in enumerate([5, 6, "", 7])
    ]
    header = '"MTU (CET)","Day-ahead Price [Currency/MWh]","Currency"'
    check(read_series(write(header, *rows)), "2019-03-30 23:00Z", [5, 6, 7])
    with pytest.raises(InputError, match="is in PLN"):
        read_series(write(header, *(row.replace("EUR", "PLN") for row in rows)))


def test_new_entsoe_never_blends_two_auctions(write):
    times = ["01:00:00", "02:00:00 (CEST)", "02:00:00 (CET)", "03:00:00"]
    path = write(
        "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)",
        *(
            f"27/10/2024 {times[i]} - 27/10/2024 {times[i + 1]},BZN|DE-LU,"
            f"Sequence {n},{10 * n + i},"
            for i in range(3)
            for n in (1, 2)
        ),
    )
    with pytest.raises(InputError, match=r"Sequence 1, Sequence 2. Set `auction`"):
        read_series(path)
    check(read_series(path, auction=2, area="DE-LU"), "2024-10-26 23:00Z", [20, 21, 22])


def test_energy_charts_with_stray_offsets(write):
    path = write(
        "Date (GMT+1),Renewable,Day Ahead Auction",
        ',Power (MW),"Price (EUR/MWh, EUR/tCO2)"',
        *(f"2021-09-24T0{h}:00+0{o}:00,9,{h}" for h, o in enumerate([2, 2, 3, 3, 2, 2])),
    )
    with journal.recording() as notes:
        check(read_series(path), "2021-09-23 22:00Z", [0, 1, 2, 3, 4, 5])
    assert "line 5" in notes.assumptions[0]


def test_a_wrong_start_is_mended_from_the_ends(write):
    rows = [f"02.03.2015;0{a}:00;02.03.2015;0{i + 1}:00;{i};" for i, a in enumerate("014345")]
    path = write("Datum von;Uhrzeit von;Datum bis;Uhrzeit bis;Ist (MW);", *rows)
    check(read_series(path), "2015-03-01 23:00Z", [0, 1, 2, 3, 4, 5])


def test_energinet(write):
    path = write(
        "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR",
        "2020-06-01 23:00;2020-06-02 01:00;DK1;149,0;20,0",
        "2020-06-01 22:00;2020-06-02 00:00;DK1;74,5;10,0",
    )
    check(series := read_series(path), "2020-06-01 22:00Z", [10, 20])
    assert str(series.index.tz) == "Europe/Copenhagen"
    with pytest.raises(InputError, match="DKK"):
        read_series(path, "SpotPriceDKK")


def test_opsd(write):
    path = write(
        "utc_timestamp,cet_cest_timestamp,DE_solar_generation_actual,GB_GBN_price_day_ahead",
        "2019-06-01T10:00:00Z,2019-06-01T12:00:00+0200,5,40",
    )
    series = read_series(path, quantity="power")
    assert (str(series.index[0]), series.iloc[0]) == ("2019-06-01 12:00:00+02:00", 5)
    with pytest.raises(InputError, match="GBP"):
        read_series(path)


@pytest.mark.parametrize(
    ("day", "after", "third", "first"),
    [
        ("27/10/2024", "28/10/2024", [3, 3.5], "2024-10-26 22:00Z"),
        ("31/03/2024", "01/04/2024", ["", ""], "2024-03-30 23:00Z"),
    ],
)
def test_epex_matrix(write, day, after, third, first):
    hours = [f"Hour {h}" for h in (1, 2, "3A", "3B", *range(4, 25))]
    changing, usual = [1, 2, *third, *range(4, 25)], [31, 32, 33, "", *range(34, 55)]
    path = write(
        "# Prices - EPEX Spot Market Auction - Currency: EUR",
        ",".join(["Delivery day", *hours, "Minimum", "Maximum"]),
        ",".join(map(str, [after, *usual, 31, 54])),
        ",".join(map(str, [day, *changing, 1, 24])),
    )
    check(read_series(path), first, [value for value in changing + usual if value])


def test_netztransparenz(write):
    path = write(
        "Datum;Zeitzone;von;bis;Einheit;Amprion (Positiv);Deutschland (Positiv)",
        "26.10.2025;CEST;02:45;02:00;MW;1;2,5",
        "26.10.2025;CET;02:00;02:15;MW;3;4,125",
    )
    check(read_series(path, "activation_up"), "2025-10-26 00:45Z", [2.5, 4.125], "15min")
    assert list(read_series(path, "activation_up", area="Amprion")) == [1, 3]


def test_regelleistung_activations(write):
    path = write(
        "UENB:;Netzregelverbund", "DATENTYP:;MRL", "EINHEIT:;MW", "",
        "DATUM;UHRZEIT VON;UHRZEIT BIS;BETR. NEG;BETR. POS;LETZTE AENDERUNG;QUAL. NEG;QUAL. POS",
        "04.11.2019;23:45;00:00;0,000;20,000;06.11.2019 09:00;-;21,000",
        "05.11.2019;00:00;00:15;50,000;0,000;06.11.2019 09:00;-;1,000",
    )  # fmt: skip
    check(read_series(path, "activation_down"), "2019-11-04 22:45Z", [0, 50], "15min")
    assert list(read_series(path, "activation_up")) == [21, 1]


def test_renpass_sequences(write):
    path = write(
        "class,Sink,Source", "label,X_load,X_wind", "source,X_bus,X_wind", "target,X_load,X_bus",
        "attribute,actual_value,actual_value", "2014-01-01 00:00:00,0.5,0.25",
        "2014-01-01 01:00:00,0.5,0.75",
    )  # fmt: skip
    check(read_series(path, "X_wind"), "2014-01-01 00:00Z", [0.25, 0.75])


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("EUR/MW", [12, 15]), ("(EUR/MW)/h", [60, 60]), ("\uff08EUR/MW\uff09/h", [60, 60])],
)
def test_overview_prices_per_block_and_per_hour(write, unit, expected):
    path = write(
        f"DATE_FROM;PRODUCT;TOTAL_AVERAGE_CAPACITY_PRICE_[{unit}];"
        f"GERMANY_AVERAGE_CAPACITY_PRICE_[{unit}];GERMANY_MARGINAL_ENERGY_PRICE_[EUR/MWh]",
        *(f"10/27/2024;{side}_{b};0;60;-99" for side in ("POS", "NEG") for b in ("00_04", "04_08")),
    )
    series = read_series(path, "capacity_price_up_mean")
    assert (list(series), list(series.index.hour)) == (expected, [0, 4])
    assert list(read_series(path, "energy_price_down_marginal")) == [99, 99]
    assert list(read_series(path, "capacity_price_up_mean", area="total")) == [0, 0]


@pytest.fixture
def bids(write):
    offers = [(4, 10, "PROVIDER_TO_GRID", 10, "DE"), (8, 20, "GRID_TO_PROVIDER", 10, "DE")]
    offers += [(24, 50, "GRID_TO_PROVIDER", 20, "DE"), (99, 1, "GRID_TO_PROVIDER", 0, "DE")]
    offers += [(77, 2, "GRID_TO_PROVIDER", 5, "AT")]
    return write(
        "DATE_FROM;PRODUCT;CAPACITY_PRICE_[EUR/MW];ENERGY_PRICE_[EUR/MWh];"
        "ENERGY_PRICE_PAYMENT_DIRECTION;ALLOCATED_CAPACITY_[MW];COUNTRY",
        *(
            f"2019-04-10;NEG_{b};" + ";".join(map(str, o))
            for b in ("00_04", "04_08")
            for o in offers
        ),
    )


def test_bid_list(bids):
    assert read_columns(bids).iloc[0].to_dict() == {
        "awarded_down": 40,
        "capacity_price_down_min": 1,
        "capacity_price_down_mean": (40 + 80 + 480) / 40 / 4,
        "capacity_price_down_median": 2,
        "capacity_price_down_marginal": 6,
        "energy_price_down_min": -10,
        "energy_price_down_mean": (-100 + 200 + 1000) / 40,
        "energy_price_down_median": 20,
        "energy_price_down_marginal": 50,
    }


@pytest.mark.parametrize(
    ("statistic", "expected"),
    [
        ("marginal", [-10, -10, 20, 50, 50]),
        ("median", [-10, -10, -10, 20, 20]),
        ("mean", [-10, -10, 0, (-100 + 200 + 250) / 25, 27.5]),
    ],
)
def test_energy_prices_up_to_the_activated_volume(bids, statistic, expected):
    index = pd.date_range("2019-04-10 01:00Z", periods=5, freq="15min")
    called = pd.Series([0, 10, 15, 25, 500], index)
    series = read_series(bids, f"energy_price_down_{statistic}", activation=called)
    check(series, index[0], expected, "15min")

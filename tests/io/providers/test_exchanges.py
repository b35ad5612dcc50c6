"""The exchanges' layouts over clock changes, with numbers of our own."""

import json
import re
import zipfile
from io import BytesIO

import pandas as pd
import pytest

from oemof_caes.errors import InputError
from tests.io.layouts import (
    AUTUMN,
    SPRING,
    check,
    comma,
    csv,
    html,
    numbered,
    prices,
    read,
    repeated,
    xlsx,
    zipped,
)

BOTH_CHANGES = pytest.mark.parametrize("first", [SPRING, AUTUMN])


def foreign(path, expected, currency, **options):
    with pytest.raises(InputError, match=f"is in {currency}"):
        read(path, **options)
    check(path, expected / 2, exchange_rate=0.5, **options)


def span(hour):
    return f"{hour % 24:02}\xa0-\xa0{(hour + 1) % 24:02}"


@BOTH_CHANGES
@pytest.mark.parametrize("container", [csv, html])
def test_old_nord_pool_names_its_currency_in_the_title(write, first, container):
    series = prices(first)
    rows = [[f"{t:%d-%m-%Y}", span(t.hour), comma(v + 1), comma(v)] for t, v in series.items()]
    if first == SPRING:
        rows.insert(26, ["30-03-2025", span(2), "", ""])
    head = [["Elspot Prices in SEK/MWh"], ["Data was last updated 01-11-2025"]]
    path = write(container([*head, ["", "Hours", "SYS", "FI"], *rows]), name="prices.xls")
    foreign(path, series, "SEK", column="FI")


@BOTH_CHANGES
@pytest.mark.parametrize("container", [csv, html])
def test_n2ex_has_british_hours_under_a_central_european_date(write, first, container):
    series = prices(first)
    rows = [[f"{t:%d-%m-%Y}", span(t.hour - 1), span(t.hour), comma(v)] for t, v in series.items()]
    head = [["N2EX Day Ahead Auction Prices in GBP/MWh"], ["", "Hours", "CET/CEST time", "UK"]]
    foreign(write(container([*head, *rows])), series, "GBP")


@BOTH_CHANGES
@pytest.mark.parametrize(
    "header",
    [
        [["Delivery Start (CET)", "Delivery End (CET)", "NO1 Price (NOK)", "NO2 Price (NOK)"]],
        [["Delivery Start (CET)", "Delivery End (CET)", "Price (NOK)", ""], ["", "", "NO1", "NO2"]],
        [
            ["Delivery Start (CET)", "Delivery End (CET)", "NO1", "NO2"],
            ["", "", *["Price (NOK)"] * 2],
        ],
    ],
)
def test_new_nord_pool(write, first, header):
    series, step = prices(first, minutes=15, days=2), pd.Timedelta(minutes=15)
    rows = [[f"{t:%d.%m.%Y %X}", f"{t + step:%d.%m.%Y %X}", 1, v] for t, v in series.items()]
    foreign(write(csv([*header, *rows])), series, "NOK", column="NO2")


def test_nord_pool_as_json(write):
    series, step = prices(days=2), pd.Timedelta(hours=1)
    entries = [
        {"deliveryStart": t.isoformat(), "deliveryEnd": (t + step).isoformat()}
        | {"entryPerArea": {"DK1": 5, "DK2": v}}
        for t, v in series.tz_convert("UTC").items()
    ]
    blocks = [
        {"blockName": "Peak", "deliveryStart": entries[i]["deliveryStart"], "mean": 1}
        for i in (0, 8, 20)
    ]
    answer = {"deliveryDateCET": AUTUMN, "version": 3, "updatedAt": "2025-10-24T11:00:00Z"}
    answer |= {"deliveryAreas": ["DK1", "DK2"], "multiAreaEntries": entries, "currency": "DKK"}
    answer |= {"blockPriceAggregates": blocks, "areaAverages": [{"areaCode": "DK1", "price": 5}]}
    foreign(write(json.dumps(answer)), series, "DKK", column="DK2")


@pytest.mark.parametrize(
    ("day", "minutes"),
    [("2025-03-30", 60), ("2025-10-26", 60), ("2025-10-26", 15), ("2025-11-02", 15)],
)
@pytest.mark.parametrize("layout", ["across", "down", "bare"])
def test_omie(write, day, minutes, layout):
    series = prices(day, minutes=minutes, days=1)
    date, count = series.index[0], range(len(series))
    labels = [f"H{i // 4 + 1}Q{i % 4 + 1}" if minutes == 15 else i + 1 for i in count]
    title = [
        "OMIE - Mercado de electricidad",
        "Fecha Emisión :01/01/2025 - 13:00",
        "",
        f"{date:%d/%m/%Y}",
        "Precio del mercado diario (EUR/MWh)",
    ]
    names = [f"Precio marginal en el sistema {n} (EUR/MWh)" for n in ("español", "portugués")]
    rows = {
        "across": [title, [], ["", *labels], [names[0], *map(comma, series)], [names[1], *count]],
        "down": [title, ["Fecha", "Periodo", *names]]
        + [[title[3], labels[i], comma(series.iloc[i]), i] for i in count],
        "bare": [["MARGINALPDBC", ""]]
        + [[*f"{date:%Y %m %d}".split(), i + 1, i, series.iloc[i], ""] for i in count]
        + [["*"]],
    }[layout]
    check(write(csv(rows).decode(), encoding="cp1252"), series, column="ES")


def test_omie_in_cents_until_2010(write):
    title = "OMEL - Mercado de electricidad;Fecha Emisión :01/01/2006 - 10:00;;02/01/2006;Precio;"
    hours = ";" + ";".join(map(str, range(1, 25)))
    series, _ = read(write(title, hours, "Precio marginal (Cent/kWh)" + ";6,125" * 24))
    assert (str(series.index[0]), set(series)) == ("2006-01-02 00:00:00+01:00", {61.25})


@BOTH_CHANGES
def test_pse_letters_the_doubled_hour(write, first):
    series = prices(first)
    hours = [str(t.hour + 1) for t in series.index]
    if first == AUTUMN:
        hours[26] = "2A"
    rows = [[f"{t:%Y%m%d}", h, comma(v)] for h, (t, v) in zip(hours, series.items(), strict=True)]
    foreign(write(csv([["Data", "Godzina", "RCE"], *rows])), series, "PLN")


def test_pse_as_json_has_the_ends_in_utc(write):
    series = prices(minutes=15, days=2)
    ends = series.index + pd.Timedelta(minutes=15)
    records = [
        {"dtime": f"{t:%F %X}", "period": "02a:15 - 02a:30", "rce_pln": v}
        | {"dtime_utc": f"{t.tz_convert('UTC'):%F %X}", "business_date": f"{t:%F}"}
        for t, v in zip(ends, series, strict=True)
    ]
    foreign(write(json.dumps({"value": records})), series, "PLN")


@pytest.mark.parametrize("options", [{}, {"timezone": "Australia/Sydney"}])
def test_aemo_stamps_end_their_intervals(write, options):
    series = prices("2025-01-06", "Etc/GMT-10", 30, 1)
    rows = [
        ["SA1", f"{t + pd.Timedelta(minutes=30):%Y/%m/%d %X}", 900.5, v, "TRADE"]
        for t, v in series.items()
    ]
    path = write(csv([["REGION", "SETTLEMENTDATE", "TOTALDEMAND", "RRP", "PERIODTYPE"], *rows]))
    foreign(path, series, "AUD", **options)


@pytest.mark.parametrize("first", ["2025-03-08", "2025-11-01"])
@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize("by_clock", [False, True])
def test_ercot_flags_the_repeated_hour(write, first, minutes, by_clock):
    series = prices(first, "America/Chicago", minutes)
    names = ["Delivery Hour", "Delivery Interval"] if minutes == 15 else ["Hour Ending"]
    rows = [
        [f"{t:%m/%d/%Y}"]
        + ([t.hour + 1, t.minute // 15 + 1] if minutes == 15 else [f"{t.hour + 1:02}:00"])
        + ["NY"[int(again)], "LZ_WEST", kind, v + (kind == "LZEW")]
        for again, (t, v) in zip(repeated(series), series.items(), strict=True)
        for kind in ("LZ", "LZEW")
    ]
    if by_clock:  # then only the flag tells the two passes apart
        rows.sort(key=lambda row: (row[: 1 + len(names)], row[-4] == "N"))
    header = ["Delivery Date", *names, "Repeated Hour Flag", "Point Name", "Type", "Point Price"]
    path = write(csv([header, *rows]))
    with pytest.raises(InputError, match=r"LZ_WEST\+LZ, LZ_WEST\+LZEW. Set `area`"):
        read(path, area="LZ_WEST")
    foreign(path, series, "USD", area="LZ_WEST+LZ")


@BOTH_CHANGES
@pytest.mark.parametrize("header", ["SETTLEMENT_DATE SETTLEMENT_PERIOD N2EX_DA", "Date SP £/MWh"])
def test_british_settlement_periods(write, first, header):
    series = prices(first, "Europe/London", 30)
    rows = zip(series.index.strftime("%d/%m/%Y 00:00:00"), numbered(series), series, strict=True)
    path = write(csv([header.split(), *rows]))
    foreign(path, series, "GBP")


def test_epex_workbook_with_absolute_references(write):
    series = prices("2025-06-02", days=2)
    header = ["Delivery day", *(f"Hour {h}" for h in (1, 2, "3A", "3B", *range(4, 25)))]
    days = [(day, list(values)) for day, values in series.groupby(series.index.date)]
    book = zipfile.ZipFile(
        BytesIO(xlsx([header, *([d, *v[:3], None, *v[3:]] for d, v in days[::-1])]))
    )
    parts = {
        n: re.sub(rb'<c r="([A-Z]+)(\d+)"', rb'<c r="$\1$\2"', book.read(n))
        for n in book.namelist()
    }
    assert b'r="$B$2"' in parts["xl/worksheets/sheet1.xml"]
    check(write(zipped(parts)), series)


@pytest.mark.parametrize(("day", "hours"), [("2025-03-30", 3), ("2025-10-26", 5)])
@pytest.mark.parametrize("names", [("AUSTRIA", "GERMANY"), ("AT", "DE")])
def test_fcr_overview_has_a_price_per_block(write, day, hours, names):
    columns = [f"{name}_SETTLEMENTCAPACITY_PRICE_[EUR/MW]" for name in names]
    rows = [[day, day, "FCR", 1, f"NEGPOS_{h:02}_{h + 4:02}", 120, 60] for h in range(0, 24, 4)]
    second = [day, day, "FCR", 2, "NEGPOS_04_08", 7, "-"]
    header = ["DATE_FROM", "DATE_TO", "PRODUCT_TYPE", "TENDER_NUMBER", "PRODUCTNAME", *columns]
    path = write(csv([header, *rows, second]))
    starts = pd.date_range(day, periods=6, freq="4h").tz_localize("Europe/Berlin")
    expected = pd.Series([60 / hours, *[15] * 5], starts)
    check(path, expected, quantity="capacity_price")
    check(path, expected, column=columns[1])
    check(path, 2 * expected, area="AT", column="capacity_price")
    with pytest.raises(InputError, match="no prices for 'NEGPOS_00_04'"):
        read(path, area="NEGPOS_00_04")


@pytest.mark.parametrize("wrong", ["01:00", "03:00", "01:50"])
def test_netztransparenz_has_single_rows_with_a_wrong_end(write, wrong):
    series = prices(SPRING, minutes=15)
    rows = [
        [
            f"{t:%d.%m.%Y}",
            t.tzname(),
            f"{t:%H:%M}",
            f"{t + pd.Timedelta(minutes=15):%H:%M}",
            "EUR/MWh",
            comma(v),
        ]
        for t, v in series.items()
    ]
    rows[195][3] = wrong
    path = write(csv([["Datum", "Zeitzone", "von", "bis", "Einheit", "reBAP"], *rows]))
    assert "line 197" in check(path, series).assumptions[0]


@pytest.mark.parametrize("title", ["MTU (CET/CEST)", "MTU (CET)"])
@pytest.mark.parametrize("options", [{}, {"timezone": "UTC+1"}])
def test_entsoe_fills_the_skipped_hour(write, title, options):
    series = prices(SPRING, days=2)
    rows = [[f"{t:%d.%m.%Y %H:%M}", v] for t, v in series.items()]
    rows.insert(26, ["30.03.2025 02:00", 99])
    notes = check(write(csv([[title, "Day-ahead Price [EUR/MWh]"], *rows])), series, **options)
    assert "line 28: the clock of Europe/Berlin skips" in notes.warnings[0]

"""JSON, XML, HTML and the other workbooks."""

import gzip
import json
import zipfile
from io import BytesIO

import pandas as pd
import pytest

from oemof_caes.errors import InputError
from oemof_caes.io import limits
from tests.io import layouts
from tests.io.layouts import check, market_document, ods, prices, read, zipped

SERIES = prices(days=2)
VALUES = list(SERIES)
ISO = [time.isoformat() for time in SERIES.index]
UNIX = [int(time.timestamp()) for time in SERIES.index]
RECORDS = [{"start": time, "price": value} for time, value in zip(ISO, VALUES, strict=True)]
FRAME = SERIES.rename("price").rename_axis("time").to_frame()


@pytest.mark.parametrize("container", ["xls", "ods", "html", "xml_spreadsheet"])
def test_workbooks_of_all_kinds(write, container):
    rows = [[time.to_pydatetime(), value] for time, value in SERIES.tz_localize(None).items()]
    content = getattr(layouts, container)([["Prices in ct/kWh"], [], ["time", "Süd"], *rows])
    check(write(content, name="prices.xls"), 10 * SERIES, column="Süd")


def test_html_with_joined_cells_and_a_menu(write):
    rows = "".join(
        f"<tr>{'<td rowspan=24>2025-01-13' * (hour == 0)}<td>{hour}:00<td><b>{hour}</b>,5"
        for hour in range(24)
    )
    page = (
        f"<h1>Prices in &euro;/kWh</h1><table><tr><td>Home</table><table><th>day<th>time<th>x{rows}"
    )
    series, _ = read(write(page))
    assert list(series) == [1000 * hour + 500 for hour in range(24)]


@pytest.mark.parametrize(
    "document",
    [
        RECORDS,
        {"license": "CC BY 4.0", "unix_seconds": UNIX, "price": VALUES, "deprecated": False},
        {"unix_seconds": UNIX, "production_types": [{"name": "Spot", "data": VALUES}]},
        {
            "meta": {"created": 1761000000000},
            "series": [[1000 * t, v] for t, v in zip(UNIX, VALUES, strict=True)],
        },
        [["time", "price"], *zip(ISO, VALUES, strict=True)],
        dict(zip(ISO, VALUES, strict=True)),
        {"today": RECORDS[:24], "tomorrow": RECORDS[24:]},
        {
            "data": [
                {"t": t, "price": {"amount": str(v), "unit": "Eur/MWh"}}
                for t, v in zip(UNIX, VALUES, strict=True)
            ]
        },
        {"included": [{"type": "spot", "attributes": {"last-update": ISO[0], "values": RECORDS}}]},
        {"fields": [{"name": "start"}, {"name": "x"}], "data": list(zip(ISO, VALUES, strict=True))},
        {
            "zone": "Europe/Berlin",
            "days": [
                {
                    "date": str(day),
                    "prices": [{"hour": h, "price": v} for h, v in enumerate(values, 1)],
                    "timezone": "Europe/Berlin",
                }
                for day, values in SERIES.groupby(SERIES.index.date)
            ],
        },
        *(
            FRAME.to_json(orient=shape, date_format="iso")
            for shape in ("columns", "index", "split", "table")
        ),
        FRAME.reset_index().to_json(date_format="iso"),
        FRAME.reset_index().to_json(orient="records", lines=True, date_format="iso"),
    ],
    ids=lambda _: "",
)
def test_shapes_of_json(write, document):
    check(write(document if isinstance(document, str) else json.dumps(document)), SERIES)


def test_json_keeps_areas_apart_and_has_its_unit_beside(write):
    other = [record | {"price": 1} for record in RECORDS]
    path = write(json.dumps({"info": {"unit": "ct/kWh"}, "data": {"ee": other, "fi": RECORDS}}))
    with pytest.raises(InputError, match=r"data ee, data fi. Set `area`"):
        read(path)
    check(path, 10 * SERIES, area="fi")


def test_a_null_in_json_is_a_gap(write):
    with pytest.raises(InputError, match="no value from 2025-10-24 23:00"):
        read(write(json.dumps({"unix_seconds": UNIX[:3], "price": [1, None, 3]})))


def test_xml_records(write):
    rows = "".join(
        f"<Prezzi><Data>20251026</Data><Ora>{hour}</Ora><PUN>{hour},125000</PUN></Prezzi>"
        for hour in range(1, 26)
    )
    day = prices("2025-10-26", days=1)
    check(write(f"<NewDataSet>{rows}</NewDataSet>"), pd.Series(range(1, 26), day.index) + 0.125)


def test_entsoe_leaves_out_repeats_only_in_curves_of_type_a03(write):
    series = SERIES.copy()
    series.iloc[3:6], series.iloc[-3:] = 7.0, 0.0
    days = [(values, "") for _, values in series.groupby(series.index.date)]
    assert market_document(*days).count(b"<Point>") == len(series) - 4
    check(write(market_document(*days)), series)
    with pytest.raises(InputError, match="no value from 2025-10-25 02:00"):
        read(write(market_document(*days, curve="A01")))
    with pytest.raises(InputError, match="is in PLN"):
        read(write(market_document(*days, currency="PLN")))


@pytest.mark.parametrize(
    ("tag", "names", "option"),
    [
        ("classificationSequence_AttributeInstanceComponent.position", ("1", "2"), {"auction": 2}),
        ("in_Domain.mRID", ("10YAT-APG------L", "10Y1001A1001A82H"), {"area": "10Y1001A1001A82H"}),
        ("auction.type", ("A01", "A01"), {"area": "PT15M"}),
    ],
)
def test_entsoe_never_blends_two_series(write, tag, names, option):
    quarters = prices(minutes=15, days=2)
    labels = [f"<{tag}>{name}</{tag}>" for name in names]
    path = write(market_document((SERIES, labels[0]), (quarters, labels[1])))
    with pytest.raises(InputError, match=f"Set `{min(option)}`"):
        read(path)
    check(path, quarters, **option)


ENTITY = (
    '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY p {}>]><a><r><t>2025-01-01</t><x>&p;</x></r></a>'
)
ANSWER = "Acknowledgement_MarketDocument"
FAR_CELL = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value="1" '
    'table:number-columns-repeated="16000" office:value-type="float"/></table:table-row>'
)


def with_entity(book):
    archive = zipfile.ZipFile(BytesIO(book))
    parts = {name: archive.read(name) for name in archive.namelist()}
    last = max(name for name in parts if name.endswith(("sheet1.xml", "content.xml")))
    return zipped(parts | {last: b'<!DOCTYPE a [<!ENTITY p "1">]>' + parts[last]})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: ENTITY.format('"1"'), "entities"),
        (lambda: ENTITY.format('SYSTEM "data.csv"'), "entities"),
        (lambda: with_entity(layouts.xlsx([[1]])), "entities"),
        (lambda: with_entity(ods([[1]])), "entities"),
        (lambda: "[" * 100_000, "nested deeper"),
        (lambda: "<a>" * 100_000, "nested deeper"),
        (lambda: "<html>" + "<table><tr><td>" * 1000, "nested deeper"),
        (lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"x")))), "nested deeper"),
        (lambda: ods([[1]], FAR_CELL), "limit of 40,000,000 cells"),
        (lambda: "<table><tr><td colspan=999999999>", "limit of 16,384 columns"),
        (
            lambda: (
                market_document((SERIES, ""))
                .replace(b"<end>2025", b"<end>2200")
                .replace(b"60M", b"1M")
            ),
            "limit",
        ),
        (lambda: market_document((SERIES, "")).replace(b">49<", b">50<"), "positions"),
        (lambda: market_document((SERIES, ""))[:900], "not valid XML"),
        (lambda: json.dumps(RECORDS)[:900], "not valid JSON"),
        (lambda: '{"error": "too many requests"}', "too many requests"),
        (
            lambda: f"<{ANSWER}><Reason><text>No matching data</text></Reason></{ANSWER}>",
            "No matching data",
        ),
        (lambda: layouts.xls([[1]])[:600], "cannot be read as a workbook"),
    ],
)
def test_refusals(write, content, message):
    with pytest.raises(InputError, match=message):
        read(write(content()))


@pytest.mark.parametrize("container", [layouts.xls, ods, layouts.html, json.dumps])
def test_the_limit_on_cells_holds_for_all(write, monkeypatch, container):
    monkeypatch.setattr(limits, "CELLS", 50)
    with pytest.raises(InputError, match="limit of 50 cells"):
        read(write(container(list(zip(ISO, VALUES, strict=True)))))

"""Series of our own, and the containers that publishers put theirs in."""

import io
import zipfile
from html import escape

import numpy as np
import openpyxl
import pandas as pd
import pytest

from oemof_caes import journal
from oemof_caes.io.series.public import read_series

SPRING, AUTUMN = "2025-03-29", "2025-10-25"  # the days before Europe's clock changes


def prices(first=AUTUMN, zone="Europe/Berlin", minutes=60, days=3):
    """Whole local days, with a different value in each step."""
    end = pd.Timestamp(first) + pd.Timedelta(days=days)
    index = pd.date_range(first, end, freq=f"{minutes}min", tz=zone, inclusive="left")
    return pd.Series(20.25 + np.arange(len(index)) * 37 % 1009 / 2, index)


def numbered(series):
    """The number of each step within its day, counted on from 1."""
    return series.groupby(series.index.date).cumcount() + 1


def repeated(series):
    """Whether a step lies in the second pass of the doubled hour."""
    return series.index.tz_localize(None).duplicated()


def comma(value):
    return f"{value:.2f}".replace(".", ",")


def read(path, *arguments, **options):
    """The series, and the notes on it."""
    with journal.recording() as notes:
        return read_series(path, *arguments, **options), notes


def check(path, expected, **options):
    series, notes = read(path, **options)
    assert list(series.index) == list(expected.index)
    assert list(series) == pytest.approx(list(expected), rel=1e-12)
    return notes


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def xlsx(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def xls(rows):
    import xlwt

    book, data = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Prices"), xlwt.easyxf(num_format_str="DD.MM.YYYY hh:mm")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell, *[dated] * hasattr(cell, "year"))
    book.save(data)
    return data.getvalue()


def ods(rows, more=""):
    def cell(value):
        if isinstance(value, str):
            kind, text = '"string"', f"<text:p>{escape(value)}</text:p>"
        elif hasattr(value, "year"):
            kind, text = f'"date" office:date-value="{value.isoformat()}"', ""
        else:
            kind, text = f'"float" office:value="{value}"', ""
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Prices">{body}{more}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def html(rows):
    lines = ("".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows)
    return f"<html><body><table><tr>{'</tr><tr>'.join(lines)}</tr></table></body></html>".encode()


def xml_spreadsheet(rows):
    def cell(value):
        kind = "Number" if isinstance(value, int | float) else "String"
        return f'<Cell><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    return (
        '<?xml version="1.0"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">'
        f'<Worksheet ss:Name="Prices"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


def csv(rows):
    return "\n".join(";".join(map(str, row)) for row in rows).encode()


def market_document(*series, curve="A03", currency="EUR"):
    """Each of `series` is a pair of values and further XML for its TimeSeries."""
    text = ""
    for values, more in series:
        step = values.index[1] - values.index[0]
        start, end = (t.tz_convert("UTC") for t in (values.index[0], values.index[-1] + step))
        points = "".join(
            f"<Point><position>{i + 1}</position><price.amount>{value}</price.amount></Point>"
            for i, value in enumerate(values)
            if not i or value != values.iloc[i - 1]
        )
        text += (
            f"<TimeSeries><mRID>{len(text)}</mRID><businessType>A62</businessType>{more}"
            f"<currency_Unit.name>{currency}</currency_Unit.name><price_Measure_Unit.name>MWH"
            f"</price_Measure_Unit.name><curveType>{curve}</curveType><Period><timeInterval>"
            f"<start>{start:%Y-%m-%dT%H:%MZ}</start><end>{end:%Y-%m-%dT%H:%MZ}</end></timeInterval>"
            f"<resolution>PT{step.seconds // 60}M</resolution>{points}</Period></TimeSeries>"
        )
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n<Publication_MarketDocument xmlns="urn:iec62325">'
        f"{text}</Publication_MarketDocument>"
    ).encode()

"""The XML documents of the ENTSO-E Transparency Platform (IEC 62325) as a table."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from oemof_caes.errors import InputError
from oemof_caes.io.tables.grid import check_shape

_UNITS = {"MAW": "MW", "MWH": "MWh", "KWT": "kW", "KWH": "kWh", "GWH": "GWh"}
_MINUTES = {"M": 1, "H": 60, "D": 1440}
_VALUE = re.compile(r"(?i).*(amount|quantity)")
_NOT_A_LABEL = re.compile(r"(?i)mRID|curveType|.*(Unit\.name|DateTime.*|DateAndOrTime.*)")


def market_frame(root: Element, name: str) -> pd.DataFrame:
    """A row per interval of each time series, with all that tells the series apart."""
    frames, count = [], 0
    for series in root.iter("TimeSeries"):
        for period in series.iterfind("Period"):
            try:
                for frame in _period_frames(series, period, name):
                    count += len(frame)
                    check_shape(count, len(frame.columns), name)
                    frames.append(frame)
            except InputError:
                raise
            except (ValueError, TypeError, OverflowError) as error:
                start = period.findtext("timeInterval/start")
                raise InputError(
                    f"{name}: the period from {start} cannot be read ({error}). Download it again."
                ) from None
    if not frames:
        reason = root.findtext("Reason/text") or "It has no TimeSeries with points."
        raise InputError(f"{name} holds no data. {reason[:400]}")
    return pd.concat(frames, ignore_index=True)


def _period_frames(series: Element, period: Element, name: str) -> Iterator[pd.DataFrame]:
    edges = _edges(period, name)
    labels = {_label(e.tag): (e.text or "").strip() for e in _leaves(series)}
    labels["resolution"] = period.findtext("resolution", "")
    # Imbalance prices have a point for each category at one position.
    groups = defaultdict(list)
    for point in period.iterfind("Point"):
        kinds = [e for e in _leaves(point) if e.tag != "position" and not _VALUE.fullmatch(e.tag)]
        groups[tuple((e.tag, e.text) for e in kinds)].append(point)
    for kind, points in groups.items():
        rows = np.array([int(point.findtext("position", "")) - 1 for point in points])
        if rows.min() < 0 or rows.max() >= len(edges) - 1 or len(set(rows)) < len(rows):
            raise ValueError(f"its positions must differ and lie within 1 to {len(edges) - 1}")
        records = [
            {_title(series, e.tag): float(e.text or "nan") for e in p if _VALUE.fullmatch(e.tag)}
            for p in points
        ]
        # Curve type A03 leaves out each point that repeats the one before.
        repeat = "ffill" if series.findtext("curveType", "").strip() == "A03" else None
        frame = (
            pd.DataFrame(records, rows).sort_index().reindex(range(len(edges) - 1), method=repeat)
        )
        yield frame.assign(start=edges[:-1], end=edges[1:], **labels, **dict(kind))


def _edges(period: Element, name: str) -> pd.DatetimeIndex:
    start, end = (
        pd.to_datetime(period.findtext(f"timeInterval/{edge}", "?"), utc=True, format="ISO8601")
        for edge in ("start", "end")
    )
    resolution = period.findtext("resolution", "").strip()
    if not (match := re.fullmatch(r"PT([1-9]\d*)([MH])|P([1-9]\d*)(D)", resolution)):
        raise InputError(f"{name}: the resolution '{resolution}' is not read. Download it as CSV.")
    step = pd.Timedelta(minutes=int(match[1] or match[3]) * _MINUTES[match[2] or match[4]])
    count = round((end - start) / step)
    check_shape(count, 1, name)
    if count < 1 or (count > 1 and start + count * step != end):
        raise ValueError(f"it is no whole number of steps of {resolution}")
    return pd.date_range(start, end, periods=count + 1).round("s")


def _leaves(element: Element) -> Iterator[Element]:
    for child in element:
        if len(child) and child.tag != "Period":
            yield from _leaves(child)
        elif not len(child) and not _NOT_A_LABEL.fullmatch(child.tag):
            yield child


def _label(tag: str) -> str:
    return "sequence" if tag.startswith("classificationSequence") else tag.removesuffix(".mRID")


def _title(series: Element, tag: str) -> str:
    """'price.amount' as 'price [EUR/MWh]'."""
    units = {e.tag.lower().replace("_", ""): (e.text or "").strip() for e in series}
    if not tag.endswith("amount"):
        unit = units.get("quantitymeasureunit.name") or units.get("quantitymeasurementunit.name")
        return f"{tag} [{_UNITS.get(unit, unit)}]" if unit else tag
    per = units.get("pricemeasureunit.name") or units.get("pricemeasurementunit.name") or "MWH"
    money = units.get("currencyunit.name", "Currency")
    return f"{tag.removesuffix('.amount')} [{money}/{_UNITS.get(per.upper(), per)}]"

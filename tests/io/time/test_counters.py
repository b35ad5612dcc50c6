"""Times of day as numbers, labels and headers, over both clock changes."""

import pandas as pd
import pytest

from oemof_caes.errors import InputError
from tests.io.layouts import AUTUMN, SPRING, check, csv, numbered, prices, read, repeated

BOTH_CHANGES = pytest.mark.parametrize("first", [SPRING, AUTUMN])


def table(header, series, labels, date="%d.%m.%Y"):
    return csv([header, *zip(series.index.strftime(date), labels, series, strict=True)])


@BOTH_CHANGES
@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("Fecha Hora Precio", 60), ("Data Ora PUN", 60), ("Date Heure Prix", 60),
        ("Datum Uur Prijs", 60), ("Datum Hodina Cena", 60), ("Dátum Óra Ár", 60),
        ("Dato Time Pris", 60), ("Doba Kwadrans Cena", 15), ("Datum PTU Prijs", 15),
        ("Liefertag Viertelstunde Preis", 15), ("Fecha Periodo Precio", 15),
    ],
)  # fmt: skip
def test_the_language_tells_central_european_time(write, first, header, minutes):
    series = prices(first, minutes=minutes)
    assert not check(write(table(header.split(), series, numbered(series))), series).warnings


@BOTH_CHANGES
@pytest.mark.parametrize(
    ("header", "zone", "minutes"),
    [
        ("Data Hora Preço", "Europe/Lisbon", 60), ("Päivä Tunti Hinta", "Europe/Helsinki", 60),
        ("Ημερομηνία Ώρα Τιμή", "Europe/Athens", 60), ("Date Period Price", "Europe/Dublin", 30),
    ],
)  # fmt: skip
def test_day_lengths_fit_three_zones_so_it_asks(write, first, header, zone, minutes):
    series = prices(first, zone, minutes)
    path = write(table(header.split(), series, numbered(series)))
    with pytest.raises(InputError, match="Set `timezone`"):
        read(path)
    check(path, series, timezone=zone)


def test_a_counter_of_unknown_name_is_told_by_its_numbers(write):
    series = prices("2025-01-13", "UTC", 15)
    assert (
        "'klukka'"
        in check(write(table(["d", "klukka", "x"], series, numbered(series))), series).warnings[0]
    )


@BOTH_CHANGES
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    "label",
    [
        lambda hour, again: hour + 1,
        lambda hour, again: hour,
        lambda hour, again: f"{hour + 1}. Stunde",
        lambda hour, again: f"{hour + 1}{'B' * again}",
        lambda hour, again: f"H{hour + 1:02}{'*' * again}",
        lambda hour, again: f"{hour}-{hour + 1}",
        lambda hour, again: f"{hour:02}h00",
        lambda hour, again: f"{hour:02}00",
        lambda hour, again: f"{hour:02}{'b' * again}:00-{hour + 1:02}:00",
        lambda hour, again: f"{hour:02}.00 - {hour + 1:02}.00",
    ],
)
def test_labels_that_follow_the_clock_show_the_zone(write, first, direction, label):
    series = prices(first, "Europe/Helsinki")
    labels = list(map(label, series.index.hour, repeated(series).tolist()))
    check(write(table(["date", "hour", "x"], series[::direction], labels[::direction])), series)


def test_numbered_hours_turn_into_quarter_hours_and_stop_early(write):
    series = pd.concat([prices("2025-09-29", days=2), prices("2025-10-01", minutes=15)[:116]])
    check(write(table(["Fecha", "Periodo", "x"], series, numbered(series))), series)


def test_periods_of_another_length_take_a_step(write):
    series = prices("2025-01-13", "UTC", 240)
    path = write(table(["date", "period", "x"], series, numbered(series)))
    with pytest.raises(InputError, match="set `step` to 4"):
        read(path)
    check(path, series, step=4)


@pytest.mark.parametrize(
    ("label", "minutes"), [("B {} bis 8 Uhr", 240), ("Block {}", 240), ("klukka {}", 60)]
)
def test_blocks_of_a_day_are_not_offered_as_areas(write, label, minutes):
    series = prices("2025-01-13", "UTC", minutes)
    with pytest.raises(InputError, match="seems to tell the time of day"):
        read(write(table(["date", "product", "x"], series, numbered(series).map(label.format))))


@BOTH_CHANGES
def test_date_and_hours_in_one_cell(write, first):
    series = prices(first)
    rows = [[f"{t:%F} Kl. {t.hour:02}-{(t.hour + 1) % 24:02}", v] for t, v in series.items()]
    check(write(csv([["Dato", "NO1"], *rows])), series)


def test_a_row_missing_later_in_the_day_is_no_clock_change(write):
    series = prices(SPRING, "Etc/GMT-1").drop(pd.Timestamp("2025-03-30 15:00+01:00"))
    path = write(table(["date", "hour", "x"], series, series.index.hour + 1))
    with pytest.raises(InputError, match="no value from 2025-03-30 15:00"):
        read(path, timezone="Europe/Berlin", skipped_hour="drop")


def test_a_25th_hour_on_an_ordinary_day_is_refused(write):
    path = write("date,hour,x", *(f"2025-06-02,{hour},1" for hour in range(1, 26)))
    with pytest.raises(InputError, match=r"line 26.*past the end of that day"):
        read(path)


def by_day(series):
    return [(day, list(values)) for day, values in series.groupby(series.index.date)]


@BOTH_CHANGES
@pytest.mark.parametrize("title", ["{}", "H{}", "Ora {}", "{:02}h"])
def test_25_hours_across(write, first, title):
    series = prices(first)
    rows = [
        [area, day, *(v + (area == "B") for v in values)]
        for day, values in by_day(series)
        for area in "AB"
    ]
    path = write(csv([["Zona", "Giorno", *map(title.format, range(1, 26))], *rows]))
    check(path, series, area="A")


@pytest.mark.parametrize(("minutes", "shift"), [(60, 0), (30, 1), (15, 0), (15, 1)])
def test_clock_times_across(write, minutes, shift):
    series = prices("2025-01-13", "UTC", minutes)
    times = (series.index[: 1440 // minutes] + pd.Timedelta(minutes=minutes * shift)).strftime("%R")
    rows = [[day, *values, sum(values)] for day, values in by_day(series)]
    check(write(csv([["Prices in ct/kWh"], ["day", *times, "Sum"], *rows])), 10 * series)


def test_days_across_and_a_day_in_the_title(write):
    series = prices("2025-01-13", "UTC")
    days, values = zip(*by_day(series), strict=True)
    rows = [
        [f"{hour:02} - {hour + 1:02}", *cells]
        for hour, cells in enumerate(zip(*values, strict=True))
    ]
    check(write(csv([["", *days], *rows, ["Min", 1, 2, 3]])), series)
    title = [["Results for 13.01.2025"], ["Published 12.01.2025"]]
    check(write(csv([*title, ["Hour", "Price"], *enumerate(values[0], 1)])), series[:24])


@pytest.mark.parametrize(
    "title", ["Date de fin", "Hasta", "Tot", "Čas do", "sluttid", "IntervalEnding"]
)
def test_headers_that_name_the_end(write, title):
    series = prices("2025-01-13", "UTC")[5:30]
    rows = zip((series.index + pd.Timedelta(hours=1)).strftime("%F %R"), series, strict=True)
    check(write(csv([[title, "x"], *rows])), series, timezone="UTC")


@pytest.mark.parametrize(("minutes", "same_date"), [(15, False), (15, True), (60, True)])
def test_days_that_close_at_midnight(write, minutes, same_date):
    series = prices("2025-01-13", "UTC", minutes)
    ends = series.index + pd.Timedelta(minutes=minutes)
    dates = (series.index if same_date else ends).strftime("%F")
    check(
        write(csv([["date", "time", "x"], *zip(dates, ends.strftime("%R"), series, strict=True)])),
        series,
    )


def test_hours_from_one_to_midnight_may_be_ends_or_starts(write):
    series = prices("2025-01-13", "UTC")
    rows = zip(series.index.shift(1, "h").strftime("%F %R"), series, strict=True)
    path = write(csv([["time", "x"], *rows]))
    assert "set `stamps` to end" in check(path, series.shift(1, "h")).warnings[0]
    assert not check(path, series, stamps="end").warnings


def test_a_trading_day_that_starts_on_the_evening_before(write):
    series = prices("2025-01-13", "UTC")
    hours = (series.index - pd.Timedelta(hours=1)).strftime("%R")
    check(write(table(["date", "time", "x"], series, hours)), series.shift(-1, "h"))


def test_a_day_that_is_listed_twice_is_no_other_day(write):
    day = prices("2025-01-13", "UTC", days=1)
    twice = pd.concat([day, day])
    check(write(table(["date", "time", "x"], twice, twice.index.strftime("%R"))), day)


@pytest.mark.parametrize("scale", [1, 10**3, 10**6, 10**9])
@pytest.mark.parametrize("header", [[], [["von", "bis", "Wert", "Einheit"]], [["a", "", "c", "d"]]])
def test_unix_times(write, scale, header):
    series = prices(days=1)
    rows = [
        [(s := int(t.timestamp())) * scale, (s + 3600) * scale, v, "ct/kWh"]
        for t, v in series.items()
    ]
    check(write(csv([*header, *rows])), 10 * series)


def test_an_empty_row_for_the_skipped_hour_shows_the_zone(write):
    series = prices(SPRING, "Europe/London")
    rows = [[f"{t:%F %R}", v] for t, v in series.items()]
    rows.insert(25, ["2025-03-30 01:00", "-"])
    check(write(csv([["time", "x"], *rows])), series)


@BOTH_CHANGES
@pytest.mark.parametrize("hour", [0, 2, 15, 22])
def test_an_empty_cell_on_a_change_day_is_a_gap_at_its_own_time(write, first, hour):
    series = prices(first)
    gapped = series.astype(object)
    gapped.iloc[24 + hour], series.iloc[24 + hour] = "", 0
    path = write(table(["Datum", "Stunde", "x"], gapped, numbered(series).astype(float)))
    check(path, series, fill="zero")


def test_24_numbered_hours_on_every_day_are_winter_time(write):
    series = prices(AUTUMN, "Etc/GMT-1")
    notes = check(write(table(["Datum", "Stunde", "x"], series, numbered(series))), series)
    assert "read as UTC+1" in notes.warnings[0]

import numpy as np
import pandas as pd
import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.series.public import read_columns, read_series
from oemof_caes.io.time.axis import boundaries, step_hours


def utc(series):
    return list(series.index.tz_convert("UTC").strftime("%d %H:%M"))


def hourly(values, header="time,price", day="2024-01-15"):
    return [header, *(f"{day} {hour:02}:00,{v}" for hour, v in enumerate(values) if v is not None)]


@pytest.mark.parametrize(
    "stamp",
    [
        "2024-03-15T13:00:00.000Z", "2024-03-15 14:00+01:00", "2024-03-15T08:00:00-0500",
        "15.03.2024 13:00", "15.3.24 13:00 Uhr", "3/15/2024 1:00 PM", "15/03/2024, 13:00:00",
        "15-Mar-24 13:00", "15. März 2024 13:00", "March 15th, 2024 1:00 p.m.", "2024/3/15 13:00",
        "Fri, 15 Mar 2024 13:00:00 GMT", "202403151300", "20240315T130000Z", "2024-03-15 13",
        "15.03.2024 13.00", "2024-03-15 14:00 CET", "2024-03-15 12:59:59.997", "1710507600",
        "1710507600000", "45366.541666667", "2024-03-15 13:00 - 14:00", "2024-03-15 13:00-14:00",
        "2024-03-15T13:00Z/2024-03-15T14:00Z", "2024-03-15 14:00:00+01", "20240315 13:00",
    ],
)  # fmt: skip
def test_spellings_of_a_time(write, stamp):
    series = read_series(write("time;price", f"{stamp};1"))
    assert series.index[0] == pd.Timestamp("2024-03-15 13:00Z")


@pytest.mark.parametrize(
    "lines",
    [
        ["date,time,x", "2024-01-15,00:00,5", "2024-01-15,01:00,6"],
        ["date,hour,x", "2024-01-15,1,5", "2024-01-15,2,6"],
        ["date,hour,x", "2024-01-15 00:00:00,0,5", "2024-01-15 00:00:00,1,6"],
        ["date,hour,x", "2024-01-15,00 - 01,5", "2024-01-15,01 - 02,6"],
        ["date,period,x", "2024-01-15,00:00-01:00,5", "2024-01-15,01:00-02:00,6"],
        ["year,month,day,hour,x", "2024,1,15,0,5", "2024,1,15,1,6"],
        ["interval end,x", "2024-01-15 01:00,5", "2024-01-15 02:00,6"],
        ["from,to,x", "2024-01-15 00:00,2024-01-15 00:59,5", "2024-01-15 01:00,2024-01-15 01:59,6"],
        [",time,x", "0,2024-01-15 00:00,5", "1,2024-01-15 01:00,6"],
        ["x,time", "6,2024-01-15 01:00", "5,2024-01-15 00:00"],
        ["2024-01-15 00:00,5", "2024-01-15 01:00,6"],
        ['"time,x"', '"2024-01-15 00:00,5"', '"2024-01-15 01:00,6"'],
        ["Time zone: Europe/Helsinki", "time,x", "2024-01-15 02:00,5", "2024-01-15 03:00,6"],
        ["t,tz,x", "2024-01-15 02:00,Europe/Helsinki,5", "2024-01-15 03:00,Europe/Helsinki,6"],
        ["t,offset,x", "2024-01-15 02:00,+02:00,5", "2024-01-15 03:00,+02:00,6"],
        ["start_time,end_time,x", "1705276800,1705280400,5", "1705280400,1705284000,6"],
        ["Source:,Meter", "time,x", "2024-01-15 00:00,5", "2024-01-15 01:00,6", "Total,11"],
        ["time,x", "2024-01-15 00:00,5", "time,x", "2024-01-15 00:00,5", "2024-01-15 01:00,6"],
    ],
)
def test_shapes_of_a_table(write, lines):
    series = read_series(write(*lines))
    assert (utc(series), list(series)) == (["15 00:00", "15 01:00"], [5, 6])


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    ("day", "hours"),
    [("2024-03-31", [0, 1, *range(3, 24)]), ("2024-10-27", [0, 1, 2, *range(2, 24)])],
)
def test_clock_changes_are_recognised(write, day, hours, newest_first):
    rows = [f"{day} {hour:02}:00,{i}" for i, hour in enumerate(hours)]
    with journal.recording() as notes:
        series = read_series(write("time,price", *(rows[::-1] if newest_first else rows)))
    assert list(series) == list(range(len(hours)))
    assert list(series.index) == list(pd.date_range(day, None, len(hours), "h", "Europe/Berlin"))
    assert "Europe/Berlin, whose clock changes" in notes.assumptions[0]


@pytest.mark.parametrize(("day", "count"), [("2024-03-31", 23), ("2024-10-27", 25)])
def test_numbered_hours_on_change_days(write, day, count):
    days = {day: count, str(pd.Timestamp(day).date() + pd.Timedelta(days=1)): 24}
    rows = [f"{d},{hour + 1},1" for d, n in days.items() for hour in range(n)]
    path = write("date,hour,price", *rows)
    with pytest.raises(InputError, match="each of Europe/Berlin, Europe/London, Europe/Helsinki"):
        read_series(path)
    series = read_series(path, timezone="Europe/Berlin")
    assert list(series.index) == list(pd.date_range(day, None, count + 24, "h", "Europe/Berlin"))


def test_stamps_from_one_to_24_end_their_hours(write):
    series = read_series(write("time,x", *(f"2024-02-29 {h:02}:00,{h}" for h in range(1, 25))))
    assert (utc(series)[0], utc(series)[-1], series.iloc[0]) == ("29 00:00", "29 23:00", 1)


def test_a_clock_without_summer_time(write):
    path = write(*hourly(range(6), day="2024-03-31"))
    with pytest.raises(InputError, match=r"line 4: 2024-03-31 02:00 does not exist.*UTC\+1"):
        read_series(path, timezone="Europe/Berlin")
    assert utc(read_series(path, timezone="UTC+1"))[::5] == ["30 23:00", "31 04:00"]
    path = write(*hourly(range(6), "time (CET),x", "2024-03-31"))
    assert utc(read_series(path))[::5] == ["30 23:00", "31 04:00"]


def test_the_zone_of_the_file_wins_and_is_converted(write):
    series = read_series(write(*hourly([1, 2], "time (UTC),x")), timezone="europe/helsinki")
    assert str(series.index[0]) == "2024-01-15 02:00:00+02:00"


def test_day_or_month_first(write):
    path = write("day,x", "01/02/2024,1", "01/03/2024,2")
    with pytest.raises(InputError, match="date_order"):
        read_series(path)
    assert read_series(path, date_order="month-first").index[1].day == 3
    assert read_series(path, date_order="day-first").index[1].month == 3
    assert read_series(write("t,x", "01/02/2024 23:00,1", "01/03/2024 00:00,2")).index[1].day == 3


def test_hours_that_turn_into_quarter_hours_keep_their_steps(write):
    times = ["00:00", "01:00", "02:00", "02:15", "02:30", "02:45"]
    series = read_series(write("time,load [MWh]", *(f"2025-09-30 {t},10" for t in times)))
    assert list(step_hours(boundaries(series))) == [1, 1, 0.25, 0.25, 0.25, 0.25]
    assert list(series) == [10, 10, 40, 40, 40, 40]


@pytest.mark.parametrize(
    ("title", "value", "unit"),
    [
        ("price [EUR/kWh]", 2000, "EUR/MWh"), ("Preis in ct/kWh", 20, "EUR/MWh"),
        ("price_eur_per_kwh", 2000, "EUR/MWh"), ("Preis (€ / MWh)", 2, "EUR/MWh"),
        ("Cent pro kWh", 20, "EUR/MWh"), ("load_kw", 0.002, "MW"), ("Load (GW)", 2000, "MW"),
        ("load [kWh]", 0.004, "MW"), ("flow [MWh/h]", 2, "MW"), ("x [EUR/MW]", 4, "EUR/MW/h"),
        ("x [(EUR/MW)/h]", 2, "EUR/MW/h"), ("wind [%]", 0.02, "share"), ("T [°C]", 2, "°C"),
        ("sun [W/m2]", 2, "W/m2"), ("co2 [t/MWh]", 2, "t/MWh"), ("TransnetBW", 2, None),
        ("price_mwh", 2, "EUR/MWh"), ("Preis in Cent", 20, "EUR/MWh"),
        ("PriceEURperKWh", 2000, "EUR/MWh"), ("price [€c/kWh]", 20, "EUR/MWh"),
    ],
)  # fmt: skip
def test_units(write, title, value, unit):
    series = read_series(write(f"time,{title}", "2024-01-15 00:00,2", "2024-01-15 00:30,2"))
    assert (series.iloc[0], series.attrs["unit"]) == (pytest.approx(value), unit)


def test_options_for_units(write):
    assert read_series(write(*hourly([3])), unit="ct/kWh").iloc[0] == 30
    assert read_series(write(*hourly([10], "t,x [GBP/MWh]")), exchange_rate=1.2).iloc[0] == 12
    with journal.recording() as notes:
        read_series(write(*hourly([0.08, 0.12])), quantity="price")
    assert "EUR/kWh" in notes.warnings[0]


@pytest.mark.parametrize(
    ("fill", "expected"),
    [
        ("interpolate", [1, 2, 3, 4, 5, 6]),
        ("previous", [1, 1, 3, 4, 4, 6]),
        ("zero", [1, 0, 3, 4, 0, 6]),
    ],
)
def test_fills_are_reported(write, fill, expected):
    with journal.recording() as notes:
        series = read_series(write(*hourly([1, "", 3, 4, None, 6])), fill=fill)
    assert list(series) == expected
    assert "2 h in all" in notes.warnings[0]


def test_a_period_is_in_local_days_and_ignores_gaps_outside(write):
    index = pd.date_range("2024-10-26", periods=73, freq="h", tz="Europe/Berlin")
    path = write("time,x", *(f"{t},{i or ''}" for i, t in enumerate(index)))
    assert list(read_series(path, start="2024-10-27", end="2024-10-28")) == list(range(24, 49))
    with pytest.raises(InputError, match="set `start` to 2024-10-27"):
        read_series(path)


def test_uneven_steps_are_reported(write):
    with journal.recording() as notes:
        read_series(write(*hourly([1, 2, 3, 4]), "2024-01-15 04:07,3"))
    assert "line 5: the steps are uneven; this one lasts 67 minutes" in notes.warnings[0]


def test_an_hour_missing_among_quarter_hours_is_no_hourly_step(write):
    hours = pd.date_range("2025-09-28", "2025-09-30 23:00", freq="h")
    index = hours.append(pd.date_range("2025-10-01", periods=24, freq="15min").delete([9, 10, 11]))
    with pytest.raises(InputError, match="no value from 2025-10-01 02:15"):
        read_series(write("time,x", *(f"{time},1" for time in index)))


def test_months_and_two_header_rows(write):
    series = read_series(write(",DE,FR", "month,gas,gas", "2024-01,1,2", "2024-02,3,4"), "FR")
    assert (list(series), list(step_hours(boundaries(series)))) == ([2, 4], [744, 696])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["t,x", *(f"2024-10-27 0{h}:00,{i}" for i, h in enumerate("03122"))], "swapped"),
        (["t,a,t2,x", "2024-01-15 00:00,1,2023-01-15 00:00,2"], "side by side"),
    ],
)
def test_doubts_are_reported(write, lines, message):
    with journal.recording() as notes:
        read_series(write(*lines), "x")
    assert message in notes.warnings[0]


def test_values_without_times(write):
    series = read_series(write("price", "1,5", "2,5"), start="2024-01-15", step=0.25)
    assert (utc(series), list(series)) == (["15 00:00", "15 00:15"], [1.5, 2.5])


def test_columns_and_areas(write):
    path = write(*hourly(["1,2,3"], "time,Wind onshore [MW],Wind offshore [MW],Price"))
    assert read_series(path).name == "Price"
    assert read_columns(path, ["offshore", "wind onshore"]).to_numpy().tolist() == [[2, 1]]
    rows = [
        f"2024-01-15 0{h}:00,{area},{v + h}" for h in (0, 1) for area, v in (("A", 1), ("B", 5))
    ]
    path = write("time,zone,price", *rows)
    assert list(read_series(path, area="b")) == [5, 6]
    with pytest.raises(InputError, match=r"A, B. Set `area`"):
        read_series(path)


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (hourly([1, "", 3]), {}, "line 3, column 'price': no value from 2024-01-15 01:00"),
        (hourly([1, 2, None, None, 5]), {}, r"02:00\+00:00 to 2024-01-15 04:00"),
        (hourly([1, 2, ""]), {}, "no value from 2024-01-15 02:00"),
        ([*hourly([1, 2]), "2024-01-15 01:00,3"], {}, "line 4.*another value in line 3"),
        ([*hourly([1, 2]), "2024-13-15 02:00,3"], {}, "line 4, column 'time'"),
        ([*hourly([1, 2]), ",3"], {}, "line 4.*time is missing"),
        ([*hourly([1, 2, 3]), "2124-01-15 03:00,3"], {}, "no value from"),
        ([*hourly([1, 2]), "x2024-01-15 02:00,3"], {}, "line 4, column 'time'"),
        (hourly([",1", ",2"], "t,price,volume"), {"quantity": "price"}, "'price': there are no"),
        (hourly(["1,DKK"], "t,price,currency"), {}, "is in DKK"),
        (hourly(["1,2"], "t,a,b"), {}, "Set `column` to one of:\n  a\n  b"),
        (hourly(["1,2"], "t,wind a,wind b"), {"column": "wind"}, "fits several"),
        (hourly([1]), {"column": "prize"}, "Did you mean 'price'"),
        (hourly([1], "t,x [DKK/MWh]"), {}, "exchange_rate"),
        (hourly([1], "t,price ($)"), {}, "exchange_rate"),
        (hourly([1], "t,x [MW]"), {"quantity": "price"}, "EUR/MWh is needed"),
        (hourly([1]), {"unit": "furlongs"}, "not known"),
        (hourly([1]), {"timezone": "Berlin"}, "Did you mean 'Europe/Berlin'"),
        (hourly([1]), {"end": "2025-01-01"}, "does not cover"),
        (hourly([1]), {"start": 2024}, "write a date"),
        (hourly([1]), {"colum": "x"}, "Did you mean 'column'"),
        (["price", "1", "2"], {}, "no column of dates"),
        (["time,price"], {}, "no rows"),
    ],
)
def test_refusals(write, lines, options, message):
    with pytest.raises(InputError, match=message):
        read_series(write(*lines), **options)


@pytest.mark.parametrize("kind", ["parquet", "xlsx"])
def test_typed_formats(tmp_path, kind):
    index = pd.date_range("2024-10-27", periods=25, freq="h", tz="Europe/Berlin")
    frame, path = pd.DataFrame({"x": np.arange(25) + 1.234}, index), tmp_path / f"a.{kind}"
    frame.to_parquet(path) if kind == "parquet" else frame.tz_localize(None).to_excel(path)
    series = read_series(path)
    assert (list(series.index), str(series.index.tz)) == (list(index), "Europe/Berlin")
    np.testing.assert_allclose(series, frame["x"], rtol=1e-15)

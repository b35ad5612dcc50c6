import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oemof_caes.errors import InputError
from oemof_caes.io.time.axis import align, boundaries, step_hours

BERLIN = "Europe/Berlin"


def even(values, freq="h", start="2024-01-01", tz=BERLIN):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq, tz=tz))


@pytest.mark.parametrize(("day", "first"), [("2024-03-31", 3), ("2024-10-27", 5)])
def test_blocks_follow_the_local_clock(day, first):
    blocks = even(range(6), "4h", day, None).tz_localize(BERLIN)
    assert list(step_hours(boundaries(blocks))) == [first, 4, 4, 4, 4, 4]
    hours = pd.date_range(day, periods=21 + first, freq="h", tz=BERLIN)
    expected = np.repeat(range(6), [first, 4, 4, 4, 4, 4])
    for series in (blocks, blocks.tz_convert("UTC")):
        np.testing.assert_array_equal(align(series, hours, "x"), expected)


def test_the_last_day_or_month_has_its_own_length():
    assert list(step_hours(boundaries(even([1, 2], "D", "2024-10-26")))) == [24, 25]
    assert list(step_hours(boundaries(even([1, 2], "MS")))) == [744, 696]


def test_by_instant_not_by_row():
    utc = even([1, 2, 3, 4], start="2023-12-31 22:00", tz="UTC")
    assert list(align(utc, boundaries(even([0, 0])), "x")) == [2, 3]


def test_means_are_weighted_by_time():
    index = pd.DatetimeIndex([f"2024-01-01 {t}" for t in ("00:00", "01:00", "02:00", "02:15")])
    edges = pd.DatetimeIndex(["2024-01-01 00:30", "2024-01-01 02:30"])
    # (0.5 x 8 + 1 x 4 + 0.25 x 16 + 0.25 x 0) / 2
    assert align(pd.Series([8, 4, 16, 0], index), edges, "x") == [6]


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (even([1, np.nan, 3, 4]), "wind has no value for 2024-01-01 01:00"),
        (even(range(6)).drop(pd.Timestamp("2024-01-01 02:00", tz=BERLIN)), "02:00.*Fill the gap"),
        (even([1, 2, 3]), "03:00.*It runs from"),
        (even([1, 2, 3, 4], tz=None), "time zone"),
        (even([1, 2, 3, 4])[::-1], "out of order"),
        (pd.Series([1, 2, 3, 4]), "time stamps"),
        (even(list("abcd")), "numbers"),
    ],
)
def test_refusals(series, message):
    with pytest.raises(InputError, match=message):
        align(series, boundaries(even([0] * 4)), "wind")


@given(st.lists(st.floats(-1e4, 1e4), min_size=2, max_size=60))
def test_refining_and_averaging_undo_each_other(values):
    hourly = even(values, start="2024-10-26")
    hours = boundaries(hourly)
    quarters = pd.date_range(hours[0], hours[-1], freq="15min")
    fine = align(hourly, quarters, "x")
    np.testing.assert_array_equal(fine, np.repeat(values, 4))
    np.testing.assert_array_equal(align(pd.Series(fine, quarters[:-1]), hours, "x"), values)

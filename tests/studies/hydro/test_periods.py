import numpy as np
import pandas as pd
import pytest

from oemof_caes.errors import InputError
from oemof_caes.studies.hydro.periods import BLOCKS, load_blocks
from oemof_caes.synthetic.weather import year_index


@pytest.mark.parametrize("step_hours", [1, 0.25])
def test_a_year_has_48_blocks_that_keep_each_months_hours_and_energy(step_hours):
    time = year_index(2024, step_hours=step_hours)
    load = pd.Series(np.random.default_rng(0).uniform(40, 80, len(time)), time)
    periods = load_blocks(load)
    hours, means = periods.hours.reshape(12, 4), periods.mean(load, "load").reshape(12, 4)
    assert periods.blocks == BLOCKS * 12
    assert list(hours.sum(axis=1)[[1, 2, 9]]) == pytest.approx([696, 743, 745])
    energy = load.groupby(time.month).sum() * step_hours
    assert list((hours * means).sum(axis=1)) == pytest.approx(list(energy))
    assert (np.diff(means, axis=1) < 0).all()
    assert list(np.flatnonzero(periods.bounded)) == list(range(3, 48, 4))


def test_blocks_of_one_working_day_by_hand():
    time = pd.date_range("2024-01-08", periods=24, freq="h", tz="UTC")
    load = pd.Series(np.arange(24.0), time)
    periods = load_blocks(load)
    assert list(periods.hours) == pytest.approx([3.6, 8.4, 9.6, 2.4])
    ends = [(23 + 22 + 21 + 0.6 * 20) / 3.6, (0.4 * 2 + 1 + 0) / 2.4]
    assert list(periods.mean(load, "load")[[0, 3]]) == pytest.approx(ends)
    # Other series are averaged over the same hours, not sorted by themselves.
    assert periods.mean(23 - load, "wind")[0] == pytest.approx(23 - ends[0])


def test_a_weekend_has_no_peak_blocks():
    time = pd.date_range("2024-01-06", periods=48, freq="h", tz="UTC")
    assert load_blocks(pd.Series(1.0, time)).blocks == BLOCKS[2:]


def test_daily_values_cannot_be_cut_into_blocks():
    with pytest.raises(InputError, match="these steps last 24 hours"):
        load_blocks(pd.Series(1.0, pd.date_range("2024-01-01", periods=31, tz="UTC")))

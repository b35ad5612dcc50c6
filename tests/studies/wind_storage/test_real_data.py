from pathlib import Path

import pandas as pd
import pytest

import oemof_caes as caes
from oemof_caes.io.yaml_file import read_yaml

pytestmark = pytest.mark.slow


def test_a_fortnight_of_2019_across_the_clock_change_is_paid_as_the_files_say(
    real_data, monkeypatch
):
    scenario = read_yaml(Path(__file__).with_name("germany-2019.yaml"))
    monkeypatch.chdir(real_data)
    result = caes.run(scenario, {"start": "2019-10-21", "end": "2019-11-04"})
    schedule, summary = result.tables["schedule"], result.summary
    assert len(schedule) == 4 * (14 * 24 + 1)

    wind = pd.read_csv(scenario["wind"]["feed_in"]["file"], index_col=0, parse_dates=True)
    wind = wind[scenario["wind"]["feed_in"]["column"]].loc[schedule.index[::4].tz_convert("UTC")]
    assert summary["energy"]["wind_mwh"] == pytest.approx(wind.sum() * 250 / 18_000)

    blocks = pd.read_csv("reserve/mFRR_blocks_2019.csv", index_col=["date", "product"])
    paid = 0.0
    for time, step in schedule[schedule.index.strftime("%M") == "00"].iterrows():
        for direction, name in (("up", "POS"), ("down", "NEG")) if time.hour % 4 == 0 else ():
            product = f"{name}_{time.hour:02}_{time.hour + 4:02}"
            price = blocks["capacity_price_mean_eur_per_mw_block"][str(time.date()), product]
            paid += price * step[f"reserve_{direction}_held_mw"]
    assert summary["margin"]["reserve_capacity_eur"] == pytest.approx(paid)
    assert paid > 0
    assert summary["rolling"]["largest_gap"] <= 0.01


def test_on_2019_prices_a_better_forecast_keeps_more_of_the_margin(real_data):
    def kept(forecast):
        prices = {"file": real_data / "prices" / "energy-charts_2019.csv", "end": "2019-04-01"}
        scenario = {"format": 1, "study": "valuation", "prices": prices}
        scenario |= {
            "plant": {"technology": "pumped-hydro"},
            "rolling": {"price_forecast": forecast},
        }
        return caes.run(scenario).summary["rolling"]["margin_kept_share"]

    naive, day_ahead = kept({"rule": "last-week"}), kept({"rule": "last-week", "known": 24})
    assert 0 < naive < day_ahead < kept(None) <= 1.001

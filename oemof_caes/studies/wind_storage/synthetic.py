"""Seeded stand-ins for the series that Völler (2009) does not publish.

Whole calendar years are drawn, so a week is the same alone as within its year. The shapes are our
own assumptions; only the means come from the scenario.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.physics.wind import synthetic_speed
from oemof_caes.synthetic.weather import synthetic_weather, year_index

_STREAMS = {"spot": 2, "up": 3, "down": 4, "up calls": 5, "down calls": 6}


class Synthetic:
    """Wind and prices from one run of weather, for the years that `boundaries` touch."""

    def __init__(self, boundaries: pd.DatetimeIndex, seed: int) -> None:
        first, last = boundaries[0].year, boundaries[-2].year
        self.step_hours = (boundaries[1] - boundaries[0]) / pd.Timedelta(hours=1)
        self.time = year_index(first, last - first + 1, self.step_hours, str(boundaries.tz))
        self.seed = seed

    @cached_property
    def _weather(self) -> pd.DataFrame:
        return synthetic_weather(self.time, "DE", self.seed)

    def speed(self, full_load_hours: float, curve: dict[float, float]) -> pd.Series:
        """m/s."""
        windiness = self._weather["wind"].to_numpy()
        try:
            speed = synthetic_speed(windiness, self.step_hours, full_load_hours, curve, self.seed)
        except ValueError as error:
            raise InputError(f"wind.full_load_hours: {error}.") from None
        journal.synthetic("wind speed")
        return pd.Series(speed, self.time)

    def spot_price(self, mean: float) -> pd.Series:
        """Hourly, EUR/MWh: up with the load, a little down with the wind."""
        journal.synthetic("spot prices")
        drive = 0.36 * self._score("load") - 0.08 * self._score("wind")
        return self._price(mean, drive, "spot", hours=1, daily=0.16, own=0.12)

    def capacity_price(self, direction: str, mean: float, block_hours: float) -> pd.Series:
        """Per block: upward reserve is dear at high load, downward reserve at low load."""
        journal.synthetic("reserve prices")
        drive = (0.7 if direction == "up" else -1.1) * self._score("load")
        return self._price(mean, drive, direction, hours=block_hours, daily=0.7, own=0.3)

    def calls(self, direction: str, probability: float) -> pd.Series:
        """The share of the bid that is called in each step."""
        if probability:
            journal.synthetic("reserve calls")
        chance, size = self._random(f"{direction} calls").random((2, len(self.time)))
        return pd.Series(size * (chance < probability), self.time)

    def _score(self, name: str) -> pd.Series:
        series = self._weather[name]
        return (series - series.mean()) / series.std()

    def _random(self, stream: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, _STREAMS[stream]])

    def _price(
        self, mean: float, drive: pd.Series, stream: str, hours: float, daily: float, own: float
    ) -> pd.Series:
        """Log-normal around `drive`, with noise of size `daily` per day and `own` per block."""
        clock = self.time.tz_localize(None)
        elapsed = np.asarray((clock - clock[0]) / pd.Timedelta(hours=1))
        logarithm = drive.to_numpy()
        random = self._random(stream)
        for length, size in ((24, daily), (hours, own)):
            block = (elapsed / length + 1e-9).astype(int)
            logarithm = logarithm + size * random.standard_normal(block.max() + 1)[block]
        price = pd.Series(np.exp(logarithm), self.time).groupby(block).transform("mean")
        return price * (mean / price.mean())

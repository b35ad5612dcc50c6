import numpy as np
import pytest

from oemof_caes.errors import InputError
from tests.power_system.fitted.weeks import read, stretch, written


@pytest.fixture
def system(tmp_path):
    file = written(tmp_path, stretch(2030, days=2))
    return lambda name="germany-2030", **keys: read(system=name, measured=file, **keys)[0]


def installed(system, zone, technology):
    parts = [p for p in system.parts if (p.country, p.technology) == (zone, technology)]
    return sum((part.outputs or part.inputs)[0].capacity for part in parts)


def fuel_cost(system, technology):
    return np.mean(next(part for part in system.parts if part.technology == technology).fuel_cost)


def test_each_capacity_is_scaled_on_its_own(system):
    base, more = system(), system(scale={"capacity": {"gas": 2, "DE": {"wind": 1.5}}})
    assert installed(base, "DE", "gas") == pytest.approx(32_000)
    assert installed(more, "DE", "gas") == pytest.approx(64_000)
    assert installed(more, "neighbours", "gas") == pytest.approx(105_000)
    gain = more.offered("DE").sum() / base.offered("DE").sum()
    assert list(gain[["wind_onshore", "wind_offshore", "solar"]]) == pytest.approx([1.5, 1.5, 1])
    abroad = [each.offered("neighbours")["wind"].sum() for each in (base, more)]
    assert abroad[0] == pytest.approx(abroad[1])


def test_a_system_may_lose_all_its_thermal_plants(system):
    none = system(scale={"capacity": {"gas": 0, "lignite": 0, "hard_coal": 0}})
    assert not any(part.emission_factor for part in none.parts)


def test_each_fuel_is_scaled_on_its_own(system):
    base, dear = system(), system(scale={"fuel_prices": {"gas": 2, "lignite": 3}}, co2_price=100)
    gains = [fuel_cost(dear, n) / fuel_cost(base, n) for n in ("gas", "lignite", "hard_coal")]
    assert gains == pytest.approx([2, 3, 1])
    assert dear.gas_price() == pytest.approx(2 * 22.68 + 20.124, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"scale": {"capacity": {"batery": 2}}}, "battery"),
        ({"scale": {"capacity": {"FR": {"solar": 2}}}}, "no such country"),
        ({"scale": {"fuel_prices": {"oil": 2}}}, "has no 'oil'"),
        ({"scale": {"lines": {"DE-NO": 2}}}, "has no 'DE-NO'"),
        ({"scale": {"load": 0}}, "above 0"),
        ({"negative_bids": -20}, "are fitted"),
        ({"seed": 3}, "files bring their own"),
        ({"name": "europe-2025"}, "measured goes with"),
    ],
)
def test_a_key_that_would_do_nothing_is_refused(system, keys, message):
    with pytest.raises(InputError, match=message):
        system(**keys)


def test_the_systems_of_2016_take_the_same_factors_and_say_what_they_are():
    scale = {"capacity": {"DE": {"pumped_storage": 2}}, "fuel_prices": {"gas": 2}}
    system, entries = read(system="europe-2025", scale=scale)
    store = next(part for part in system.parts if part.label == "DE_pumped_storage")
    assert (store.outputs[0].capacity, store.storage.capacity) == pytest.approx((21_400, 214_000))
    assert system.gas_price() == pytest.approx(2 * 3.6 * 8.86 + 21 * 0.20124)
    assert "forecast from 2016" in entries.warnings[0]
    assert "germany-2025" in entries.warnings[0]

import pytest
from oemof import solph

from oemof_caes.components.generation.wind_farm import WindFarm
from oemof_caes.components.hydrogen.chain import Electrolyser, FuelCell, HydrogenTank
from oemof_caes.components.library import technology
from oemof_caes.components.markets.commodity import CommodityMarket
from oemof_caes.components.markets.imbalance import EmergencySupply
from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.errors import CaesWarning, InputError, NoSolutionError
from oemof_caes.solving.audit.audit import findings
from oemof_caes.solving.rolling.forecast import Forecast
from oemof_caes.solving.rolling.operation import solve_rolling
from oemof_caes.solving.solve import solve
from tests.solving.rolling.graphs import system


def sale(wind, price=0.2):
    graph, bus = system(len(wind))
    hydrogen, oxygen = solph.Bus("hydrogen"), solph.Bus("oxygen")
    graph.add(
        hydrogen,
        oxygen,
        farm := WindFarm("wind", bus=bus, capacity=60, feed_in=wind),
        Electrolyser(
            "electrolyser",
            bus=bus,
            hydrogen_bus=hydrogen,
            oxygen_bus=oxygen,
            design=technology("electrolyser", units=26),
            water_price=1.5,
            waste_water_price=0.1,
        ),
        CommodityMarket("hydrogen sale", bus=hydrogen, price=price),
        CommodityMarket("oxygen sale", bus=oxygen, price=0.08),
    )
    return graph, farm


def test_e8_fleet_sizes():
    solution = solve(sale([60] * 6)[0])
    assert solution.flows["electrolyser", "hydrogen"].max() == pytest.approx(12_610)
    tanks = technology("hydrogen-tank", units=480)
    assert tanks.units * tanks.capacity == 125_280


def test_e9_doubling_the_hydrogen_price_raises_the_margin_by_the_published_ratio():
    low, high = (-solve(sale([1.95] * 6, price)[0]).objective / 6 for price in (0.2, 0.4))
    assert (low, high) == pytest.approx((123.984, 220.984), abs=5e-4)
    wind = [3, 17, 55, 9, 0.5, 2, 0.1, 0, 30, 12]
    low, high = (solve(sale(wind, price)[0]).objective for price in (0.2, 0.4))
    for published in (3_551_569 / 1_992_554, 5_656_119 / 3_173_305):
        assert high / low == pytest.approx(published, abs=1e-4)


@pytest.mark.parametrize("engine", ["pyomo", "sparse"])
def test_the_fleet_starts_only_for_six_hours_above_one_units_minimum_load(engine):
    wind = [5] * 5 + [0.38] + [0.39] * 6 + [0]
    drawn = solve(sale(wind)[0], engine=engine).flows["power", "electrolyser"]
    assert drawn.to_numpy() == pytest.approx([0] * 6 + [0.39] * 6 + [0])


def test_a_run_begun_on_a_wrong_forecast_needs_the_emergency_supply():
    graph, farm = sale([0] * 22 + [10, 10] + [0] * 24)
    forecasts = [Forecast(farm, "feed_in", series=10, known=24)]
    with pytest.raises(NoSolutionError, match="window from 2024-01-02"):
        solve_rolling(graph, forecasts=forecasts)
    graph.add(EmergencySupply("emergency", bus=farm.bus, limit=1, price=1000))
    with pytest.warns(CaesWarning, match="1 of 2 windows had no solution without the emergency"):
        solution = solve_rolling(graph, forecasts=forecasts)
    assert solution.flows["emergency", "power"].sum() == pytest.approx(4 * 0.39)


@pytest.mark.parametrize("engine", ["pyomo", "sparse"])
def test_the_chain_stores_cheap_electricity_as_hydrogen(engine):
    graph, bus = system(10)
    hydrogen, heat = solph.Bus("hydrogen"), solph.Bus("heat")
    buses = {"bus": bus, "hydrogen_bus": hydrogen}
    compressor = technology("hydrogen-compressor")
    tanks = technology("hydrogen-tank", units=10)
    graph.add(
        hydrogen,
        heat,
        SpotMarket("spot", bus=bus, price=[10] * 6 + [150] * 4),
        Electrolyser("electrolyser", design=technology("electrolyser"), **buses),
        tank := HydrogenTank("tank", design=tanks, compressor=compressor, **buses),
        FuelCell("fuel cell", design=technology("fuel-cell"), heat_bus=heat, **buses),
        CommodityMarket("heat sale", bus=heat, price=20),
    )
    solution = solve(graph, engine=engine, gap=0)
    bought, sold = 2610 * (1.95 / 485 + 0.257 / 790), 2610 / 720
    assert solution.levels["tank"].max() == pytest.approx(2610)
    assert solution.objective == pytest.approx(bought * 10 - sold * (150 - 11 + 20))
    tank.compressor = technology("hydrogen-compressor", power=0.3)
    assert "compression work" in findings(graph, solution)[0]


def test_a_wrong_design_or_bus_is_refused():
    bus, hydrogen = solph.Bus("power"), solph.Bus("hydrogen")
    with pytest.raises(InputError, match=r"technology\('electrolyser'\)"):
        Electrolyser("e", bus=bus, hydrogen_bus=hydrogen, design=technology("fuel-cell"))
    with pytest.raises(InputError, match="different buses"):
        FuelCell("f", bus=bus, hydrogen_bus=bus, design=technology("fuel-cell"))

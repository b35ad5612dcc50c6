"""Stores whose sizes the optimiser chooses."""

from dataclasses import replace

import numpy as np
import pytest
from oemof import solph
from oemof.solph import Investment

from oemof_caes import CaesWarning, InputError, ReserveProduct, SpotMarket, solve, solve_rolling
from oemof_caes.solving.audit.audit import findings
from tests.plants import air, battery, plant_on_markets, system

engines = pytest.mark.parametrize("engine", ["pyomo", "sparse"])
CHARGE, DISCHARGE, CAPACITY = ("power", "plant"), ("plant", "power"), ("plant", "")


def sizes(solution):
    return solution.investments[[CHARGE, DISCHARGE, CAPACITY]].tolist()


def open_sizes(charge=1, discharge=1, capacity=1, most=100):
    return {
        "charge_power": Investment(ep_costs=charge, maximum=most),
        "discharge_power": Investment(ep_costs=discharge, maximum=most),
        "capacity": Investment(ep_costs=capacity),
    }


@engines
def test_compressed_air_by_hand(engine):
    # 8 MWh are sold in one hour. They take 4 MWh, bought over two hours, 8 MWh of fuel, and the
    # heat store that grows with the cavern.
    design = air(fuel_ratio=1, stored_heat_share=0.5, duration=0.1)
    graph = plant_on_markets(
        design, [10, 10, 100], fuel=20, spot={"max_sale": 8}, **open_sizes(3, 5, 7)
    )
    solution = solve(graph, engine=engine, gap=0)
    assert sizes(solution) == pytest.approx([2, 8, 8])
    assert solution.objective == pytest.approx(4 * 10 + 8 * (20 - 100) + 2 * 3 + 8 * 5 + 8 * 7)


@engines
def test_a_sliding_expander_keeps_its_ratio_to_the_cavern(engine):
    # P MW come with 2 P MWh. With L MWh in the cavern the expander gives P/2 + L/4, so 6 MW from
    # the 6 MWh that can be bought take 9 MW.
    design = air(discharge_share_when_empty=0.5)
    options = open_sizes(1, 2, 3) | {"spot": {"max_purchase": 3}}
    graph = plant_on_markets(design, [0, 100], invest_relation_output_capacity=0.5, **options)
    solution = solve(graph, engine=engine, gap=0)
    assert sizes(solution) == pytest.approx([3, 9, 18])
    assert solution.objective == pytest.approx(-600 + 3 + 18 + 54)
    with pytest.warns(CaesWarning, match="the design's, 0.3466 MW per MWh"):  # ln 2 / (4 * 0.5)
        _, power, capacity = sizes(solve(plant_on_markets(design, [0, 100], **options)))
    assert power / capacity == pytest.approx(np.log(2) / 2)


@pytest.mark.parametrize("seed", range(12))
def test_a_linear_store_is_sized_like_solphs_generic_storage(seed):
    random = np.random.default_rng(seed)
    price, minutes = random.uniform(-20, 150, 12), [60, 30][seed % 2]
    initial = [None, 0.0, 0.3][seed % 3]
    relations = [
        {},
        {"invest_relation_input_output": 0.7},
        {"invest_relation_input_capacity": 0.5, "invest_relation_output_capacity": 0.8},
        {"invest_relation_input_output": 1.0, "invest_relation_output_capacity": 0.25},
    ][seed // 3]
    costs = random.uniform(5, 30, 3)
    lump = {"nonconvex": True, "offset": 40, "minimum": 6} if seed % 4 == 1 else {"existing": 2}
    charge, discharge = Investment(ep_costs=costs[0], existing=1), Investment(ep_costs=costs[1])
    capacity = Investment(ep_costs=costs[2], maximum=50, **lump)
    limits = {"max_purchase": 10, "max_sale": 8}

    graph = system(12, minutes)
    bus = graph.node["power"]
    reference = solph.components.GenericStorage(
        "plant",
        inputs={bus: solph.Flow(charge)},
        outputs={bus: solph.Flow(discharge, variable_costs=2)},
        nominal_capacity=capacity,
        initial_storage_level=initial,
        balanced=initial is None,
        loss_rate=0.01,
        inflow_conversion_factor=0.9,
        outflow_conversion_factor=0.8,
        **relations,
    )
    graph.add(reference, SpotMarket("spot", bus=bus, price=price, **limits))
    expected = solph.Model(graph).solve(solver="highs")["objective"]

    losses = {"loss_rate": 0.01, "charge_efficiency": 0.9, "discharge_efficiency": 0.8}
    design = battery(simultaneous=True, variable_cost=2, **losses)
    options = {"charge_power": charge, "discharge_power": discharge, "capacity": capacity}
    ours = plant_on_markets(
        design, price, minutes=minutes, spot=limits, initial_level=initial, **options, **relations
    )
    for engine in ("pyomo", "sparse"):
        assert solve(ours, engine=engine, gap=0).objective == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_at_its_chosen_sizes_a_fixed_plant_earns_the_same(seed):
    random = np.random.default_rng(seed)
    price, call = random.uniform(0, 150, 8), random.uniform(0, 6, 8) * (random.random(8) < 0.4)
    product = ReserveProduct(capacity_price=25, energy_price=60, activation=call)
    design = air(
        fuel_ratio=0.3,
        stored_heat_share=0.7,
        charge_share_when_empty=0.8,
        discharge_share_when_empty=0.5,
        min_discharge_power=3,
        start_cost=10,
        max_cycles_per_year=[800, None][seed % 2],
    )
    market = {
        "spot": {"max_purchase": 12, "max_sale": 12},
        "reserves": [{["up", "down"][seed // 3]: product, "max_bid": 5}],
        "initial_level": [0.0, None, 0.1][seed % 3],
        "min_final_level": 0.1,
    }
    ratios = {"invest_relation_input_output": 1.0}
    ratios["invest_relation_output_capacity"] = 10 / design.capacity
    graph = plant_on_markets(design, price, **market, **ratios, **open_sizes(9, 9, 9, 40))
    solution = solve(graph, gap=0)
    power = sizes(solution)[1]
    assert 0 < power < 40
    built = design.resized(charge_power=power, discharge_power=power)
    fixed = solve(plant_on_markets(built, price, **market), engine="sparse", gap=0)
    assert solution.objective == pytest.approx(fixed.objective + 9 * sum(sizes(solution)))


def test_a_minimum_load_keeps_its_share_of_the_power():
    # 10 MW could sell all that is wanted, but half of that is more than the 2 MW of the last hour.
    def margin(**design):
        graph = plant_on_markets(
            battery(duration=2, **design),
            [0, 0, 0],
            initial_level=1,
            spot={"max_purchase": 0, "max_sale": 0},
            discharge_power=Investment(ep_costs=1, maximum=30),
        )
        buyer = solph.Flow(10, maximum=[1, 1, 0.2], variable_costs=[-100, 0, -50])
        graph.add(solph.components.Sink("buyer", inputs={graph.node["power"]: buyer}))
        return -solve(graph, gap=0).objective

    assert margin() == pytest.approx(1000 + 100 - 10)
    assert margin(min_discharge_power=5) == pytest.approx(1000 - 10)


@pytest.mark.parametrize("size", ["charge_power", "discharge_power", "capacity"])
def test_engines_that_cannot_size_decline(size):
    graph = plant_on_markets(battery(), [10, 90], **{size: Investment(ep_costs=1, maximum=4)})
    assert solve(graph).objective == pytest.approx(-4 * 80 + 4)
    with pytest.raises(InputError, match="dynamic engine cannot handle"):
        solve(graph, engine="dynamic")
    with pytest.raises(InputError, match=r"an Investment.*rolling operation cannot"):
        solve_rolling(graph, delivery=1, look_ahead=0)


def test_solph_finds_the_sizes_where_it_finds_those_of_its_own_storage():
    graph = plant_on_markets(battery(), [10, 90], capacity=Investment(ep_costs=1, existing=3))
    results = (model := solph.Model(graph)).solve(solver="highs")
    plant = graph.node["plant"]
    assert results["invest"][plant].tolist() == [7]
    scalars = solph.processing.results(model)[plant, None]["scalars"]
    assert scalars.to_dict() == {"invest": 7, "total": 10}


@pytest.mark.parametrize(
    ("size", "rule"),
    [
        (CAPACITY, "level limits"),
        (CAPACITY, "cash flow of invest"),
        (CHARGE, "available charge power"),
        (DISCHARGE, "ratio of charge to discharge"),
    ],
)
def test_the_audit_holds_a_schedule_to_the_sizes_built(size, rule):
    options = open_sizes(most=4) | {"invest_relation_input_output": 1}
    solution = solve(graph := plant_on_markets(battery(), [10, 90], **options))
    scalars = solution.scalars.copy()
    scalars[size[0], "invest", size[1]] = 3
    assert any(rule in finding for finding in findings(graph, replace(solution, scalars=scalars)))


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        (battery(), {"capacity": 5}, "must be an Investment.*belongs to the design"),
        (battery(), {"charge_power": Investment()}, "needs a maximum"),
        (battery(), {"capacity": Investment(ep_costs=np.nan)}, "ep_costs of the Investment"),
        (battery(), {"invest_relation_input_output": 1}, "ties two fixed sizes"),
        (air(discharge_share_when_empty=0.5), {"capacity": Investment()}, "slides with the"),
        (battery(min_charge_power=5, ramp=2), open_sizes(), "past one step's ramp"),
        (
            battery(simultaneous=True),
            {
                "charge_power": Investment(),
                "reserves": [{"down": ReserveProduct(capacity_price=1)}],
            },
            "Give the market a max_bid",
        ),
    ],
)
def test_what_cannot_be_sized_is_explained(design, options, message):
    with pytest.raises(InputError, match=message):
        solve(plant_on_markets(design, [10, 90], **options))

"""Expected values are worked out by hand in the comments."""

import math
import shutil

import pytest
from oemof import solph
from pyomo import environ as pyo

from oemof_caes import (
    CaesWarning,
    CompressedAirStorage,
    InputError,
    SpotMarket,
    Store,
    solve,
    technology,
)
from tests.plants import air, battery, fixed_load, plant_on_markets, source, system

needs_glpk = pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")


@pytest.fixture(
    params=[
        {"engine": "pyomo"},
        {"engine": "sparse"},
        pytest.param({"solver": "glpk"}, marks=needs_glpk),
    ],
    ids=["pyomo", "sparse", "glpk"],
)
def best(request):
    return lambda energy_system: solve(energy_system, gap=0, **request.param)


def test_efficiencies_apply_on_the_way_in_and_out(best):
    design = battery(charge_efficiency=0.8, discharge_efficiency=0.5)
    solution = best(plant_on_markets(design, [10, 100]))
    assert solution.objective == pytest.approx(10 * 10 - 4 * 100)  # 10 in, 8 stored, 4 out
    assert solution.levels["plant"].tolist() == pytest.approx([8, 0])


def test_a_full_store_does_not_burn_energy_at_negative_prices(best):
    design = battery(charge_efficiency=0.5)
    solution = best(plant_on_markets(design, [-50, -50], initial_level=1))
    plant = solution.details["plant"]
    assert (plant.charge * plant.discharge).max() == pytest.approx(0, abs=1e-6)
    assert solution.objective == pytest.approx(5 * 50 - 10 * 50)  # makes room, then refills


def test_the_published_rules_allow_both_machines_at_once(best):
    design = battery(charge_efficiency=0.5)
    solution = best(plant_on_markets(design, [-50, -50], initial_level=1, rules="published"))
    assert solution.objective == pytest.approx(2 * -5 * 50)


@pytest.mark.parametrize(("rules", "expected"), [("standard", 0), ("published", -100)])
def test_variable_cost_is_weighed_under_standard_rules_only(best, rules, expected):
    graph = plant_on_markets(battery(variable_cost=15), [10, 20], rules=rules)
    assert best(graph).objective == pytest.approx(expected, abs=1e-6)


def test_charges_and_wear_are_paid_per_mwh(best):
    graph = plant_on_markets(battery(throughput_cost=1), [10, 50], purchase_charges=2)
    assert best(graph).objective == pytest.approx(10 * (10 + 2 + 1) - 10 * (50 - 1))


@pytest.mark.parametrize("minutes", [60, 15])
def test_self_discharge_does_not_depend_on_the_step(best, minutes):
    steps = 120 // minutes
    graph = plant_on_markets(
        battery(loss_rate=0.1),
        [0] * steps,
        minutes=minutes,
        initial_level=1,
        final_value=1,
        spot={"max_purchase": 0},
    )
    assert best(graph).levels["plant"].iloc[-1] == pytest.approx(10 * 0.9**2)


def test_a_start_must_pay_for_itself(best):
    assert best(plant_on_markets(battery(start_cost=49), [10, 20])).objective == pytest.approx(-2)
    idle = best(plant_on_markets(battery(start_cost=51), [10, 20]))
    assert idle.objective == pytest.approx(0, abs=1e-6)


def test_a_two_hour_minimum_run_lasts_eight_quarter_hours(best):
    design = battery(duration=10, min_discharge_power=1, min_up_time=2)
    prices = [1000] + [-1] * 11
    graph = plant_on_markets(design, prices, minutes=15, initial_level=1, purchase_charges=5)
    # The store has long been idle, and starts in the very first step.
    assert best(graph).details["plant"].discharge.tolist() == pytest.approx(
        [10] + [1] * 7 + [0] * 4
    )


def test_a_minimum_rest_keeps_a_machine_off_but_not_at_the_start(best):
    design = battery(duration=10, min_discharge_power=10, min_down_time=2)
    graph = plant_on_markets(design, [100, -500, 90, 80], initial_level=1, purchase_charges=600)
    assert best(graph).details["plant"].discharge.tolist() == pytest.approx([10, 0, 0, 10])


def test_ramps_are_per_hour_and_a_start_may_reach_the_minimum_load(best):
    design = battery(duration=10, ramp=4, min_discharge_power=3)
    graph = plant_on_markets(design, [50] * 4, minutes=30, initial_level=1)
    assert best(graph).details["plant"].discharge.tolist() == pytest.approx([3, 5, 7, 9])


def test_the_cycle_limit_is_shared_out_over_the_year(best):
    design = battery(max_cycles_per_year=8760 / 4)  # one cycle in these four hours
    assert best(plant_on_markets(design, [0, 30, 0, 40])).objective == pytest.approx(-400)


def test_start_and_end_levels(best):
    cyclic = plant_on_markets(battery(), [50, 10], initial_level=None)
    assert best(cyclic).objective == pytest.approx(-400)
    half = plant_on_markets(battery(), [50, 10], initial_level=0.5, min_final_level=0.5)
    assert best(half).objective == pytest.approx(-200)


def test_capacity_of_the_published_plant():
    design = technology("caes-recuperated", charge_power=100, discharge_power=100, duration=8)
    assert design.capacity == pytest.approx(800 * 0.478 / math.log(1 / 0.522))
    assert design.capacity == pytest.approx(588.23, abs=0.01)


def test_a_full_cavern_empties_in_its_duration_at_the_sliding_power():
    design = air(discharge_share_when_empty=0.5, duration=2)
    prices = [1000 - step for step in range(150)]
    graph = plant_on_markets(
        design, prices, minutes=1, initial_level=1, rules="published", purchase_charges=1e4
    )
    plant = solve(graph).details["plant"]
    assert (plant.discharge > 1e-6).sum() == pytest.approx(120, abs=1)
    assert plant.discharge.iloc[[0, 118]].tolist() == pytest.approx([10, 5], rel=0.02)
    assert plant.pressure.iloc[-1] == pytest.approx(42)


def test_an_empty_cavern_charges_at_its_reduced_power(best):
    graph = plant_on_markets(air(charge_share_when_empty=0.8), [-10, -10])
    # 8 MW fill 16 of 40 MWh, which raises the power by 0.4 * 2 MW.
    assert best(graph).details["plant"].charge.tolist() == pytest.approx([8, 8.8])


def test_fuel_follows_discharge_and_the_heat_offset(best):
    design = air(fuel_ratio=1.2, expansion_heat_offset=3)
    solution = best(plant_on_markets(design, [10, 100], fuel=20))
    assert solution.flows["gas", "plant"].tolist() == pytest.approx([0, 15])
    assert solution.objective == pytest.approx(5 * 10 + 15 * 20 - 10 * 100)


def test_a_small_heat_store_limits_the_output_and_spills_heat(best):
    design = air(stored_heat_share=1, expansion_heat_ratio=2, heat_capacity=6)
    solution = best(plant_on_markets(design, [-1, 100]))
    assert solution.details["plant"].charge.iloc[0] == pytest.approx(10)
    assert solution.details["plant"].discharge.tolist() == pytest.approx([0, 3])


def test_heat_losses_must_be_made_up_by_charging(best):
    design = air(stored_heat_share=0.5, fuel_ratio=1, heat_loss_rate=0.2)
    solution = best(plant_on_markets(design, [10, 100]))
    # 10 MWh out need 10 MWh of stored heat; 12.5 go in, from 6.25 MWh of electricity.
    assert solution.details["plant"].charge.iloc[0] == pytest.approx(6.25)


def test_heat_that_is_never_made_up_for_brings_a_warning():
    # Half of the heat is lost overnight. The 10 MWh of a full cavern then deliver 5, and the other
    # 5 block half of it on the second day: 2.5. With heat to spare, each day delivers 10.
    fields = {"stored_heat_share": 1, "expansion_heat_ratio": 1, "heat_loss_rate": 0.5}
    design = air(duration=1, heat_capacity=20, **fields)
    with pytest.warns(CaesWarning, match="Set compression_heat_ratio above 2 "):
        short = solve(plant_on_markets(design, [1, 100, 1, 100]))
    ample = design.model_copy(update={"compression_heat_ratio": 4})
    spare = solve(plant_on_markets(ample, [1, 100, 1, 100]))
    assert short.flows["plant", "power"].tolist() == pytest.approx([0, 5, 0, 2.5])
    assert spare.flows["plant", "power"].tolist() == pytest.approx([0, 10, 0, 10])


@pytest.mark.parametrize("solver", ["highs", pytest.param("glpk", marks=needs_glpk)])
def test_several_plants_work_beside_stock_nodes_in_a_plain_model(solver):
    graph = system(4, minutes=30)
    power, gas = graph.node["power"], solph.Bus("gas")
    plant = CompressedAirStorage("air", bus=power, fuel_bus=gas, design=air(fuel_ratio=1))
    graph.add(gas, plant, source("supply", gas, variable_costs=20), fixed_load("load", power, 2))
    graph.add(Store("one", bus=power, design=battery()), Store("two", bus=power, design=battery()))
    graph.add(SpotMarket("spot", bus=power, price=[10, 10, 100, 100]))
    model = solph.Model(graph)
    model.own_rule = pyo.Constraint(expr=model.ComponentBlock.level[graph.node["two"], 1] <= 5)
    results = model.solve(solver=solver)
    expected = 2 * 110 - 10 * 90 - 5 * 90 - (10 * 80 - 5 * 10)
    assert results["objective"] == pytest.approx(expected)
    assert results["level"][plant].iloc[1] == pytest.approx(10)
    assert "level" in solph.processing.results(model)[plant, None]["sequences"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"design": air(fuel_ratio=1)}, "burns fuel, but has no fuel_bus"),
        ({"design": battery()}, "must be a CompressedAirDesign"),
        ({"design": air(), "initial_level": 50}, "initial_level of 'plant' is 50.*from 0 to 1"),
        ({"design": air(), "rules": "publish"}, "Did you mean 'published'"),
    ],
)
def test_bad_arguments_are_named_and_leave_the_bus_untouched(options, message):
    power = solph.Bus("power")
    with pytest.raises(InputError, match=message):
        CompressedAirStorage("plant", bus=power, **options)
    assert not power.inputs


def test_a_cyclic_store_earns_no_final_value(best):
    # It buys 10 MWh at 10 and sells them at 20. A credit would pay it for standing full.
    graph = plant_on_markets(battery(), [10, 20], initial_level=None, final_value=40)
    assert best(graph).objective == pytest.approx(-100)

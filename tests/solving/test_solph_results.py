"""A Solution in solph's shapes, against solph's own readers on the same model."""

import pickle

import pandas as pd
import pytest
from oemof import solph
from oemof.solph import components

from oemof_caes import InputError, solve
from tests.plants import air, battery, plant_on_markets
from tests.solving.random_graphs import RandomGraph, energy_system
from tests.solving.switched_graphs import KINDS, SwitchedGraph

pytestmark = pytest.mark.filterwarnings("ignore:solph ignores")

GRAPHS = {
    "linear": lambda: RandomGraph(1, steps=4, invest=True).system,
    "switched": lambda: SwitchedGraph(0, KINDS, steps=4).system,
    "battery": lambda: plant_on_markets(battery(), [10, 90, 20, 80]),
    "air": lambda: plant_on_markets(air(), [10, 190, 20, 180]),
}


def assert_same(ours, solphs, values):
    assert list(ours) == list(solphs)
    for key, tables in solphs.items():
        assert list(ours[key]) == list(tables)
        for name, table in tables.items():
            same = (
                pd.testing.assert_frame_equal if table.ndim == 2 else pd.testing.assert_series_equal
            )
            found = ours[key][name]
            same(*((found, table) if values else (found * 0, table * 0)), obj=str(key))


@pytest.mark.parametrize("name", GRAPHS)
def test_every_engine_gives_the_dict_of_processing_results(name):
    system = GRAPHS[name]()
    built = solve(model := solph.Model(system))
    for short in (False, True):
        expected = solph.processing.results(model, remove_last_time_point=short)
        assert_same(built.to_solph(short), expected, values=True)
    for engine in ("auto", "sparse"):  # which may choose another of several optima
        assert_same(solve(system, engine=engine).to_solph(True), expected, values=False)


def heated(label=str):
    """The tank takes 8 MWh in the cheap hour, and loses half. The boiler grows from 3 to 8 MW."""
    system, bus = energy_system([1, 1]), solph.Bus(label(("DE", "heat")))
    size = solph.Investment(ep_costs=1, existing=3)
    boiler = solph.Flow(size, variable_costs=[1, 99])
    ramped = solph.Flow(20, variable_costs=1, positive_gradient_limit=0.5)
    system.add(
        bus,
        components.Source(label(("DE", "boiler")), outputs={bus: boiler}),
        components.Sink("town", inputs={bus: solph.Flow(4, fix=[0, 1])}),
        components.GenericStorage(
            label(("DE", "tank")),
            {bus: solph.Flow()},
            {bus: ramped},
            nominal_capacity=10,
            loss_rate=0.5,
            initial_storage_level=0,
        ),
    )
    return system


@pytest.mark.filterwarnings("ignore:The inplace keyword")  # in solph.views
def test_what_only_solph_has_as_variables_is_worked_out():
    results = solve(heated(), engine="sparse").to_solph()
    tank, boiler = (solph.views.node(results, str(("DE", name))) for name in ("tank", "boiler"))
    series = {name: values.dropna().tolist() for (_, name), values in tank["sequences"].items()}
    assert series["storage_content"] == pytest.approx([0, 8, 0])
    assert series["storage_losses"] == pytest.approx([0, 4])
    assert series["positive_gradient"] == pytest.approx([0, 4])
    assert boiler["scalars"].tolist() == pytest.approx([5, 8])  # invest and total


def test_the_tables_of_results():
    system = heated(tuple)
    expected, solution = solph.Model(system).solve(solver="highs"), solve(system)
    assert solution["objective"] == pytest.approx(expected["objective"])
    for name in ("flow", "storage_content", "storage_losses", "invest", "total"):
        assert name in solution
        pd.testing.assert_frame_equal(solution[name], expected[name], check_like=True)
    assert solution.get("status") is None
    with pytest.raises(KeyError, match="Did you mean 'flow'"):
        solution["flows"]


@pytest.mark.parametrize("label", [str, tuple])
def test_entries_are_found_by_node_by_label_and_by_text(label):
    system = heated(label)
    solution, labels = solve(system), [label(("DE", name)) for name in ("heat", "boiler", "tank")]
    for bus, boiler, tank in (labels, map(system.node.get, labels), map(str, labels)):
        assert solution.flows[boiler, bus].tolist() == pytest.approx([8, 0])
        assert solution.flows[bus][tank].equals(solution.flows[bus, tank])
        assert solution.levels[tank].equals(solution.details[tank]["level"].rename(str(tank)))
        assert solution.prices[[bus]].shape == (2, 1)
        assert solution.investments[boiler, bus] == pytest.approx(5)
        assert solution.costs[boiler].sum().sum() == pytest.approx(8)
        assert (bus, "town") in solution.flows
        assert (tank, "town") not in solution.flows


def test_a_solution_is_pickled_without_its_graph():
    copied = pickle.loads(pickle.dumps(solve(heated(tuple))))
    assert copied.levels["DE", "tank"].tolist() == pytest.approx([8, 0])
    with pytest.raises(InputError, match="no longer knows its graph"):
        copied.to_solph()

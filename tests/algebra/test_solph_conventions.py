"""Our components in a plain solph model, read with solph's own tools."""

import pandas as pd
import pytest
from oemof import solph
from oemof.network import Node

import oemof_caes as caes
from tests.plants import air, battery, plant_on_markets, system


def everything(make):
    """A graph with one of each public component, built by `make(class, name, **arguments)`."""
    graph = system(4)
    bus, (gas, heat, hydrogen) = graph.node["power"], map(solph.Bus, ("gas", "heat", "hydrogen"))
    hourly = pd.Series(
        [10.0, 90, 20, 80, 5, 5], pd.date_range(graph.timeindex[0], periods=6, freq="h")
    )
    boiler = caes.ThermalDesign(type="heat-only", max_heat=5, efficiency=0.9)
    chain = {"bus": bus, "hydrogen_bus": hydrogen}
    product = caes.ReserveProduct(capacity_price=hourly, activation=[0, 1, 0, 0])
    tank, compressor = map(caes.technology, ("hydrogen-tank", "hydrogen-compressor"))
    nodes = [
        spot := make(caes.SpotMarket, "spot", bus=bus, price=hourly),
        farm := make(caes.WindFarm, "farm", bus=bus, capacity=5, speed=[5, 9, 12, 3]),
        make(caes.Store, "store", bus=bus, design=battery(), capacity=solph.Investment(ep_costs=9)),
        make(caes.CompressedAirStorage, "air", bus=bus, design=air()),
        make(caes.ReserveMarket, "reserve", bus=bus, up=product),
        make(caes.ImbalanceSettlement, "imbalance", market=spot),
        make(caes.FeedInTariff, "tariff", farm=farm, price=50),
        make(caes.ReservoirPlant, "lake", bus=bus, discharge_power=1, design_flow=1, volume=7200),
        make(caes.ThermalUnit, "boiler", design=boiler, fuel_bus=gas, heat_bus=heat),
        make(caes.Electrolyser, "electrolyser", design=caes.technology("electrolyser"), **chain),
        make(caes.FuelCell, "cell", design=caes.technology("fuel-cell"), **chain),
        make(caes.HydrogenTank, "tank", design=tank, compressor=compressor, **chain),
        make(caes.CommodityMarket, "buyer", bus=hydrogen, price=0.1),
        make(caes.FlowLimit, "cap", weights={(spot, bus): [1, 1, 2, 2]}, limit=15),
    ]
    graph.add(gas, heat, hydrogen)
    return graph, nodes


def test_every_component_is_a_subnode_with_properties_and_parameters():
    site = Node("site")
    graph, nodes = everything(lambda *a, **k: site.subnode(*a, custom_properties={"zone": 7}, **k))
    graph.add(site)
    assert site.subnodes == tuple(nodes)
    parameters = solph.processing.parameter_as_dict(graph)
    assert {parameters[node, None]["scalars"]["custom_properties_zone"] for node in nodes} == {7}
    store, reserve = parameters[nodes[2], None], parameters[nodes[4], None]
    assert store["scalars"][["design_duration", "investment_ep_costs"]].tolist() == [1, 9]
    assert reserve["sequences"]["up_activation"].dropna().tolist() == [0, 1, 0, 0]

    flat, plain = everything(lambda kind, name, **arguments: kind(name, **arguments))
    flat.add(*plain)
    results = (model := solph.Model(graph)).solve(solver="highs")
    assert results["objective"] == pytest.approx(caes.solve(flat, gap=0).objective, rel=2e-4)
    assert caes.solve(graph, gap=0).objective == pytest.approx(results["objective"], rel=2e-4)
    assert results["storage_content"][nodes[7]].iloc[[0, -1]].tolist() == [3600, 3600]
    assert set(results["storage_content"]) == {nodes[i] for i in (2, 3, 7, 11)}
    assert (nodes[11], None) in solph.processing.results(model)


@pytest.mark.filterwarnings("ignore:Economic calculations in results are experimental")
@pytest.mark.parametrize(
    ("initial", "content", "euros"), [(0.2, [2, 10, 0], -896), (None, [0, 10, 0], -870)]
)
def test_solph_reads_the_content_the_net_flow_and_the_costs(initial, content, euros):
    graph = plant_on_markets(battery(), [10, 100], initial_level=initial, purchase_charges=3)
    plant, bus, spot = (graph.node[name] for name in ("plant", "power", "spot"))
    results = (model := solph.Model(graph)).solve(solver="highs")
    assert results["objective"] == pytest.approx(euros)
    assert results["variable_costs"].sum().sum() == pytest.approx(euros)
    assert results["storage_content"][plant].to_dict() == dict(
        zip(graph.timeindex, content, strict=True)
    )
    tables = solph.processing.results(model)
    assert tables[plant, None]["sequences"]["storage_content"].tolist() == content
    net = solph.views.net_storage_flow(tables, caes.Store)
    assert net.iloc[:2, 0].tolist() == [content[0] - 10, 10]
    # The graph is as it was, so a second model charges nothing twice.
    assert not spot.outputs[bus].variable_costs.any()
    assert caes.solve(graph, engine="pyomo").objective == pytest.approx(euros)


def test_a_mistyped_attribute_is_still_an_error():
    store = plant_on_markets(battery(), [1]).node["plant"]
    with pytest.raises(AttributeError, match="no attribute 'design_lenght'"):
        _ = store.design_lenght

"""Registered components on the plant's bus, against hand calculations."""

import pytest
from oemof import solph

import oemof_caes as caes
from oemof_caes import plugins
from oemof_caes.runner.execute import check_job
from oemof_caes.runner.job import open_job
from tests.studies.valuation.cases import scenario, series_file


class Panels(solph.components.Source):
    def __init__(self, label, *, bus, feed_in, cost: float = 0.0):
        flow = solph.Flow(nominal_capacity=1, fix=feed_in, variable_costs=cost)
        super().__init__(label, outputs={bus: flow})


class Kiln(solph.components.Sink):
    def __init__(self, label, *, bus, power, worth):
        flow = solph.Flow(nominal_capacity=power, variable_costs=-worth)
        super().__init__(label, inputs={bus: flow})


class Connection(caes.Component):
    """Lets the site sell at most `limit` MW, for a fee for the whole period."""

    def __init__(self, label, *, bus, limit):
        super().__init__(label)
        self.bus, self.limit = bus, limit

    def formulate(self, problem):
        (market,) = (node for node in self.bus.outputs if str(node) == "spot market")
        problem.constrain(self, "export", problem.flow(self.bus, market) <= self.limit)
        problem.cost(self, "fee", 7.0)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    known = {"panels": Panels, "kiln": Kiln, "connection": Connection, "market": caes.SpotMarket}
    names = plugins.names
    monkeypatch.setattr(plugins, "load", lambda group, name, kind: known[name])
    monkeypatch.setattr(
        plugins,
        "names",
        lambda group, ours=(): list(known) if group == "components" else names(group, ours),
    )


@pytest.fixture
def site(tmp_path):
    """10 MWh of sun at 10 EUR/MWh, then an hour at 50. The store alone would earn 400 EUR."""
    sun = series_file(tmp_path / "sun.csv", [10, 0], column="feed_in")
    pv = {"type": "panels", "feed_in": sun, "cost": 1}
    return scenario(tmp_path, [10, 50], components={"pv": pv}, solver={"engine": "pyomo"})


def test_a_components_own_income_is_the_sites_and_not_the_stores(site, tmp_path):
    kiln = {"type": "kiln", "power": 2, "worth": 30}
    result = caes.run(site, {"components.kiln": kiln})
    summary = result.summary
    assert summary["operation"]["margin_eur"] == pytest.approx(400)
    assert summary["site"] == pytest.approx({"margin_eur": 530, "margin_without_plant_eur": 130})
    assert summary["solver"]["objective_eur"] == pytest.approx(-530)
    assert sum(summary["margin"].values()) == pytest.approx(400)
    assert [summary["margin"][f"component_{name}_eur"] for name in ("pv", "kiln")] == [-10, 60]
    assert [each["margin_eur"] for each in summary["components"].values()] == pytest.approx(
        [90, 40]
    )
    assert result.tables["accounts"]["amount_eur"].sum() == pytest.approx(530)
    assert summary["markets"]["spot"]["charge_full_load_hours"] == pytest.approx(1)
    assert list(result.tables["schedule"]["kiln_output_mw"]) == [-2, 0]
    assert any(path.endswith("sun.csv") for path in summary["inputs"])
    result.save(tmp_path / "out")
    assert "adds to its site" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert caes.run(tmp_path / "out" / "scenario.yaml").summary["site"] == summary["site"]


def test_a_sweep_varies_an_argument_that_limits_the_store(site):
    grid = {"components.grid.limit": [4, 10]}
    site["components"] = {"grid": {"type": "connection", "limit": 1}}
    cases = caes.run(site, {"sweep.grid": grid}).tables["cases"]
    assert list(cases["operation.margin_eur"]) == pytest.approx([160, 400])
    assert list(cases["site.margin_eur"]) == pytest.approx([153, 393])


def test_a_sizing_rests_on_what_the_store_adds(site):
    changes = {"study": "sizing", "sizes.duration": {"min": 0.97, "max": 1, "points": 2}}
    summary = caes.run(site, changes).summary
    assert summary["economics"]["margin_eur"] == pytest.approx(400 * 8760 / 2)
    assert summary["site"]["margin_eur"] == pytest.approx(490)


def test_the_price_forecast_is_not_laid_on_a_second_market(site, tmp_path):
    # The forecast is flat, so only the second market's known prices make the store run.
    second = {"type": "market", "price": [0, 100], "max_purchase": 5, "max_sale": 5}
    forecast = {"series": series_file(tmp_path / "flat.csv", [20, 20])}
    changes = {"components": {"second": second}, "rolling.price_forecast": forecast}
    result = caes.run(site, changes | {"plant.throughput_cost": 1})
    assert list(result.tables["schedule"]["second_output_mw"]) == [5, -5]
    assert result.summary["site"]["margin_without_plant_eur"] == pytest.approx(50 + 250)
    assert result.summary["rolling"]["margin_eur"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"components.pv.type": "panel"}, r"components\.pv\.type: .*Did you mean 'panels'"),
        ({"components.pv.type": "os:system"}, "no component 'os:system' is registered"),
        ({"components.pv.cots": 1}, r"components\.pv\.cots: unknown key. Did you mean 'cost'"),
        ({"components.pv.cost": "low"}, r"components\.pv\.cost: expected a number"),
        ({"components.pv": {"type": "panels"}}, r"pv\.feed_in: this key is required"),
        ({"components.pv.feed_in": "moon.csv"}, r"components\.pv\.feed_in.*there is no file"),
        ({"components.pv": {"type": "kiln", "power": 1, "worth": "x"}}, "fails with these arg"),
        ({"components.plant": {"type": "panels", "feed_in": 1}}, "Choose another name"),
    ],
)
def test_bad_arguments_are_named(site, changes, message):
    with pytest.raises(caes.InputError, match=message):
        check_job(open_job(site, changes))

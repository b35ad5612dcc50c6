"""The bundled fleet against the orderings of Schusser (2013), Tables 9.1 and 9.2."""

import pytest

from oemof_caes.bundled import bundled_files
from oemof_caes.io.yaml_file import read_yaml
from oemof_caes.runner.run import run


def test_the_sweep_varies_the_standard_run_in_13_cases():
    files = bundled_files("scenarios")
    single, sweep = (read_yaml(files[f"hydro-{name}"]) for name in ("austria-germany", "scenarios"))
    assert len(sweep.pop("sweep")["cases"]) == 13
    assert sweep | {"title": single["title"]} == single


@pytest.mark.slow
def test_competitive_water_values_fall_as_renewables_grow():
    cases = run("hydro-scenarios", {"iteration.max_rounds": 1}).tables["cases"]
    cases = cases.reset_index().set_index("case")
    assert cases["water_value.mean_eur_per_m3"].notna().all()
    for key in ("mean_eur_per_m3", "mean_spread_share"):
        found = cases[f"competitive.water_value.{key}"]
        swings = {}
        for name in ("run-of-river", "pv", "wind", "trade-wind"):
            base = found["trade" if name == "trade-wind" else "standard"]
            assert found[f"{name}-third"] > base > found[f"{name}-triple"]
            swings[name] = found[f"{name}-third"] - found[f"{name}-triple"]
        assert min(swings, key=swings.get) == "pv"
        assert found["trade-backstop"] == pytest.approx(found["trade"])
    highest = cases.loc["no-nuclear-backstop", "competitive.prices.max_eur_per_mwh"]
    assert highest == pytest.approx(256)

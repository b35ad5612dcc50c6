"""Scenarios and results folders as version 1.0 wrote them. Add to them, but never change them."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

import oemof_caes as caes
from oemof_caes.runner.sweep.table import findings

FOLDERS = sorted(path for path in Path(__file__).with_name("format-1").iterdir() if path.is_dir())
each_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
# A later engine may take another way to the same answer.
ABOUT_THE_SEARCH = re.compile(r"solver\.(engine|reason|cached|bound_eur|gap)$|seconds$")


def keys(group, prefix=""):
    found = {f"{prefix}{key}" for key in group}
    for key, value in group.items():
        if isinstance(value, dict) and key != "inputs":  # those keys are paths
            found |= keys(value, f"{prefix}{key}.")
    return found


def figures(summary):
    return {key: v for key, v in findings(summary).items() if not ABOUT_THE_SEARCH.search(key)}


def test_all_eight_kinds_are_kept():
    assert len({caes.load(folder / "results").summary["study"] for folder in FOLDERS}) >= 8


@each_folder
def test_the_results_load_whole_and_draw_their_report(folder, tmp_path):
    saved = folder / "results"
    result = caes.load(saved)
    assert result.summary == json.loads((saved / "summary.json").read_text(encoding="utf-8"))
    assert set(result.tables) == {path.stem for path in saved.glob("*.csv")}
    result.save(tmp_path)
    for path in saved.glob("*.csv"):
        again, before = (p.read_text(encoding="utf-8") for p in (tmp_path / path.name, path))
        assert again == before
    assert result.answer
    assert result.figures
    assert "plotly" in (tmp_path / "report.html").read_text(encoding="utf-8")


@each_folder
@pytest.mark.parametrize("file", ["scenario.yaml", "results/scenario.yaml"])
def test_the_scenario_gives_the_keys_columns_and_figures_that_it_gave(folder, file):
    then, now = caes.load(folder / "results"), caes.run(folder / file)
    assert keys(then.summary) <= keys(now.summary)
    # Another version of HiGHS may pick another of several equally cheap schedules.
    same_solver = then.summary["versions"]["highspy"] == now.summary["versions"]["highspy"]
    before, after = figures(then.summary), figures(now.summary)
    for key, value in before.items():
        same = pytest.approx(value, rel=1e-6, abs=1e-6) if isinstance(value, float) else value
        assert after[key] == same or not (same_solver or key.endswith("_eur")), key
    for name, table in then.tables.items():
        assert set(table.columns) <= set(now.tables[name].columns), name
        columns = [column for column in table if not ABOUT_THE_SEARCH.search(column)]
        if same_solver:
            pd.testing.assert_frame_equal(
                now.tables[name][columns], table[columns], rtol=1e-6, atol=1e-6, obj=name
            )

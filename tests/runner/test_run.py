import hashlib

import pandas as pd
import pytest

from oemof_caes import InputError, load, run
from oemof_caes.runner.execute import without_passwords
from oemof_caes.runner.job import open_job

SCENARIO = "format: 1\nstudy: screening\nweights: {a: 2, b: 1}\nfile: scores.csv\n"
SCORES = b"site,a,b\nX,1,0\nY,0,1\n"


@pytest.fixture
def scenario(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "scores.csv").write_bytes(SCORES)
    (tmp_path / "study" / "sites.yaml").write_text(SCENARIO, encoding="utf-8")
    return tmp_path / "study" / "sites.yaml"


def test_saved_results_come_back_whole_and_can_be_run_again(scenario):
    result = run(scenario, {"weights.b": 3})
    folder = result.save("out")
    checksum = hashlib.sha256(SCORES).hexdigest()
    assert result.summary["inputs"] == {str(scenario.parent / "scores.csv"): checksum}
    assert result.scenario["stability"] == {"spread": 0.5, "samples": 10_000, "seed": 0}
    assert load(folder).summary == result.summary
    for other in (load(folder), run(folder / "scenario.yaml")):
        assert other.answer == result.answer
        assert other.figures.keys() == result.figures.keys()
        pd.testing.assert_frame_equal(other.tables["ranking"], result.tables["ranking"])


def test_a_path_in_an_override_is_found_where_it_was_typed(scenario, tmp_path):
    (tmp_path / "scores.csv").write_bytes(SCORES.replace(b"X", b"Z"))
    assert run(scenario).summary["screening"]["best"] == "X"
    assert run(scenario, {"file": "scores.csv"}).summary["screening"]["best"] == "Z"


def test_overrides_reach_into_lists_and_leave_the_original_alone():
    shared = [1, 2]
    data = {"a": shared, "b": shared, "years": {2035: 1}}
    changed = open_job(data, {"a.1": 5, "c.d": 6, "years.2035": 2}).data
    assert changed == {"format": 1, "a": [1, 5], "b": [1, 2], "c": {"d": 6}, "years": {2035: 2}}
    assert shared == [1, 2]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"study": "screning"}, "Did you mean 'screening'"),
        ({"study": None}, "study: this key is required. Choose from: valuation"),
        ({"weights.a.b": 1}, "weights.a is the value 2, not a block"),
        ({"weights..a": 1}, "is not a key"),
        ({"file": "gone.csv"}, "there is no file .*gone.csv"),
    ],
)
def test_bad_scenarios(scenario, overrides, message):
    with pytest.raises(InputError, match=message):
        run(scenario, overrides)


@pytest.mark.parametrize(
    ("version", "message"), [(2, "format 2.*Update oemof_caes"), (True, "expected 1, not True")]
)
def test_other_formats_are_refused_before_anything_else(version, message):
    with pytest.raises(InputError, match=message):
        run({"format": version, "study": "of-the-future"})


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("screening-site", "Did you mean 'screening-sites'"),
        ("study/site.yaml", "Did you mean 'study.sites.yaml'"),
        ("study", "is a folder.*sites.yaml"),
        ("study/scores.csv", "oemof-caes value"),
    ],
)
def test_a_wrong_name_gets_a_hint(scenario, name, message):
    with pytest.raises(InputError, match=message):
        run(name)


def test_passwords_stay_out_of_the_results():
    scenario = {"prices": [{"url": "postgresql+psycopg://me:p@ss@localhost/prices"}]}
    hidden = {"prices": [{"url": "postgresql+psycopg://me:***@localhost/prices"}]}
    assert without_passwords(scenario) == hidden


def test_inputs_that_a_scenario_calls_synthetic_are_named_in_its_result():
    assert run("screening-sites", {"synthetic": ["scores"]}).summary["synthetic"] == ["scores"]

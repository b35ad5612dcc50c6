import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oemof_caes import InputError, run
from oemof_caes.studies.screening.ranking import lead_ranges

TWO = {"study": "screening", "weights": {"a": 2, "b": 1}, "scores": {"X": [1, 0], "Y": [0, 1]}}


@pytest.mark.parametrize(
    ("name", "totals"),
    [
        # Boysen et al. (2017), Tables 17 and 8
        ("sites", [103, 102, 91.5, 87.5, 82, 80, 73, 71.5, 67, 64, 62, 55, 52, 49.5]),
        ("concepts", [7.15, 7.00, 6.63, 6.00, 5.80, 5.60, 5.44]),
    ],
)
def test_the_published_totals(name, totals):
    assert list(run(f"screening-{name}").tables["ranking"]["total"]) == totals


def test_first_places_match_the_probability_worked_by_hand():
    # X scores U(1, 3) and Y scores U(0.5, 1.5). Y wins on a triangle of 1/8 in an area of 2.
    shares = run(TWO).tables["ranking"]["first_place_share"]
    assert list(shares) == pytest.approx([15 / 16, 1 / 16], abs=0.01)


def test_the_weights_at_which_the_lead_changes():
    weights = run(TWO).tables["weights"]
    assert list(weights.loc["a", ["lowest_weight", "first_below"]]) == [1, "Y"]
    assert list(weights.loc["b", ["lowest_weight", "highest_weight", "first_above"]]) == [0, 2, "Y"]
    assert np.isnan(weights.loc["a", "highest_weight"])


@given(st.integers(0, 10**6))
def test_the_leader_holds_inside_each_range_and_not_beyond(seed):
    random = np.random.default_rng(seed)
    scores, weights = pd.DataFrame(random.random((5, 3))), pd.Series(random.random(3))
    leader = (scores @ weights).idxmax()
    for criterion, row in lead_ranges(scores, weights).iterrows():
        for end, rival, step in (
            (row["lowest_weight"], row["first_below"], -1e-6),
            (row["highest_weight"], row["first_above"], 1e-6),
        ):
            if pd.notna(rival):
                for change, first in ((-step, leader), (step, rival)):
                    changed = weights.where(weights.index != criterion, end + change)
                    assert (scores @ changed).idxmax() == first


def test_a_tie_is_called_a_tie_despite_rounding():
    result = run(TWO, {"weights": {"a": 1, "b": 1}, "scores": {"X": [0.1, 0.2], "Y": [0.3, 0]}})
    assert list(result.tables["ranking"]["rank"]) == [1, 1]
    assert "X and Y share first place" in result.answer


def test_scores_from_a_spreadsheet(tmp_path):
    path = tmp_path / "scores.csv"
    path.write_text("Site;B;A;Note\nSüd;1,5;2;x\nNord;4;1;y\nTotal;5,5;3;\n", encoding="cp1252")
    result = run(TWO, {"scores": None, "file": path})
    assert result.tables["ranking"]["total"].to_dict() == {"Nord": 6, "Süd": 5.5}
    assert "Columns without a weight are left out: Note." in result.summary["assumptions"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"scores.X": [1]}, "scores.X: 1 scores for 2 weights"),
        ({"scores.X": {"a": 1}}, "scores.X: no score for b"),
        ({"scores.X": {"a": 1, "bb": 1}}, "'bb' has no weight. Did you mean 'b'"),
        ({"weights": {"a": 0, "b": 0}}, "at least one must be more than 0"),
        ({"scores": {"X": [1, 1]}}, "this has 1"),
        ({"scores": None}, "either `scores` or `file`"),
    ],
)
def test_bad_scores(overrides, message):
    with pytest.raises(InputError, match=message):
        run(TWO, overrides)

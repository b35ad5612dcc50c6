import numpy as np
import pandas as pd
import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.power_system.forecast_2016.calibration import features, fit, read_calibration
from oemof_caes.power_system.forecast_2016.calibration_fit import backtest
from oemof_caes.power_system.forecast_2016.europe import europe
from oemof_caes.power_system.variants import Scale, scaled


@pytest.fixture(scope="module")
def system():
    return europe(2014).steps(0, 59 * 24)


@pytest.fixture(scope="module")
def inputs(system):
    return features(system, "DE")


@pytest.fixture(scope="module")
def raw(inputs):
    return 30 + 10 * np.sin(inputs["load"] * 9)


@pytest.fixture(scope="module")
def observed(raw, inputs):
    centred = inputs - inputs.mean()
    return raw + raw.mean() * (0.1 + 2 * centred["swing_24h"] - 5 * centred["trough"])


def test_a_known_correction_is_recovered(raw, inputs, observed):
    fitted = fit(raw, inputs, observed)
    expected = dict.fromkeys(inputs, 0) | {"swing_24h": 2, "trough": -5}
    assert dict(fitted.terms["coefficient"]) == pytest.approx(expected, abs=1e-8)
    assert (fitted.offset, fitted.spread) == pytest.approx((0.1, 1))


def test_noise_that_cannot_be_explained_is_made_up_by_the_spread(raw, inputs, observed):
    noisy = observed + np.random.default_rng(0).normal(0, 8, len(raw))
    calibrated = fit(raw, inputs, noisy).apply(raw, inputs)

    def within_day(prices):
        return (prices - prices.groupby(prices.index.date).transform("mean")).std()

    assert within_day(observed) < 0.9 * within_day(noisy)
    assert within_day(calibrated) == pytest.approx(within_day(noisy), rel=0.03)


def test_held_out_prices_do_not_reach_the_fit(raw, inputs, observed):
    january = raw.index.month == 1
    tables = [
        fit(raw, inputs, p, january).table() for p in (observed, observed.where(january, 999))
    ]
    pd.testing.assert_frame_equal(*tables)


def test_it_carries_over_to_a_larger_and_dearer_system(system, raw, inputs, observed):
    larger = features(scaled(system, Scale(load=3, renewables=3)), "DE")
    calibrated = fit(raw, inputs, observed).apply(2 * raw, larger)
    assert list(calibrated) == pytest.approx(list(2 * observed))


def test_a_system_outside_the_fitted_range_is_pointed_out(system, raw, inputs, observed):
    fitted = fit(raw, inputs, observed)
    windier = features(scaled(system, Scale(renewables=4)), "DE")
    with journal.recording() as entries:
        assert fitted.warn_outside_range(raw, inputs) == 0
        assert not entries.warnings
        assert fitted.warn_outside_range(2 * raw, windier) > 0.2
    assert "wind power" in entries.warnings[0]
    assert "scaled in proportion" in entries.warnings[1]


def test_a_perfect_fit_earns_the_observed_margins_and_survives_its_file(
    tmp_path, raw, inputs, observed
):
    test = backtest(raw, inputs, observed, fuel_price=10)
    assert list(test.scores["held_out"]) == ["even months", "odd months", "all"]
    assert test.scores["test_correlation"].min() > 0.99
    assert list(test.margins["fitted"]) == pytest.approx(list(test.margins["observed"]), rel=1e-3)
    test.calibration.table().to_csv(tmp_path / "fit.csv")
    again = read_calibration(tmp_path / "fit.csv")
    assert list(again.apply(raw, inputs)) == pytest.approx(list(observed), abs=0.01)
    assert again.scores == pytest.approx(test.calibration.scores, abs=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format,1.0", "format,2", "reads format 1"),
        ("trough,", "trouhg,", "Did you mean 'trough'"),
        ("spread,1.0,,\n", "", "lacks the terms spread"),
        ("spread,1.0", "spread,-1", "above zero"),
    ],
)
def test_a_faulty_file_is_refused(tmp_path, raw, inputs, observed, old, new, message):
    text = fit(raw, inputs, observed).table().to_csv(lineterminator="\n")
    (tmp_path / "fit.csv").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_calibration(tmp_path / "fit.csv")

import pandas as pd
import pytest

from oemof_caes import journal
from oemof_caes.runner.job import open_job
from oemof_caes.studies.shared.plant.conditions import conditions_of
from oemof_caes.studies.shared.plant.operation import operate
from oemof_caes.studies.shared.plant.results import of_mix
from tests.studies.valuation.cases import scenario


@pytest.mark.parametrize(
    ("prices", "charging", "discharging"), [([10, 50], 0.9, 0.25), ([50, 10], None, None)]
)
def test_the_mix_is_weighted_by_the_plants_power(tmp_path, prices, charging, discharging):
    with journal.recording():
        keys = open_job(scenario(tmp_path, prices)).scenario()
        operation = operate(keys.plant.design(), conditions_of(keys, keys.prices.load()))
    generation = pd.DataFrame({"wind": [90, 50], "gas": [10, 150]}, operation.schedule.index)
    assert of_mix(operation, generation).summary["mix"] == pytest.approx(
        {
            "charging_renewable_share": charging,
            "discharging_renewable_share": discharging,
            "overall_renewable_share": 140 / 300,
        }
    )

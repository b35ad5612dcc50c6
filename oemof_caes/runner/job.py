"""A scenario together with the kind of study that it names."""

from typing import Any

from oemof_caes.errors import InputError, suggest
from oemof_caes.scenario.loading import ScenarioData
from oemof_caes.studies.contract import Scenario, Study
from oemof_caes.studies.registry import find_study, kinds


class Job(ScenarioData):
    """All that a process needs to run one scenario."""

    def study(self) -> Study[Any]:
        if self.data.get("study") is None:
            raise InputError(
                f"{self.where}:\n  study: this key is required. {suggest('', kinds())}"
            )
        try:
            return find_study(self.data["study"])
        except InputError as error:
            raise InputError(f"{self.where}:\n  {error}") from None

    def scenario(self) -> Scenario:
        """The validated scenario, without any `sweep` block."""
        return self.validated(self.study().schema)


open_job = Job.open

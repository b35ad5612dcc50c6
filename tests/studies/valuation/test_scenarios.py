import pytest

from oemof_caes.runner.job import open_job
from oemof_caes.runner.sweep.plan import plan_sweep


@pytest.mark.parametrize(
    ("name", "narrowed", "count"),
    [
        ("dlsk-sh", {"plant.charge_power": [100], "plant.duration": [8]}, 13 * 4),
        ("storage-technologies-2035", {}, 7 * 3),
    ],
)
def test_every_case_of_a_bundled_sweep_is_valid(tmp_path, monkeypatch, name, narrowed, count):
    monkeypatch.chdir(tmp_path)
    for file in ("nep_2014", "nep_2025", "nep_2035", "nep_2014_seq"):
        (tmp_path / f"{file}.csv").touch()
    cases = plan_sweep(open_job(name), vary=narrowed).cases
    assert [case.problem for case in cases] == [None] * count

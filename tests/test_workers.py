import multiprocessing
import os

import pytest

from oemof_caes import journal
from oemof_caes import workers as parallel
from oemof_caes.errors import InputError
from tests.workloads import process_id, square


def test_workers_are_used_again_and_end_with_the_block():
    with parallel.using_processes(2):
        rounds = [dict(parallel.local_processes().each(process_id, range(6))) for _ in range(2)]
    assert len({*rounds[0].values(), *rounds[1].values()} - {os.getpid()}) == 2
    assert multiprocessing.active_children() == []


def test_a_dead_worker_costs_no_case_and_a_deadly_case_only_itself(tmp_path):
    with parallel.using_processes(2):
        values = dict(parallel.local_processes().each(process_id, [tmp_path / "once", "always", 1]))
    assert [type(values[place]) for place in range(3)] == [int, parallel.WorkerDied, int]


@pytest.mark.parametrize(("threshold", "processes"), [(1e9, 1), (0, 3)])
def test_only_long_work_moves_to_workers(monkeypatch, threshold, processes):
    monkeypatch.setattr(parallel, "_WORTH_WORKERS", threshold)
    with parallel.using_processes(2), journal.recording() as entries:
        squares, ids = zip(*parallel.map_cases(square, range(6), "Squaring"), strict=True)
        with pytest.raises(InputError, match="-1 is negative"):
            parallel.map_cases(square, [0, 1, 2, -1], "Squaring")
    assert squares == (0, 1, 4, 9, 16, 25)
    assert len(set(ids)) == processes
    assert sorted(entries.warnings) == [f"saw {number}" for number in range(6)]

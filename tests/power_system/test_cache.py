from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from oemof_caes import journal
from oemof_caes.power_system.dispatch import cache_file, dispatch
from oemof_caes.power_system.stored import load_solved, save_solved
from tests.power_system.systems import merit_order, read, solved


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OEMOF_CAES_CACHE", str(tmp_path / "cache"))


def test_equal_content_is_solved_once_wherever_it_lies(tmp_path):
    (other := tmp_path / "other").mkdir()
    first, second = solved(merit_order(tmp_path)), solved(merit_order(other))
    assert (first.solved.from_cache, second.solved.from_cache) == (False, True)
    assert second.summary() == first.summary()
    assert second.prices.equals(first.prices)
    assert second.generation("A").equals(first.generation("A"))


@pytest.mark.parametrize(
    "change",
    [{"co2_price": 1}, {"co2_cap": 150}, {"value_of_lost_load": 99}, {"scale": {"load": 0.9}}],
)
def test_any_change_is_solved_anew(tmp_path, change):
    block = merit_order(tmp_path)
    solved(block)
    assert not solved(block, **change).solved.from_cache


def test_a_changed_series_is_solved_anew(tmp_path):
    solved(merit_order(tmp_path))
    assert list(solved(merit_order(tmp_path, load=(150, 50))).prices["A"]) == [50, 20]


@pytest.mark.parametrize("keep", [0, 10, 700])
def test_a_damaged_file_is_replaced(tmp_path, keep):
    system = read(merit_order(tmp_path))
    dispatch(system)
    path = cache_file(system)
    path.write_bytes(path.read_bytes()[:keep])
    assert list(dispatch(system).prices["A"]) == [20, 50]
    assert dispatch(system).solved.from_cache


def test_a_file_with_pickled_objects_is_not_loaded(tmp_path):
    np.savez(tmp_path / "objects.npz", facts=np.array({"flows": []}), prices=[], flows=[])
    assert load_solved(tmp_path / "objects.npz") is None


def test_an_unwritable_cache_is_no_failure(tmp_path):
    (tmp_path / "cache").write_text("a file, where the folder should be", encoding="utf-8")
    system = read(merit_order(tmp_path))
    first = dispatch(system)
    assert list(first.prices["A"]) == [20, 50]
    assert dispatch(system).solved is first.solved


def test_the_solvers_notes_survive(tmp_path, monkeypatch):
    from oemof_caes.solving import solve

    original = solve.solve_with

    def with_notes(*arguments):
        journal.warn("a caveat")
        journal.assume("a choice")
        return original(*arguments)

    monkeypatch.setattr(solve, "solve_with", with_notes)
    system = read(merit_order(tmp_path))
    for from_cache in (False, True):
        with journal.recording() as entries:
            assert dispatch(system).solved.from_cache == from_cache
        assert (entries.warnings, entries.assumptions) == (["a caveat"], ["a choice"])


def test_readers_never_see_half_a_file(tmp_path):
    system = read(merit_order(tmp_path))
    result, path = dispatch(system).solved, cache_file(system)

    def write_and_read(_):
        save_solved(path, result)
        return load_solved(path).cost

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, range(40))) == {result.cost}
    assert list(path.parent.iterdir()) == [path]

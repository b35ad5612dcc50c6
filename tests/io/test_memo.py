from oemof_caes import journal
from oemof_caes.io.memo import remembered, sharing


def test_a_value_and_its_notes_are_shared_within_one_sweep_only():
    reads = iter(range(10))

    def read():
        journal.assume("UTC")
        return next(reads)

    def case(sweep, key):
        with sharing(sweep), journal.recording() as entries:
            value = remembered(key, read)
        assert entries.assumptions == ["UTC"]
        return value

    assert [case("a", 1), case("a", 1), case("a", 2), case("b", 1)] == [0, 0, 1, 2]
    assert [remembered(1, read), remembered(1, read)] == [3, 4]

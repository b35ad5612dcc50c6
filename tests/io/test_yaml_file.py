import datetime as dt
from pathlib import Path

import numpy as np
import pytest

from oemof_caes.errors import InputError
from oemof_caes.io.yaml_file import dump_yaml, parse_value, read_yaml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(write, encoding):
    path = write("title: Süd €", "zone: NO", "size: 1e3", encoding=encoding)
    assert read_yaml(path) == {"title": "Süd €", "zone": "NO", "size": 1000}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["a: 1", "b: 2", "a: 3"], "line 3: the key 'a' appears twice"),
        (["a:", "\tb: 1"], "line 2.*spaces"),
        (["a: 1", "b: 2024-02-30"], "line 2: '2024-02-30'"),
        (['a: "C:\\data"'], "single quotes"),
        (["a: !!python/name:math.pi"], "plain values"),
        (["a: 1", "---", "a: 2"], "one document"),
        (["- 1"], "key: value"),
        (["# nothing"], "is empty"),
        (["a: 1", "b: \x07"], "line 2"),
        (["a: " + "[" * 5000], "nested deeper"),
        (["a: &a [*a]"], "contains itself"),
        (["a: " + "x" * 1_000_001], "limit of 1 MB"),
        (
            ["a0: &a0 [1]"] + [f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}1]" for i in range(1, 10)],
            "aliases included",
        ),
        (["a0: &a0 [1]"] + [f"a{i}: &a{i} [*a{i - 1}]" for i in range(1, 50)], "nested deeper"),
    ],
)
def test_refusals(write, lines, message):
    with pytest.raises(InputError, match=message):
        read_yaml(write(*lines))


def test_a_stray_byte_does_not_spoil_the_rest(write):
    assert read_yaml(write("a: äöüäö".encode() + b"\xe9")) == {"a": "äöüäöé"}


def test_merge_keys(write):
    assert read_yaml(write("a: &a {x: 1, y: 2}", "b: {<<: *a, y: 3}"))["b"] == {"x": 1, "y": 3}


def test_values_and_dumping():
    assert parse_value("2024-01-01") == dt.date(2024, 1, 1)
    data = {"z": (1, np.float64(2.5)), "file": Path("a/b.csv"), "text": "1.0"}
    again = parse_value(dump_yaml(data))
    assert list(again.items()) == [("z", [1, 2.5]), ("file", "a/b.csv"), ("text", "1.0")]

"""Tables that are labelled by `str(node)`, and also answer to a node or to its tuple label."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import TypeVar

import pandas as pd

T = TypeVar("T")


def node_index(index: pd.Index) -> pd.Index:
    """The same labels as Python objects. A node equals its text, but pandas' strings refuse it."""
    if isinstance(index, pd.MultiIndex):
        return index.set_levels([level.astype(object) for level in index.levels])
    return index.astype(object)


def _spelled(key: object, labels: Collection[object]) -> object:
    """A key with each label in it as text. pandas would take a tuple label for several levels."""
    if isinstance(key, list):
        return [_spelled(entry, labels) for entry in key]
    if isinstance(key, str | slice) or not isinstance(key, Hashable) or callable(key):
        return key
    if str(key) in labels:
        return str(key)
    if isinstance(key, tuple):
        return tuple(part if isinstance(part, slice) else str(part) for part in key)
    return key


class NodeFrame(pd.DataFrame):
    """A DataFrame whose `[]` and `in` take labels of any kind."""

    @property
    def _constructor(self) -> type[NodeFrame]:
        return NodeFrame

    def __getitem__(self, key: object) -> pd.DataFrame | pd.Series:
        return super().__getitem__(_spelled(key, self.columns.get_level_values(0)))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(_spelled(key, self.columns.get_level_values(0)))


class NodeSeries(pd.Series):
    """A Series whose `[]` and `in` take labels of any kind."""

    @property
    def _constructor(self) -> type[NodeSeries]:
        return NodeSeries

    def __getitem__(self, key: object) -> pd.Series | float:
        return super().__getitem__(_spelled(key, self.index.get_level_values(0)))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(_spelled(key, self.index.get_level_values(0)))


class NodeDict(dict[Hashable, T]):
    """A dict whose `[]`, `in` and `get` take labels of any kind."""

    def __getitem__(self, key: Hashable) -> T:
        return super().__getitem__(self._key(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._key(key))

    def get(self, key: Hashable, default: object = None) -> object:  # type: ignore[override]
        return super().get(self._key(key), default)

    def _key(self, key: object) -> Hashable:
        return _spelled(key, self.keys())

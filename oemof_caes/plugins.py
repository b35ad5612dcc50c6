"""What other packages add through entry points. A scenario names an entry, never code."""

from collections.abc import Collection
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Literal, TypeVar, get_args

from oemof_caes.errors import InputError

Group = Literal["components", "technologies", "readers", "studies"]
T = TypeVar("T")


@cache
def _entries(group: Group) -> tuple[EntryPoint, ...]:
    return tuple(entry_points(group=f"oemof_caes.{group}"))


def names(group: Group, ours: Collection[str] = ()) -> list[str]:
    """The registered names, without importing their code. None can replace one of `ours`."""
    return sorted({entry.name for entry in _entries(group)}.difference(ours))


def package(group: Group, name: str) -> str:
    """The package that registers a name."""
    return " and ".join(sorted(e.dist.name for e in _entries(group) if e.name == name and e.dist))


def versions() -> dict[str, str]:
    """Of every package that registers anything, since each may shape a result."""
    entries = [entry for group in get_args(Group) for entry in _entries(group)]
    return dict(sorted((e.dist.name, e.dist.version) for e in entries if e.dist))


def load(group: Group, name: str, kind: type[T]) -> T:
    """The object of type `kind` that is registered under one of `names(group)`."""
    entries = [entry for entry in _entries(group) if entry.name == name]
    where = f"The entry '{name}' in oemof_caes.{group}, from {package(group, name)},"
    if len({entry.value for entry in entries}) > 1:
        raise InputError(f"{where} is registered twice. Uninstall one of the packages.")
    try:
        found = entries[0].load()
    except Exception as error:  # another package's code may raise anything
        raise InputError(
            f"{where} cannot be loaded ({error}). Update or uninstall that package."
        ) from error
    if not isinstance(found, kind):
        raise InputError(f"{where} must be a {kind.__name__}, not a {type(found).__name__}.")
    return found

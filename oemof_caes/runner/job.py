"""A scenario as plain data: opened from a file or a name, changed by overrides, validated."""

import copy
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from oemof_caes.bundled import bundled_files
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.yaml_file import read_yaml
from oemof_caes.schema import validate
from oemof_caes.studies.contract import Scenario, Study
from oemof_caes.studies.registry import KINDS, find_study

FORMAT = 1
# When the format changes, the function under N turns a scenario of format N into one of N + 1.
_MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}

Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Job:
    """All that a process needs to run one scenario."""

    data: dict[str, Any]
    where: str
    """Names the scenario in messages."""
    folder: Path
    """Where relative paths start."""
    files: dict[str, Path] = field(default_factory=dict)
    """Input files by the path written for them. Validation adds those it finds."""

    def changed(self, overrides: Mapping[str, Any]) -> "Job":
        """A copy with other values under some dotted keys."""
        data = copy.deepcopy(self.data)
        for key, value in overrides.items():
            _assign(data, key, copy.deepcopy(value))
        return replace(self, data=data, files=dict(self.files))

    def study(self) -> Study[Any]:
        if self.data.get("study") is None:
            raise InputError(f"{self.where}:\n  study: this key is required. {suggest('', KINDS)}")
        try:
            return find_study(self.data["study"])
        except InputError as error:
            raise InputError(f"{self.where}:\n  {error}") from None

    def scenario(self) -> Scenario:
        """The validated scenario, without any `sweep` block."""
        data = {key: value for key, value in self.data.items() if key != "sweep"}
        return validate(self.study().schema, data, self.where, self.folder, self.files)


def open_job(source: Source, overrides: Mapping[str, Any] | None = None, typed: Any = None) -> Job:
    """Read a scenario.

    Paths in `overrides`, and in other `typed` values, are first looked for in the current folder.
    """
    if isinstance(source, Mapping):
        job = Job(dict(source), "scenario", Path.cwd())
    else:
        path = find_scenario(source)
        job = Job(read_yaml(path), str(source), path.resolve().parent)
        if not Path(source).expanduser().is_file():
            # A bundled scenario may name files that only the user has.
            for text, found in _files_here(job.data).items():
                if not (job.folder / text).exists():
                    job.files[text] = found
    job = replace(job, data=_current_format(job.data, job.where)).changed(overrides or {})
    job.files.update(_files_here([overrides, typed]))
    return job


def find_scenario(name: str | os.PathLike[str]) -> Path:
    """A scenario file, or else the bundled scenario of that name."""
    path = Path(name).expanduser()
    bundled = bundled_files("scenarios")
    if os.path.isfile(path):  # noqa: PTH113 (unlike pathlib, it takes an overlong name)
        if path.suffix.lower() in (".csv", ".xlsx", ".parquet"):
            raise InputError(
                f"{name} is a table, and a scenario is a YAML file. "
                f"To value a plant on these prices, use: oemof-caes value {name}"
            )
        return path
    if str(name) in bundled:
        return bundled[str(name)]
    if os.path.isdir(path):  # noqa: PTH112
        inside = [str(file) for file in sorted(path.glob("*.y*ml"))]
        raise InputError(f"{name} is a folder. {suggest('', inside) if inside else 'Name a file.'}")
    nearby = [str(file) for file in sorted(path.parent.glob("*.y*ml"))]
    raise InputError(
        f"There is no file or bundled scenario '{name}'. {suggest(str(name), [*nearby, *bundled])}"
    )


def _current_format(data: dict[str, Any], where: str) -> dict[str, Any]:
    version = data.get("format", 1)
    if isinstance(version, str) and version.isdecimal():
        version = int(version)
    if type(version) is not int or version < 1:
        raise InputError(f"{where}:\n  format: expected {FORMAT}, not {version!r}")
    if version > FORMAT:
        raise InputError(
            f"{where} is written in format {version}, and this version of oemof_caes reads "
            f"up to format {FORMAT}. Update oemof_caes."
        )
    for step in range(version, FORMAT):
        data = _MIGRATIONS[step](data)
    return {"format": FORMAT} | data | {"format": FORMAT}


def _assign(data: dict[str, Any], key: str, value: Any) -> None:
    """Set `a.b.0.c`, making missing blocks on the way. Numbers count list items from 0."""
    parts = key.split(".")
    if not all(parts):
        raise InputError(f"'{key}' is not a key. Write it like plant.duration.")
    block: Any = data
    for depth, part in enumerate(parts):
        parent = ".".join(parts[:depth])
        index: Any = part
        if isinstance(block, list):
            if not part.isdecimal() or int(part) >= len(block):
                raise InputError(
                    f"Cannot set {key}: {parent} is a list of {len(block)} items, counted from 0."
                )
            index = int(part)
        elif isinstance(block, dict):
            index = next((known for known in block if str(known) == part), part)
            block.setdefault(index, None)
        else:
            raise InputError(
                f"Cannot set {key}: {parent} is the value {block!r}, not a block of keys. "
                f"Set {parent} as a whole."
            )
        if depth == len(parts) - 1:
            block[index] = value
        else:
            # Copied, because a YAML alias lets several places share one block.
            block[index] = {} if block[index] is None else copy.copy(block[index])
            block = block[index]


def _files_here(data: Any) -> dict[str, Path]:
    """The texts in `data` that name a file in the current folder."""
    return {
        str(Path(text)): Path(text).resolve()
        for text in texts_in(data)
        if os.path.isfile(text)  # noqa: PTH113
    }


def texts_in(data: Any) -> Iterator[str]:
    if isinstance(data, str | os.PathLike):
        yield str(data)
    elif isinstance(data, Mapping | list | tuple):
        for item in data.values() if isinstance(data, Mapping) else data:
            yield from texts_in(item)

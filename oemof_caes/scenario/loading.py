"""A scenario as plain data: opened from a file or a name, changed by overrides, validated."""

import copy
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Self

from oemof_caes.bundled import bundled_files
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.advice import place_blocks
from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.yaml_file import read_yaml
from oemof_caes.scenario import released
from oemof_caes.schema import S, SchemaError, validate

FORMAT = 1
Source = str | os.PathLike[str] | Mapping[str, object]


@dataclass(frozen=True)
class ScenarioData:
    """A scenario as it was written, and where its files lie."""

    data: dict[str, Any]
    where: str
    """Names the scenario in messages."""
    folder: Path
    """Where relative paths start."""
    files: dict[str, Path] = field(default_factory=dict)
    """Input files by the path written for them. Validation adds those it finds."""
    bundled: bool = False
    """Programs know a bundled scenario by its released keys, however its file spells them now."""

    @classmethod
    def open(
        cls, source: Source, overrides: Mapping[str, object] | None = None, typed: object = None
    ) -> Self:
        """Read a scenario. Paths in `overrides` and `typed` may start in the current folder."""
        if isinstance(source, Mapping):
            opened = cls(dict(source), "scenario", Path.cwd())
        else:
            path = find_scenario(source)
            ours = path.resolve() in bundled_files("scenarios").values()
            opened = cls(read_yaml(path), str(source), path.resolve().parent, bundled=ours)
            if not Path(source).expanduser().is_file():
                # A bundled scenario may name files that only the user has.
                for text, found in _files_here(opened.data).items():
                    if not (opened.folder / text).exists():
                        opened.files[text] = found
        _check_format(opened.data.get("format", 1), opened.where)
        current = {"format": FORMAT} | opened.data | {"format": FORMAT}
        opened = replace(opened, data=current).changed(overrides or {})
        opened.files.update(_files_here([overrides, typed]))
        return opened

    def changed(self, overrides: Mapping[str, object]) -> Self:
        """A copy with other values under some dotted keys, in any spelling."""
        data = copy.deepcopy(self.data)
        for key, value in overrides.items():
            data = dict(released.cleared_for(data, key, value))
            _assign(data, key, copy.deepcopy(value))
        return replace(self, data=data, files=dict(self.files))

    def todays_key(self, key: str) -> str:
        """The one spelling of a dotted key, by which two of them can be compared."""
        return released.todays_key(self.data, key)

    def validated(self, schema: type[S]) -> S:
        """The scenario without any `sweep` block. Errors name the keys as they were written."""
        data = {key: value for key, value in self.data.items() if key != "sweep"}
        if doubled := released.doubled(data):
            texts = {old: f"{new} says the same. Keep that one" for old, new in doubled.items()}
            raise SchemaError.at(self.where, texts)
        try:
            today = released.in_todays_spelling(data)
            scenario = validate(schema, today, self.where, self.folder, self.files)
        except SchemaError as error:
            spelt = partial(released.written_key, data)
            raise SchemaError.of(self.where, error.problems, spelt) from None
        place_blocks(scenario)
        return scenario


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


def _check_format(version: object, where: str) -> None:
    if isinstance(version, str) and version.isdecimal():
        version = int(version)
    if type(version) is not int or version < 1:
        raise InputError(f"{where}:\n  format: expected {FORMAT}, not {version!r}")
    if version > FORMAT:
        raise InputError(
            f"{where} is written in format {version}, and this version of oemof_caes reads "
            f"up to format {FORMAT}. Update oemof_caes."
        )


def _assign(data: dict[str, object], key: str, value: object) -> None:
    """Set `a.b.0.c`, making missing blocks on the way. Numbers count list items from 0."""
    parts = key.split(".")
    if not all(parts):
        raise InputError(f"'{key}' is not a key. Write it like plant.duration.")
    block: object = data
    for depth, part in enumerate(parts):
        parent = ".".join(parts[:depth])
        index: Any = part  # a key, or the place in a list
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
            if isinstance(block[index], str) and parts[depth + 1] in SeriesOptions.model_fields:
                block[index] = {"file": block[index]}  # what a bare path stands for
            # Copied, because a YAML alias lets several places share one block.
            block[index] = {} if block[index] is None else copy.copy(block[index])
            block = block[index]


def _files_here(data: object) -> dict[str, Path]:
    """The texts in `data` that name a file in the current folder."""
    return {
        str(Path(text)): Path(text).resolve()
        for text in texts_in(data)
        if os.path.isfile(text)  # noqa: PTH113
    }


def texts_in(data: object) -> Iterator[str]:
    if isinstance(data, str | os.PathLike):
        yield str(data)
    elif isinstance(data, Mapping | list | tuple):
        for item in data.values() if isinstance(data, Mapping) else data:
            yield from texts_in(item)

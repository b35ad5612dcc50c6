"""The base of every validated input, and the wording of what is wrong with one."""

from pydantic_core import ErrorDetails
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Literal, TypeGuard, TypeVar, Union, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
)

from oemof_caes.errors import InputError, suggest


class Schema(BaseModel):
    """Frozen settings that reject unknown keys. Field docstrings feed the scenario reference."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
        defer_build=True,
    )


def _existing_file(path: Path, info: ValidationInfo) -> Path:
    context = info.context or {}
    files = context.get("files", {})
    found = files.get(str(path)) or (context.get("folder", Path()) / path.expanduser()).resolve()
    if found.is_dir():
        raise ValueError(f"{found} is a folder; name a file")
    if not found.is_file():
        near = get_close_matches(found.name, [p.name for p in found.parent.glob("*")], 1, 0.8)
        hint = f"Did you mean '{near[0]}'?" if near else "Paths are relative to the scenario file"
        raise ValueError(f"there is no file {found}. {hint}")
    files[str(path)] = found
    return found


def _fits_result_keys(name: str) -> str:
    if not (name.isidentifier() and name.isascii()):
        raise ValueError(
            f"'{name}' cannot be a name here, because it becomes part of result keys. "
            "Use letters, digits and underscores"
        )
    return name


KeyName = Annotated[str, AfterValidator(_fits_result_keys)]
InputFile = Annotated[Path, AfterValidator(_existing_file)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Efficiency = Annotated[float, Field(gt=0, le=1)]

S = TypeVar("S", bound=Schema)
_Line = tuple[str, str]  # a dotted key, and what is wrong with its value


class InvalidKeysError(InputError):
    """Problems by dotted key. Raised in a validator, they are listed under the key being read."""

    def __init__(self, where: str, problems: Sequence[_Line]) -> None:
        super().__init__(where, problems)
        self.where, self.problems = where, problems

    def __str__(self) -> str:
        lines = [f"{key}: {text}" if key else text for key, text in self.problems]
        if len(lines) > _MOST_PROBLEMS:
            lines[_MOST_PROBLEMS:] = [f"and {len(lines) - _MOST_PROBLEMS} more problems"]
        return "\n  ".join([f"{self.where}:", *lines] if self.where else lines)


def validate(
    schema: type[S],
    data: Mapping[str, object],
    where: str,
    folder: Path | None = None,
    files: dict[str, Path] | None = None,
) -> S:
    """Build `schema` from `data`, or raise one error that lists every problem.

    `where` names the source in the message; relative file paths start from `folder`. `files` maps
    paths as they are written to where they lie: known ones are used, and the others are added.
    """
    context = {"folder": folder or Path(), "files": {} if files is None else files}
    try:
        model = schema.model_validate(data, context=context)
    except ValidationError as error:
        lines = _explain([_locate(schema, problem) for problem in error.errors()])
    else:
        lines = list(_booleans_as_numbers(data, model))
        if not lines:
            return model
    raise InvalidKeysError(where, lines)


_MOST_PROBLEMS = 20
_EXPECTED = {
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "path": "a file name",
    "list": "a list",
    "tuple": "a list",
    "set": "a list",
    "frozen": "a list",
    "dict": "a block of keys",
    "mapping": "a block of keys",
    "model": "a block of keys",
    "date": "a date such as 2024-01-31",
    "datetime": "a time such as 2024-01-31 18:00",
}
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


@dataclass(frozen=True)
class _Problem:
    error: ErrorDetails
    keys: tuple[str, ...]
    """The place as the user wrote it."""
    branches: tuple[tuple[int, str], ...]
    """For each union on the way: how many keys lead to it, and which member was tried."""
    known: tuple[str, ...]
    """The keys that are allowed beside the last one."""

    @property
    def expected(self) -> str | None:
        """What should have been given, if the value is of the wrong sort altogether."""
        kind = self.error["type"]
        if kind in ("literal_error", "enum"):
            return self.error["ctx"]["expected"]
        if kind.endswith(("_type", "_parsing")) or kind == "int_from_float":
            return _EXPECTED.get(kind.partition("_")[0])
        return None


def _members(annotation: object) -> list[object]:
    """The alternatives of a type, without None and without annotations."""
    if get_origin(annotation) is Annotated:
        return _members(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [member for part in get_args(annotation) for member in _members(part)]
    return [] if annotation is NoneType else [annotation]


def _is_model(annotation: object) -> TypeGuard[type[BaseModel]]:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _fields(model: type[BaseModel]) -> dict[str, object]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _locate(schema: type[Schema], error: ErrorDetails) -> _Problem:
    """Follow pydantic's location through the schema, to tell keys from the members of unions."""
    keys: list[str] = []
    branches: list[tuple[int, str]] = []
    known: list[str] = []
    types: list[object] = [schema]
    at_union = False
    for part in map(str, error["loc"]):
        if at_union:
            branches.append((len(keys), part))
            named = [t for t in types if _is_model(t) and t.__name__ in re.split(r"\W", part)]
            types, at_union = named or types, False
        elif part != "[key]":
            keys.append(part)
            models = [_fields(t) for t in types if _is_model(t)]
            known = [name for fields in models for name in fields]
            inner = [fields[part] for fields in models if part in fields] or [
                [a for a in get_args(t) if a is not ...][-1]
                for t in types
                if get_args(t) and get_origin(t) is not Literal
            ]
            types = _members(inner[0]) if inner else []
            at_union = len(types) > 1
    return _Problem(error, tuple(keys), tuple(branches), tuple(dict.fromkeys(known)))


def _explain(problems: list[_Problem], depth: int = 0) -> list[_Line]:
    """One line a problem. Of a union, only the member that the user evidently meant is shown."""
    lines: list[_Line] = []
    unions: dict[tuple[str, ...], dict[str, list[_Problem]]] = {}
    misspelt = {
        (*p.keys[:-1], *get_close_matches(p.keys[-1], p.known, 1))
        for p in problems
        if p.error["type"] == "extra_forbidden"
    }
    for problem in problems:
        if len(problem.branches) > depth:
            length, member = problem.branches[depth]
            unions.setdefault(problem.keys[:length], {}).setdefault(member, []).append(problem)
        elif isinstance(inner := problem.error.get("ctx", {}).get("error"), InvalidKeysError):
            lines += [_line((*problem.keys, key), text) for key, text in inner.problems]
        elif not (problem.error["type"] == "missing" and problem.keys in misspelt):
            lines.append(_line(problem.keys, _sentence(problem)))
    for keys, members in unions.items():
        meant = [m for m in members.values() if not (m[0].keys == keys and m[0].expected)]
        if meant:
            lines += _explain(min(meant, key=_distance), depth + 1)
        else:
            firsts = [member[0] for member in members.values()]
            expected = " or ".join(dict.fromkeys(str(first.expected) for first in firsts))
            lines.append(_line(keys, f"expected {expected}, not {_given(firsts[0])}"))
    return list(dict.fromkeys(lines))


def _distance(problems: list[_Problem]) -> tuple[int, int]:
    return sum(p.error["type"] == "extra_forbidden" for p in problems), len(problems)


def _line(keys: Sequence[str], text: str) -> _Line:
    return ".".join(filter(None, keys)), text


def _given(problem: _Problem) -> str:
    value = problem.error["input"]
    if value is None or isinstance(value, bool):
        return "an empty value" if value is None else str(value).lower()
    if isinstance(value, Mapping | list):
        return "a list" if isinstance(value, list) else "a block of keys"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _sentence(problem: _Problem) -> str:
    kind, value = problem.error["type"], problem.error["input"]
    context = problem.error.get("ctx", {})
    message = problem.error["msg"].removeprefix("Value error, ")
    if kind == "extra_forbidden":
        return f"unknown key. {suggest(problem.keys[-1], problem.known)}"
    if kind == "missing":
        return "this key is required"
    if problem.expected:
        hint = ""
        if isinstance(value, str) and kind == "literal_error":
            near = get_close_matches(value, re.findall(r"'([^']*)'", problem.expected), 1)
            hint = f". Did you mean '{near[0]}'?" if near else ""
        elif kind == "float_parsing" and re.match(r"-?\d", str(value)):
            hint = ". Write numbers with a decimal point and no unit, and shares as fractions"
        return f"expected {problem.expected}, not {_given(problem)}{hint}"
    for bound, words in _BOUNDS.items():
        if isinstance(limit := context.get(bound), int | float):
            share = limit == 1 and bound[0] == "l" and isinstance(value, int | float) and value > 1
            hint = ". Shares are fractions: 0.05 is 5 %" if share else ""
            return f"must be {words} {limit:g}, not {_given(problem)}{hint}"
    if message.startswith("Input should"):
        return f"must{message.removeprefix('Input should')}, not {_given(problem)}"
    return message


def _booleans_as_numbers(given: object, built: object, keys: Sequence[str] = ()) -> Iterator[_Line]:
    """Pydantic takes `true` for 1, which in a scenario is always a slip."""
    if isinstance(given, bool) and isinstance(built, int | float) and not isinstance(built, bool):
        yield _line(keys, f"expected a number, not {str(given).lower()}")
    elif isinstance(given, Mapping) and isinstance(built, Mapping | BaseModel):
        values = dict(built)
        for key, value in given.items():
            yield from _booleans_as_numbers(value, values.get(key), (*keys, str(key)))
    elif isinstance(given, list | tuple) and isinstance(built, list | tuple):
        for place, pair in enumerate(zip(given, built, strict=False)):
            yield from _booleans_as_numbers(pair[0], pair[1], (*keys, str(place)))

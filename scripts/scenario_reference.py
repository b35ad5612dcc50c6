"""Write docs/scenario-reference.md from the schemas: python scripts/scenario_reference.py"""

import inspect
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from oemof_caes.runner.sweep.schema import Sweep
from oemof_caes.scenario.released import DEFAULTS
from oemof_caes.studies.contract import Scenario
from oemof_caes.studies.registry import KINDS, find_study

PAGE = Path(__file__).resolve().parents[1] / "docs" / "scenario-reference.md"
INTRODUCTION = """\
<!-- Written by scripts/scenario_reference.py from the schemas' docstrings. Edit those. -->
# Scenario reference

Units are MW, MWh, EUR, hours and t CO2; shares are fractions. Paths are relative to the scenario
file. An unknown key is an error. A block that several studies use is described once, where it first
appears. The values of a plant's sheet are in [Technologies](technologies.md).
"""
WORDS = {
    float: "number",
    int: "integer",
    bool: "true or false",
    str: "text",
    Path: "file",
    date: "date",
    datetime: "time",
}
BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


class Reference:
    """Gives each block one section, in the part of the page where it is first met."""

    def __init__(self, uses: Mapping[type, Mapping[str, None]]) -> None:
        self.known_uses = uses
        self.uses: dict[type, dict[str, None]] = {}  # the keys under which each block occurs
        self.titles: dict[type, str] = {}
        self.pending: list[type[BaseModel]] = []
        self.kind = ""

    def page(self) -> str:
        sweep = FieldInfo(annotation=Sweep, default=None, description="Cases to run and compare.")
        common = Scenario.model_fields | {"sweep": sweep}
        parts = [INTRODUCTION, *self.part("Every scenario", "", common)]
        for kind, purpose in KINDS.items():
            self.kind = kind
            fields = find_study(self.kind).schema.model_fields
            own = {name: field for name, field in fields.items() if name not in common}
            parts += self.part(f"study: {self.kind}", f"{purpose}. {own_defaults(kind)}", own)
        return "\n\n".join(part.strip() for part in parts if part) + "\n"

    def part(self, heading: str, text: str, fields: Mapping[str, FieldInfo]) -> list[str]:
        parts = [f"## {heading}", text, self.table(fields, "")]
        while self.pending:
            model = self.pending.pop(0)
            uses = [f"`{key}`" for key in self.known_uses.get(model, ())]
            keys = ", ".join(uses[:4]) + (" and others" if uses[4:] else "")
            table = self.table(model.model_fields, next(iter(self.uses[model])))
            parts += [f"### {self.titles[model]}", f"{purpose_of(model)} Under {keys}.", table]
        return parts

    def table(self, fields: Mapping[str, FieldInfo], path: str) -> str:
        rows = [["Key", "Value", "Default", "Meaning"], ["---"] * 4]
        for name, field in fields.items():
            key = field.alias or name
            value = self.words(field.annotation, f"{path}.{key}" if path else key, field.metadata)
            block = purpose_of(field.annotation) if field.annotation in self.titles else ""
            meaning = " ".join((field.description or block).split()).replace("|", "\\|")
            rows.append([f"`{key}`", value, default(field), meaning])
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def words(self, annotation: Any, path: str, metadata: Sequence[Any] = ()) -> str:
        origin, inner = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            return self.words(inner[0], path, [*inner[1:], *metadata])
        if origin in (Union, UnionType):
            members = [self.words(m, path, metadata) for m in inner if m is not NoneType]
            return " or ".join(dict.fromkeys(members))
        if origin is Literal:
            return ", ".join(f"`{value}`" for value in inner)
        if origin in (dict, Mapping):
            return f"{{name: {self.words(inner[1], f'{path}.NAME')}}}"
        if origin and inner:
            return f"list of {self.words(inner[0], f'{path}.N')}"
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return self.link(annotation, path)
        if annotation in (int, float):
            return " ".join([WORDS[annotation], ", ".join(bounds(metadata))]).strip()
        return WORDS.get(annotation, "value")

    def link(self, model: type[BaseModel], path: str) -> str:
        if model not in self.titles:
            title = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", model.__name__).strip("_").capitalize()
            self.titles[model] = (
                f"{title} ({self.kind})" if title in self.titles.values() else title
            )
            self.pending.append(model)
        self.uses.setdefault(model, {})[path] = None
        anchor = re.sub(r"[^\w -]", "", self.titles[model].lower()).replace(" ", "-")
        return f"[{self.titles[model]}](#{anchor})"


def purpose_of(model: type) -> str:
    return " ".join(inspect.cleandoc(model.__doc__ or "").split("\n\n")[0].split())


def own_defaults(kind: str) -> str:
    pairs = DEFAULTS.get(kind, {}).items()
    listed = ", ".join(f"`{key.replace('*', 'NAME')}: {json.dumps(v)}`" for key, v in pairs)
    return listed and f"In place of its blocks' defaults, this study has {listed}."


def bounds(metadata: Sequence[Any]) -> Iterator[str]:
    for item in metadata:
        yield from bounds(getattr(item, "metadata", ()))
        for name, sign in BOUNDS.items():
            if (limit := getattr(item, name, None)) is not None:
                yield f"{sign} {limit:g}"


def default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    value = to_jsonable_python(value)
    if value is None or value in ({}, []):
        return ""
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    return f"`{value if isinstance(value, str) else json.dumps(value)}`"


def page() -> str:
    survey = Reference({})
    survey.page()  # a first pass finds where each block is used
    return Reference(survey.uses).page()


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")

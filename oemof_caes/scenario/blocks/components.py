"""The `components:` block of a scenario: nodes that other packages have registered."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import PurePath
from typing import Annotated, Self

import pandas as pd
from oemof import solph
from oemof.network import Node
from pydantic import AfterValidator, ConfigDict, Field, ValidationInfo, model_validator

from oemof_caes import plugins
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.series.source import SeriesSource, values_on
from oemof_caes.schema import Schema, SchemaError, validate

_TABLES = (".csv", ".xlsx", ".parquet")
_NUMBERS = (float, int, "float", "int")  # as annotations, evaluated or not


def _series_or_value(value: object, info: ValidationInfo) -> object:
    if isinstance(value, str | PurePath) and str(value).lower().endswith(_TABLES):
        value = {"file": value}
    if isinstance(value, Mapping) and {"file", "url"} & set(value):
        return validate(SeriesSource, value, "", **(info.context or {}))
    return value


class ComponentChoice(Schema):
    """A registered component. Every further key is one of its arguments: a value or a series."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Annotated[object, AfterValidator(_series_or_value)]] = Field(
        init=False
    )

    type: str
    """The name under which an installed package has registered it."""

    @model_validator(mode="after")
    def _fits_its_class(self) -> Self:
        _, *parameters = inspect.signature(_registered(self.type)).parameters.values()
        named = {p.name: p for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
        takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters)
        named.pop("bus", None)
        given = self.__pydantic_extra__
        required = [key for key, p in named.items() if p.default is p.empty]
        problems = {key: "this key is required" for key in required if key not in given}
        for key, value in given.items():
            if key not in named and (key == "bus" or not takes_any):
                problems[key] = f"unknown key. {suggest(key, named)}"
            elif key in named and named[key].annotation in _NUMBERS and not _is_number(value):
                problems[key] = "expected a number"
        if problems:
            raise SchemaError.at(self.type, problems)
        return self

    def read(self, name: str, boundaries: pd.DatetimeIndex) -> "SiteComponent":
        """With each series as its mean in every step."""
        arguments = {
            key: values_on(value, boundaries, f"components.{name}.{key}")
            if isinstance(value, SeriesSource | pd.Series)
            else value
            for key, value in self.__pydantic_extra__.items()
        }
        return SiteComponent(name, self.type, arguments)


@dataclass(frozen=True, eq=False)
class SiteComponent:
    """A component with its series read. Unlike a solph node, it can go to a worker."""

    name: str
    type: str
    arguments: Mapping[str, object]

    def node(self, bus: solph.Bus) -> Node:
        return _registered(self.type)(self.name, bus=bus, **self.arguments)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put down to the scenario's arguments what goes wrong while the node is built."""
        try:
            yield
        except Exception as error:  # another package's code may raise anything
            raise InputError(
                f"components.{self.name}: '{self.type}' fails with these arguments: {error}"
            ) from error


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _registered(name: str) -> Callable[..., Node]:
    if name not in (names := plugins.names("components")):
        hint = suggest(name, names) if names else "Install the package that provides it."
        raise SchemaError.at(name, {"type": f"no component '{name}' is registered. {hint}"})
    if not issubclass(found := plugins.load("components", name, type), Node):
        raise InputError(f"The component '{name}' is no solph node. Update its package.")
    return found

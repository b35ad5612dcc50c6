"""The `sweep` block, which any scenario may carry."""

from typing import Annotated

from pydantic import Field, model_validator

from oemof_caes.schema import Schema

Variants = Annotated[dict[str, dict[str, object] | None], Field(min_length=1)]
Axis = list[object] | Variants


class Published(Schema):
    """Reference values for some of the cases."""

    where: dict[str, object] = Field(default_factory=dict)
    """The value that each named axis must have."""
    values: dict[str, float]
    """The published numbers by dotted summary key, in the summary's units."""


class Sweep(Schema):
    """The cases to run: every combination of the axes."""

    cases: Variants | None = None
    """Named cases, each with its values by dotted scenario key. They form the axis `case`."""
    grid: dict[str, Annotated[list[object], Field(min_length=1)] | Variants] = Field(
        default_factory=dict
    )
    """Axes: a dotted scenario key with a list of values, or any name with named cases."""
    columns: list[str] | None = None
    """The dotted summary keys to show and draw. By default, the main results of the study."""
    published: list[Published] = Field(default_factory=list)
    """Reference values, which the table sets beside ours."""
    source: str | None = None
    """Where the published values come from."""
    keep: bool = False
    """Save a full results folder for every case, not only its summary."""

    @model_validator(mode="after")
    def _has_axes(self) -> "Sweep":
        if not self.cases and not self.grid:
            raise ValueError("give `grid`, `cases` or both")
        if taken := {"case", "status", "error", "folder"} & set(self.grid):
            raise ValueError(f"an axis of the grid cannot be called '{taken.pop()}'")
        return self

    @property
    def axes(self) -> dict[str, Axis]:
        return ({"case": self.cases} if self.cases else {}) | self.grid


class SweepBlock(Schema):
    """The key that turns any scenario into a sweep."""

    sweep: Sweep
    """The cases to run."""

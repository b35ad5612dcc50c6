"""The scenario of `study: screening`."""

from pathlib import Path
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field, model_validator

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.tables.table import read_table
from oemof_caes.schema import InputFile, NonNegative, Schema, Share
from oemof_caes.studies.contract import Scenario

MOST_OPTIONS = 10_000
_NO_OPTIONS = {"total", "sum", "mean", "average", "weight", "weights", "summe", "gesamt", "gewicht"}


class Stability(Schema):
    """How the weights are varied to test the ranking."""

    spread: Share = 0.5
    """Each weight is drawn evenly within this share above and below its value."""
    samples: Annotated[int, Field(ge=1, le=100_000)] = 10_000
    """How many sets of weights are drawn."""


class Screening(Scenario):
    """Options ranked by the weighted sum of their scores."""

    study: Literal["screening"]
    """The kind of study."""
    weights: Annotated[dict[str, NonNegative], Field(min_length=1, max_length=200)]
    """The weight of each criterion. They need not add up to 1."""
    scores: dict[str, list[float] | dict[str, float]] | None = None
    """Each option's scores, by criterion or in the order of `weights`. Higher is better."""
    file: InputFile | None = None
    """In place of `scores`: a table with the options in its first column, and one per criterion."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark of `file`, where its numbers leave that open."""
    stability: Stability = Stability()
    seed: int = Field(0, ge=0)
    """Seeds the draws of the weights."""

    @model_validator(mode="after")
    def _complete(self) -> "Screening":
        if (self.scores is None) == (self.file is None):
            raise ValueError("give either `scores` or `file`")
        if not any(self.weights.values()):
            raise ValueError("weights: at least one must be more than 0")
        problems = [
            f"scores.{option}: {problem}"
            for option, scores in (self.scores or {}).items()
            if (problem := self._mismatch(scores))
        ]
        if problems:
            raise ValueError("\n  ".join(problems[:10]))
        return self

    def _mismatch(self, scores: list[float] | dict[str, float]) -> str | None:
        if isinstance(scores, list):
            fits = len(scores) == len(self.weights)
            return None if fits else f"{len(scores)} scores for {len(self.weights)} weights"
        if unknown := [name for name in scores if name not in self.weights]:
            return f"'{unknown[0]}' has no weight. {suggest(unknown[0], self.weights)}"
        missing = [name for name in self.weights if name not in scores]
        return f"no score for {', '.join(missing)}" if missing else None

    def score_table(self) -> pd.DataFrame:
        """One row an option, one column a criterion."""
        if self.file is None:
            rows = {
                option: scores if isinstance(scores, list) else [scores[c] for c in self.weights]
                for option, scores in (self.scores or {}).items()
            }
            scores = pd.DataFrame(rows.values(), index=list(rows), columns=list(self.weights))
        else:
            scores = self._read(self.file)
        if not 2 <= len(scores) <= MOST_OPTIONS:
            raise InputError(
                f"A screening compares 2 to {MOST_OPTIONS:,} options, and this has {len(scores)}."
            )
        return scores.astype(float).rename_axis("option")

    def _read(self, file: Path) -> pd.DataFrame:
        table = read_table(file, expect=list(self.weights), decimal=self.decimal)
        criteria = {table.position(name) for name in self.weights}
        others = [place for place in range(len(table.columns)) if place not in criteria]
        if not others:
            raise InputError(f"{file} needs a first column that names the options.")
        names = table.text(others[0])
        if extra := [name for name in names if name.lower() in _NO_OPTIONS]:
            journal.assume(f"These rows are not options and are left out: {', '.join(extra)}.")
            table = table.take([row for row, name in enumerate(names) if name not in extra])
        columns = {name: table.numbers(name, required=True) for name in self.weights}
        scores = pd.DataFrame(columns, index=list(table.text(others[0])))
        for row, bad in enumerate(scores.index.duplicated() | (scores.index == "")):
            if bad:
                raise InputError(f"{table.where(row, others[0])}: each option needs its own name.")
        if unused := [table.columns[place] for place in others[1:]]:
            journal.assume(f"Columns without a weight are left out: {', '.join(unused)}.")
        return scores

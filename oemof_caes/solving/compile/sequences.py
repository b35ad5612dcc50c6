"""solph's sequences as numbers for the steps that are formulated."""

from __future__ import annotations

import math

import numpy as np

from oemof_caes.algebra.expression import Floats, Numbers
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.errors import InputError


def unwrapped(sequence: object) -> Floats:
    """The numbers of a solph sequence, which wraps a constant; that gets no dimension."""
    return np.asarray(getattr(sequence, "value", sequence), dtype=float)


def per_step(problem: Formulation, sequence: object, name: str, limit: bool = False) -> Numbers:
    """A sequence in the steps formulated; a constant stays one number. A limit may be infinite."""
    values = unwrapped(sequence)
    if not values.ndim and (math.isfinite(values) or limit):
        return float(values)
    values = values[: len(problem.steps)] if values.ndim else values
    if limit and len(values) == len(problem.steps):
        return values[problem.span]
    return problem.steps.series(values, name)[problem.span]


def at_boundaries(problem: Formulation, sequence: object, name: str) -> Floats:
    """A sequence at the start of the first step formulated, and at the end of each."""
    if not (values := unwrapped(sequence)).ndim:
        return np.full(problem.length + 1, values)
    if len(values) <= len(problem.steps) or np.isnan(values[: len(problem.steps) + 1]).any():
        raise InputError(
            f"{name} needs {len(problem.steps) + 1} finite values: one for the start of the "
            "horizon, and one for the end of each step."
        )
    return values[problem.window.first : problem.window.stop + 1]

"""How a graph is to be solved."""

import math
import time
from typing import Literal, Self

from pydantic import Field, PrivateAttr

from oemof_caes.schema import Positive, Schema

Engine = Literal["auto", "pyomo", "sparse", "dynamic"]


class SolverSettings(Schema):
    """The engine, the solver behind it, and when to stop."""

    engine: Engine = "auto"
    """`auto` takes the fastest engine that can solve the graph exactly as written."""
    name: str = Field("highs", pattern=r"^\w+$")
    """The solver: `highs`, or any that pyomo knows, such as `glpk`, `cbc` or `gurobi`."""
    gap: float = Field(0.001, ge=0, lt=1)
    """Relative distance to the bound at which a mixed-integer search stops."""
    time_limit: Positive | None = 600.0
    """Seconds after which the search returns its best schedule; null for no limit."""
    one_piece: bool = False
    """Search a long mixed-integer problem as a whole, until the gap or the time limit is met."""

    _deadline: float | None = PrivateAttr(None)

    @property
    def deadline(self) -> float:
        """When to stop, on `time.monotonic`: as set by `until`, or else `time_limit` from now."""
        return self._deadline or time.monotonic() + (self.time_limit or math.inf)

    def until(self, deadline: float) -> Self:
        """These settings with a deadline that all solves under them share; infinity for none."""
        settings = self.model_copy()
        settings._deadline = deadline
        return settings

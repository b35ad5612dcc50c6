"""Constraints that every schedule meets anyway, but that tighten the linear relaxation."""

from __future__ import annotations

import numpy as np

from oemof_caes.algebra.expression import Key, add
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.components.markets.reserve_provider import DIRECTIONS
from oemof_caes.solving.engines.dynamic.scope import Roles


def tie_bids_to_modes(problem: Formulation, roles: Roles) -> None:
    """A lone provider that bids must be on whenever there is a call, however small."""
    store, bus = roles.store, roles.store.bus
    for direction, mode in zip(DIRECTIONS, ("discharge", "charge"), strict=True):
        on = problem.variables.get(Key(str(store), f"on_{mode}"))
        markets = [market for market in roles.reserves if direction in market.directions]
        if on is None or not markets:
            continue
        power = problem.flow(*((store, bus) if direction == "up" else (bus, store)))
        standing_by, any_call = [], np.zeros(problem.length, dtype=bool)
        for market in markets:
            called = problem.series(market, f"{direction}.activation") > 0
            held = problem.variables[Key(str(market), f"held_{direction}")]
            bidding = problem.variables.get(Key(str(market), f"bidding_{direction}"))
            largest = market.largest_bid(direction)
            needs_on = held <= on * largest if bidding is None else bidding <= on
            problem.constrain(market, f"on_call_{direction}", needs_on, where=called)
            if market.rules == "standard":
                delivered = problem.flow(*((bus, market) if direction == "up" else (market, bus)))
                standing_by.append((held - delivered) * called)
                any_call |= called
        if standing_by:
            fits = add([power, *standing_by]) <= on * store.reserve_limit(direction)
            problem.constrain(store, f"on_call_power_{direction}", fits, where=any_call)

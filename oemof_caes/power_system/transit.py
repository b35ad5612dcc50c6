"""One definite price for a zone that only passes power on.

While its lines are idle or full, a whole range of prices is optimal there, and solvers pick among
them at will. We give the lowest: what one more MWh fed in would earn.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from oemof_caes.power_system.system import Part, Port, PowerSystem

_SLACK = 1e-4  # MW within which a flow counts as at its bound

Flows = Mapping[tuple[str, str], np.ndarray]


def with_lowest_transit_prices(
    system: PowerSystem, flows: Flows, prices: pd.DataFrame
) -> pd.DataFrame:
    """The zones' prices, which remain optimal duals."""
    prices = prices.copy()
    parts = {part.label: part for part in system.parts}
    for zone, bus in system.zones.items():
        # Nodes that were added to the graph have flows, but are no parts.
        around = [parts.get(a if b == bus else b) for a, b in flows if bus in (a, b)]
        plain = [part for part in around if part and _is_plain(part)]
        if plain and len(plain) == len(around):
            floor = np.max([_floor(system, part, bus, flows, prices) for part in plain], axis=0)
            lower = np.isfinite(floor) & (floor < prices[zone] - 1e-3)
            prices[zone] = np.where(lower, floor.round(4) + 0.0, prices[zone])
    return prices


def _is_plain(part: Part) -> bool:
    """Whether a part's flow depends on the prices of one step alone."""

    def is_free(port: Port) -> bool:
        links = (port.min_full_load_hours, port.max_full_load_hours, port.ramp_up, port.ramp_down)
        return all(link is None for link in (*links, port.fix)) and not np.any(port.minimum)

    if part.role == "line" and (part.inputs[0].capacity is not None or part.circuit):
        return False
    passive = part.role in ("line", "shortage", "excess")
    return passive and all(map(is_free, part.inputs + part.outputs))


def _floor(
    system: PowerSystem, part: Part, bus: str, flows: Flows, prices: pd.DataFrame
) -> np.ndarray:
    """The price at `bus` below which the part would rather change its flow."""

    def price(port: Port) -> np.ndarray:
        return prices[system.zone_of(port)].to_numpy()

    main, flow = (part.outputs or part.inputs)[0], flows[part.main_flow]
    cost = main.cost + part.bid
    if part.outputs and main.bus == bus:  # a supplier that is in use must be paid
        for port in part.inputs:
            cost = cost + (price(port) + port.cost) / main.efficiency
        return np.where(flow > _SLACK, cost, -np.inf)
    worth = (price(main) - cost) * main.efficiency - part.inputs[0].cost if part.outputs else -cost
    return np.where(flow < main.available - _SLACK, worth, -np.inf)

"""One unit of a merit order, as a scenario lists it."""

from oemof_caes.schema import NonNegative, Schema


class MeritOrderUnit(Schema):
    """A power station, or a group of them, that offers all its capacity at one price."""

    capacity: NonNegative
    """MW."""
    marginal_cost: NonNegative
    """EUR per MWh generated."""
    technology: str = ""
    """What the `scale` of a merit order may refer to."""
    name: str = ""
    """For your own reference."""

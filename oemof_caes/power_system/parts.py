"""The parts that every zone and every line consists of."""

from oemof_caes.power_system.system import Part, Port, Values


def bus_of(zone: str) -> str:
    """The label of a zone's electricity bus."""
    return f"{zone}_bus_el"


def load_part(country: str, zone: str, peak: float, shares: Values) -> Part:
    """A load that must be met: `shares` of `peak` MW."""
    port = Port(bus_of(zone), peak, fix=shares)
    return Part(f"{country}_load", "load", country=country, inputs=(port,))


def slack_parts(zone: str, value_of_lost_load: float) -> tuple[Part, Part]:
    """A dear source and a free sink, so that a zone can always be balanced."""
    bus = bus_of(zone)
    shortage = Port(bus, cost=value_of_lost_load)
    return (
        Part(f"{zone}_shortage", "shortage", country=zone, outputs=(shortage,)),
        Part(f"{zone}_excess", "excess", country=zone, inputs=(Port(bus),)),
    )


def line_part(label: str, start: str, end: str, capacity: float, efficiency: float) -> Part:
    """One direction of a line, which delivers up to `capacity` MW."""
    delivery = Port(bus_of(end), capacity, efficiency=efficiency)
    return Part(label, "line", inputs=(Port(bus_of(start)),), outputs=(delivery,))

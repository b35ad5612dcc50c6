"""Sensitivities on a fitted system. They come before the offers, which react to them."""

from collections.abc import Mapping
from dataclasses import replace

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.power_system.fitted.figures import TECHNOLOGIES
from oemof_caes.power_system.fitted.year import SystemYear, ZoneYear
from oemof_caes.power_system.system import follows_weather
from oemof_caes.power_system.variants import Scale, is_kind_of

_FUELS = ("gas", "coal", "lignite", "hydrogen")


def scaled_year(year: SystemYear, scale: Scale) -> SystemYear:
    """The year with every factor applied."""
    names = [zone.name for zone in year.zones]
    given = scale.fuel_prices
    if isinstance(given, Mapping):
        given = {name.removeprefix("hard_"): factor for name, factor in given.items()}
    factors = _by_name("fuel_prices", given, _FUELS) | {"co2": scale.co2_price}
    fuels = {name: factors[name] * price for name, price in year.fuels.items()}
    load, renewables = (_by_name(key, getattr(scale, key), names) for key in ("load", "renewables"))
    if not load[names[0]]:
        raise InputError(
            f"scale.load: offers are sized by the load of {names[0]}; keep it above 0."
        )
    if len(names) == 1 and scale.lines != 1:
        raise InputError("scale.lines: the system has no lines.")
    border = 1.0
    if isinstance(scale.lines, Mapping):
        for factor in _by_name(
            "lines", scale.lines, ["-".join(names), "-".join(names[::-1])]
        ).values():
            border *= factor
    else:
        border = scale.lines
    changes = {name: {"load": load[name], "border": border} for name in names}
    for name in names:
        changes[name] |= {t: renewables[name] if follows_weather(t) else 1.0 for t in TECHNOLOGIES}
    for key, zone, kind, factor in scale.capacities(names):
        if not (kinds := [t for t in TECHNOLOGIES if is_kind_of(t, kind)]):
            raise InputError(f"{key}: there is no such technology. {suggest(kind, TECHNOLOGIES)}")
        chosen = [own for own in year.zones if zone in (None, own.name)]
        if not any(own[t] for own in chosen for t in kinds):
            journal.warn(f"{key} has no effect, because that capacity is zero.")
        for own in chosen:
            changes[own.name] |= {t: factor * changes[own.name][t] for t in kinds}
    zones = tuple(_scaled_zone(zone, changes[zone.name]) for zone in year.zones)
    return replace(year, zones=zones, fuels=fuels, lignite_factor=factors["lignite"])


def _by_name(
    key: str, given: float | Mapping[str, float], names: list[str] | tuple[str, ...]
) -> dict[str, float]:
    if not isinstance(given, Mapping):
        return dict.fromkeys(names, given)
    for name in given.keys() - names:
        raise InputError(f"scale.{key}: the system has no '{name}'. {suggest(name, names)}")
    return dict.fromkeys(names, 1.0) | dict(given)


def _scaled_zone(zone: ZoneYear, factors: Mapping[str, float]) -> ZoneYear:
    return replace(
        zone,
        figures={name: factors.get(name, 1.0) * value for name, value in zone.figures.items()},
        load=factors["load"] * zone.load,
        feed_in={name: factors[name] * power for name, power in zone.feed_in.items()},
        wind_in_step=factors["wind"] * zone.wind_in_step,
    )

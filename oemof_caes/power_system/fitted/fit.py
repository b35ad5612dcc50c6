"""Fits the offers to real prices, to what stores earn on them, and to the generation by fuel.

Levenberg-Marquardt within the parameters' bounds. Hourly errors get the pseudo-Huber loss, by
reweighting. The slopes are dear, so they serve for several steps.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import lsq_linear

from oemof_caes.algebra.expression import Floats
from oemof_caes.power_system.fitted.clearing import Clearing
from oemof_caes.power_system.fitted.offers import order_book
from oemof_caes.power_system.fitted.parameters import OfferParameters, parameter_ranges
from oemof_caes.power_system.fitted.year import SystemYear

MOST_YEARS = 4
_YEARLY_DECAY = 0.5  # a year counts this much beside the next
_HUBER = 0.2  # of the price level; larger hourly errors count by their size, not its square
# Weights beside the hourly error, which is a share of the price level:
_MONTHLY_MARGIN, _YEARLY_MARGIN = 0.2, 0.25  # as shares of the real margin
_STORE_WEIGHTS = np.array([1.4, 0.8, 0.6])  # battery, adiabatic and fired air
_DAILY_SUPPLY = 1.0  # as shares of the mean load
_FIRST_GUESS = 0.02  # as shares of each parameter's range
_NUDGE = 1e-4  # of that range, for the slopes
_STEEPEST = 5.0  # price levels per range; a steeper slope holds only next to a kink
_ROUNDS, _STEPS, _WORTHWHILE = 4, 3, 0.08  # a round must lower the loss by this share to go on


@dataclass(frozen=True, eq=False)
class ObservedYear:
    """A year's inputs, and what came of them in the home zone."""

    inputs: SystemYear
    prices: Floats  # EUR/MWh
    supply: pd.DataFrame  # MW by technology and as `net_import`, as far as it is known


def fit_offers(
    years: Sequence[ObservedYear], start: OfferParameters | None = None
) -> OfferParameters:
    """The offers that explain the last of these years best. `start` only shortens the search."""
    years = years[-MOST_YEARS:]
    weights = [
        len(y.prices) * _YEARLY_DECAY ** (years[-1].inputs.year - y.inputs.year) for y in years
    ]
    misfits = [_Misfit(y, weight / sum(weights)) for y, weight in zip(years, weights, strict=True)]
    guess, damping = _position(OfferParameters()), 1e-3

    def tried(position: Floats) -> tuple[float, list[Clearing]]:
        clearings = [misfit.clear(_parameters(position)) for misfit in misfits]
        loss = sum(misfit.loss(c) for misfit, c in zip(misfits, clearings, strict=True))
        return loss + _FIRST_GUESS**2 * np.sum((position - guess) ** 2), clearings

    position = _position(start) if start else guess
    loss, clearings = tried(position)
    for _ in range(_ROUNDS):
        before = loss
        for misfit, clearing in zip(misfits, clearings, strict=True):
            misfit.find_slopes(clearing, position)
        for _ in range(_STEPS):
            terms = [m.normal_equations(c) for m, c in zip(misfits, clearings, strict=True)]
            matrix = sum(term[0] for term in terms) + (_FIRST_GUESS**2 + damping) * np.eye(
                len(guess)
            )
            gradient = sum(term[1] for term in terms) + _FIRST_GUESS**2 * (position - guess)
            root = np.linalg.cholesky(matrix)
            room = (-position, 1 - position)
            step = lsq_linear(root.T, -np.linalg.solve(root, gradient), room, method="bvls").x
            trial = tried(position + step)
            if trial[0] < loss:
                position, (loss, clearings), damping = position + step, trial, damping / 3
            else:
                damping *= 10
        # Far from the optimum, a whole round can fail and the next still gain much.
        if start and loss > (1 - _WORTHWHILE) * before:
            break
    rounded = {name: float(f"{value:.4g}") for name, value in _parameters(position.clip(0, 1))}
    return OfferParameters(**rounded)


def daily_margins(prices: Floats, fuel_cost: Floats) -> Floats:
    """EUR/MW that a battery of 2 hours and two air plants of 8 make in each day on their own."""
    days = _by_day(prices)

    def cycle(buying: Floats, selling: Floats, hours: int, drawn: float, cost: Floats) -> Floats:
        cheap, dear = np.sort(buying)[:, :hours], np.sort(selling)[:, : -hours - 1 : -1]
        return (dear - drawn * cheap - cost[:, None]).clip(min=0).sum(axis=1)

    free, battery = np.zeros(len(days)), 1 / 0.85
    twice = cycle(days[:, :6], days[:, 5:11], 2, battery, free)
    twice += cycle(days[:, 10:17], days[:, 16:], 2, battery, free)
    once = cycle(days, days, 2, battery, free)
    air = cycle(days, days, 8, 1.385, free), cycle(days, days, 8, 0.578, 1.098 * fuel_cost + 3.5)
    return np.array([np.maximum(once, twice), *air])


class _Misfit:
    """One year's part of the loss."""

    def __init__(self, year: ObservedYear, weight: float) -> None:
        self._year, self._weight, self._level = year, weight, year.inputs.price_level
        self._fuel_cost = _by_day(year.inputs.heat_cost("gas")).mean(axis=1)
        self._margins = daily_margins(year.prices, self._fuel_cost)
        # A store that earns next to nothing must not outweigh the others.
        self._usual = np.maximum(self._margins.mean(axis=1), 0.1 * self._level.mean())[:, None]

    def clear(self, parameters: OfferParameters) -> Clearing:
        return Clearing(order_book(self._year.inputs, parameters), self._level.mean())

    def loss(self, clearing: Clearing) -> float:
        hourly = 2 * _HUBER**2 * (self._stretch(clearing.prices) - 1)
        others = (
            self._margin_errors(clearing.prices),
            self._supply_errors(clearing, clearing.supply),
        )
        return self._weight * float(hourly.mean() + sum(errors @ errors for errors in others))

    def find_slopes(self, clearing: Clearing, position: Floats) -> None:
        prices, supplies = [], []
        errors = self._supply_errors(clearing, clearing.supply)
        for unit in np.eye(len(position)):
            book = order_book(self._year.inputs, _parameters(position + _NUDGE * unit))
            price, supply = clearing.reaction(book)
            prices.append((price / _NUDGE).clip(-_STEEPEST * self._level, _STEEPEST * self._level))
            supplies.append(self._supply_errors(clearing, clearing.supply + supply) - errors)
        self._price_slopes, self._supply_slopes = np.array(prices), np.array(supplies) / _NUDGE

    def normal_equations(self, clearing: Clearing) -> tuple[Floats, Floats]:
        prices, margins = clearing.prices, self._margin_errors(clearing.prices)
        scale = 1 / (self._level * np.sqrt(len(prices) * self._stretch(prices)))
        moved = np.array([self._margin_errors(prices + _NUDGE * s) for s in self._price_slopes])
        slopes = np.hstack(
            [scale * self._price_slopes, (moved - margins) / _NUDGE, self._supply_slopes]
        )
        supply = self._supply_errors(clearing, clearing.supply)
        errors = np.concatenate([scale * (prices - self._year.prices), margins, supply])
        return self._weight * slopes @ slopes.T, self._weight * slopes @ errors

    def _stretch(self, prices: Floats) -> Floats:
        return np.sqrt(1 + ((prices - self._year.prices) / (_HUBER * self._level)) ** 2)

    def _margin_errors(self, prices: Floats) -> Floats:
        errors = (daily_margins(prices, self._fuel_cost) - self._margins) / self._usual
        errors *= _STORE_WEIGHTS[:, None] / np.linalg.norm(_STORE_WEIGHTS)
        months = np.array_split(errors, max(1, errors.shape[1] // 30), axis=1)
        monthly = np.concatenate([month.mean(axis=1) for month in months]) / len(months) ** 0.5
        return np.concatenate([_MONTHLY_MARGIN * monthly, _YEARLY_MARGIN * errors.mean(axis=1)])

    def _supply_errors(self, clearing: Clearing, supply: Floats) -> Floats:
        names = [name for name in self._year.supply if name in clearing.technologies]
        modelled = supply[[clearing.technologies.index(name) for name in names]]
        errors = _by_day(modelled - self._year.supply[names].to_numpy(float).T).mean(axis=-1)
        known = errors[np.isfinite(errors)] / self._year.inputs.zones[0]["load"]
        return _DAILY_SUPPLY * known / max(1, len(known)) ** 0.5


def _by_day(values: Floats) -> Floats:
    days = values.shape[-1] // 24
    return values[..., : 24 * days].reshape(*values.shape[:-1], days, 24)


def _position(parameters: OfferParameters) -> Floats:
    """Each parameter's place in its range, from 0 to 1."""
    low, high = parameter_ranges()
    return (np.array([value for _, value in parameters]) - low) / (high - low)


def _parameters(position: Floats) -> OfferParameters:
    low, high = parameter_ranges()
    values = (low + position * (high - low)).tolist()
    # Unchecked, because a slope at a bound is taken just beyond it.
    return OfferParameters.model_construct(
        **dict(zip(OfferParameters.model_fields, values, strict=True))
    )

"""From a scenario with a `sweep` block to its list of cases."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.reporting.summary import plain
from oemof_caes.runner.execute import without_passwords
from oemof_caes.runner.job import Job
from oemof_caes.runner.sweep.schema import Axis, Sweep, SweepBlock
from oemof_caes.schema import validate

MOST_CASES = 100_000

Place = dict[str, object]  # a case's value on each axis


@dataclass(frozen=True)
class SweepCase:
    """One combination of the axes."""

    place: Place
    job: Job
    problem: InputError | None
    """Why it cannot run, if its scenario is invalid."""


@dataclass(frozen=True)
class SweepPlan:
    """A sweep, ready to run."""

    job: Job
    sweep: Sweep
    cases: list[SweepCase]


def case_name(place: Place) -> str:
    """Such as "base, plant.duration=8"."""
    return ", ".join(
        str(value) if axis == "case" else f"{axis}={value}"
        for axis, value in without_passwords(dict(place)).items()
    )


def plan_sweep(
    job: Job,
    overrides: Mapping[str, object] | None = None,
    vary: Mapping[str, Sequence[object]] | None = None,
) -> SweepPlan:
    """Validate every case. `vary` adds or narrows axes; `overrides` hold in every case."""
    block = job.data.get("sweep") or {}
    only_options = isinstance(block, dict) and not {"grid", "cases"} & set(block)
    given = None if vary and only_options else _validated(block, job)
    axes = dict(given.axes) if given else {}
    for key, value in (overrides or {}).items():
        axes = {axis: _pinned(job, axis, values, key, value) for axis, values in axes.items()}
    for axis, values in (vary or {}).items():
        axis = next((a for a in axes if job.todays_key(a) == job.todays_key(axis)), axis)
        axes[axis] = _narrowed(axis, axes.get(axis), values)
    block = {key: value for key, value in block.items() if key != "cases"}
    if "case" in axes:
        block["cases"] = axes.pop("case")
    block["grid"] = axes
    sweep = _validated(block, job)
    if given:
        _check_published(given, sweep, job.where)
    count = math.prod(len(values) for values in sweep.axes.values())
    if count > MOST_CASES:
        raise InputError(f"{job.where}: {count:,} cases; a sweep may have {MOST_CASES:,}.")

    base = replace(job, data={key: value for key, value in job.data.items() if key != "sweep"})
    cases = [
        _case(base, sweep, dict(zip(sweep.axes, values, strict=True)))
        for values in itertools.product(*sweep.axes.values())
    ]
    if cases[0].problem and all(case.problem for case in cases):
        raise cases[0].problem
    files = {text: path for case in cases for text, path in case.job.files.items()}
    return SweepPlan(replace(job, data=base.data | {"sweep": block}, files=files), sweep, cases)


def covering(cases: Sequence[SweepCase]) -> list[SweepCase]:
    """A few of the cases, in which every value of every axis occurs."""
    seen: set[tuple[str, str]] = set()
    chosen = []
    for case in cases:
        values = {(axis, repr(value)) for axis, value in case.place.items()}
        if not values <= seen:
            seen |= values
            chosen.append(case)
    return chosen


def _validated(block: object, job: Job) -> Sweep:
    return validate(SweepBlock, {"sweep": block}, job.where).sweep


def _pinned(job: Job, axis: str, values: Axis, key: str, value: object) -> Axis:
    """An axis that no longer undoes the override of `key`."""
    today = job.todays_key
    if isinstance(values, list):
        return [value] if today(axis) == today(key) else values
    return {
        name: {**changes, key: value}
        if changes and any(f"{today(key)}.".startswith(f"{today(other)}.") for other in changes)
        else changes
        for name, changes in values.items()
    }


def _narrowed(axis: str, present: Axis | None, values: Sequence[object]) -> Axis:
    if not isinstance(present, dict):
        return list(values)
    for name in map(str, values):
        if name not in present:
            raise InputError(f"The axis '{axis}' has no case '{name}'. {suggest(name, present)}")
    return {name: present[name] for name in map(str, values)}


def _check_published(given: Sweep, sweep: Sweep, where: str) -> None:
    for number, entry in enumerate(given.published):
        for axis, value in entry.where.items():
            place = f"{where}:\n  sweep.published.{number}.where"
            if axis not in sweep.axes:
                raise InputError(f"{place}: there is no axis '{axis}'. {suggest(axis, sweep.axes)}")
            names = given.axes.get(axis)
            if isinstance(names, dict) and str(value) not in names:
                raise InputError(f"{place}: no case '{value}'. {suggest(str(value), names)}")


def _case(base: Job, sweep: Sweep, place: Place) -> SweepCase:
    job = replace(base, where=f"{base.where}, case {case_name(plain(place))}")
    try:
        for axis, value in place.items():
            values = sweep.axes[axis]
            job = job.changed(
                (values[str(value)] or {}) if isinstance(values, dict) else {axis: value}
            )
        if job.data.get("study") != base.data.get("study") or "sweep" in job.data:
            raise InputError(f"{job.where}: a case cannot change `study` or `sweep`.")
        with journal.muted():  # the case reports for itself when it runs
            job.scenario()
    except InputError as error:
        return SweepCase(plain(place), job, error)
    return SweepCase(plain(place), job, None)

"""Running the cases of a sweep."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from oemof_caes import journal
from oemof_caes.errors import CaesError
from oemof_caes.reporting.result import Result
from oemof_caes.runner.sweep.cluster import connect
from oemof_caes.runner.sweep.plan import Plan
from oemof_caes.runner.sweep.store import Store
from oemof_caes.runner.sweep.table import sweep_result
from oemof_caes.runner.sweep.tasks import Task, perform, prerequisites
from oemof_caes.workers import local_processes

Each = Callable[[Sequence[Task]], Iterator[tuple[int, Any]]]


def run_sweep(
    plan: Plan, folder: Path | None = None, scheduler: str | None = None, fresh: bool = False
) -> Result:
    """Run every case that `folder` does not hold yet, and save each there as it finishes.

    A case that fails is a row with its error. Only if all fail is the first error raised.
    """
    store = Store(folder) if folder else None
    ends: dict[int, Any] = {}  # a summary or an exception, by the place of the case
    for place, case in enumerate(plan.cases):
        if case.problem:
            ends[place] = case.problem
        elif store and not fresh and (summary := store.find(case.job, plan.sweep.keep)):
            ends[place] = summary
    reused = sum(isinstance(end, dict) for end in ends.values())

    run_id = uuid4().hex
    with ExitStack() as stack:
        each: Each = partial(local_processes().each, perform)
        if scheduler and len(ends) < len(plan.cases):
            each = stack.enter_context(connect(scheduler)).each
        cached = _make_prerequisites(plan, ends, each, run_id)
        places = [place for place in range(len(plan.cases)) if place not in ends]
        keep = plan.sweep.keep and store is not None
        tasks = [Task(plan.cases[p].job, run_id, keep, cached=tuple(cached[p])) for p in places]
        text = f"Running {len(tasks)} cases" + (f" ({reused} done earlier)" if reused else "")
        with journal.stage(text, len(tasks)) as advance:
            for number, value in each(tasks):
                if store and not isinstance(value, Exception):
                    store.save(tasks[number].job, *value)
                ends[places[number]] = value if isinstance(value, Exception) else value[0]
                advance()

    if all(isinstance(end, Exception) for end in ends.values()):
        if isinstance(ends[0], CaesError):
            raise type(ends[0])(f"Every case failed. The first: {ends[0]}")
        raise ends[0]
    folders = [store.name(case.job) for case in plan.cases] if store and keep else None
    return sweep_result(plan, [ends[place] for place in sorted(ends)], reused, folders)


def _make_prerequisites(
    plan: Plan, ends: dict[int, Any], each: Each, run_id: str
) -> dict[int, list[str]]:
    """Make each once. Returns the cached files by case; failures are entered in `ends`."""
    users = defaultdict(list)
    for place, case in enumerate(plan.cases):
        if place not in ends:
            try:
                for key in {prerequisite.key for prerequisite in prerequisites(case.job)}:
                    users[key].append(place)
            except CaesError as error:
                ends[place] = error
    # What only one case needs, that case makes for itself.
    shared = {key: places for key, places in users.items() if len(places) > 1}
    tasks = [
        Task(plan.cases[places[0]].job, run_id, prerequisite=key) for key, places in shared.items()
    ]
    cached: dict[int, list[str]] = defaultdict(list)
    if tasks:
        with journal.stage("Computing what the cases share", len(tasks)) as advance:
            for number, value in each(tasks):
                for place in list(shared.values())[number]:
                    if isinstance(value, Exception):
                        ends[place] = value
                    else:
                        cached[place] += value
                advance()
    return cached

"""What a worker does. Only plain data goes to it and comes back."""

from dataclasses import dataclass
from typing import NamedTuple

from oemof_caes import journal
from oemof_caes.cache import Prerequisite, cache_folder
from oemof_caes.io.memo import sharing
from oemof_caes.reporting.result import files_of
from oemof_caes.reporting.summary import Summary
from oemof_caes.runner.execute import run_job
from oemof_caes.runner.job import Job
from oemof_caes.workers import using_processes


@dataclass(frozen=True)
class SweepTask:
    """Run a job, or with `prerequisite` only make that part of it."""

    job: Job
    sweep: str
    """Tells this run of a sweep from any other."""
    keep: bool = False
    prerequisite: str | None = None
    cached: tuple[str, ...] = ()
    """The files in the cache that the job will look for."""


class Finished(NamedTuple):
    summary: Summary
    files: dict[str, bytes]  # the results folder, if it is kept
    cached: list[str]  # a prerequisite's files, relative to the cache


def prerequisites(job: Job) -> list[Prerequisite]:
    find = job.study().prerequisites
    with journal.muted():
        return list(find(job.scenario())) if find else []


def perform(task: SweepTask) -> Finished:
    if task.prerequisite is not None:
        (wanted, *_) = (p for p in prerequisites(task.job) if p.key == task.prerequisite)
        with journal.muted():
            names = [path.relative_to(cache_folder("")).as_posix() for path in wanted.make()]
        return Finished({}, {}, names)
    with journal.showing(None), using_processes(1), sharing(task.sweep):
        result = run_job(task.job)
    return Finished(result.summary, files_of(result) if task.keep else {}, [])

"""Finished cases on disk, so that a sweep can go on where it stopped."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from oemof_caes.journal import checksum
from oemof_caes.reporting.folder import (
    REPORT,
    SUMMARY,
    saved_summary,
    summary_file,
    write_folder,
)
from oemof_caes.reporting.summary import Summary, plain
from oemof_caes.runner.execute import versions
from oemof_caes.runner.job import Job


class SavedCases:
    """One folder per case under `cases/`, named after all that its result depends on."""

    def __init__(self, results: Path) -> None:
        self._results = results
        self._checksum = cache(_checksum)

    def name(self, job: Job) -> str:
        """The case's folder, relative to the sweep's."""
        data = {
            key: value for key, value in job.data.items() if key not in ("title", "description")
        }
        files = {text: self._checksum(path) for text, path in job.files.items()}
        content = json.dumps([plain(data), files, versions()])
        return f"cases/{hashlib.sha256(content.encode()).hexdigest()[:16]}"

    def find(self, job: Job, whole: bool) -> Summary | None:
        """The summary of the finished case, unless one of the files it read has changed."""
        folder = self._results / self.name(job)
        summary = saved_summary(folder)
        if summary is None or (whole and not (folder / REPORT).exists()):
            return None
        inputs = summary["inputs"].items()
        unchanged = all(self._checksum(Path(path)) in (known, None) for path, known in inputs)
        return summary if unchanged else None

    def save(self, job: Job, summary: Summary, files: Mapping[str, bytes]) -> None:
        folder = self._results / self.name(job)
        if saved_summary(folder) is None:
            shutil.rmtree(folder, ignore_errors=True)  # what a killed sweep left half written
        write_folder(folder, files or {SUMMARY: summary_file(summary)})


def _checksum(path: Path) -> str | None:
    try:
        return checksum(path)
    except OSError:
        return None

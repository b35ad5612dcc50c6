"""The results folder: written all or nothing, and never over a file that is not ours."""

import json
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from oemof_caes.errors import CaesError, InputError, suggest
from oemof_caes.io.files import replacing, staging_folder
from oemof_caes.io.yaml_file import dump_yaml, read_yaml
from oemof_caes.reporting.summary import FORMAT, Summary
from oemof_caes.reporting.tables import from_csv, to_csv

SUMMARY, SCENARIO, REPORT, TABLES = "summary.json", "scenario.yaml", "report.html", "tables.json"
_USUAL = (SUMMARY, SCENARIO, REPORT, TABLES, "prices.csv", "schedule.csv")


def data_files(
    summary: Summary, tables: Mapping[str, pd.DataFrame], scenario: Mapping[str, object]
) -> dict[str, bytes]:
    """Every file of a results folder but the report, by name."""
    files, described = {}, {}
    for name, frame in tables.items():
        files[f"{name}.csv"], described[name] = to_csv(frame)
    return files | {
        SCENARIO: dump_yaml(scenario).encode(),
        TABLES: json.dumps(described).encode(),
        SUMMARY: summary_file(summary),
    }


def summary_file(summary: Summary) -> bytes:
    """The content of `summary.json`."""
    return (json.dumps(summary, indent=2) + "\n").encode()


def saved_summary(folder: Path) -> Summary | None:
    """The summary in `folder`, if it is one of ours."""
    try:
        summary = json.loads((folder / SUMMARY).read_text(encoding="utf-8"))
        return summary if "format" in summary and "oemof_caes" in summary["versions"] else None
    except (OSError, ValueError, TypeError, KeyError):
        return None


def _our_files(folder: Path) -> set[str]:
    """The files that an earlier run wrote."""
    if saved_summary(folder) is None:
        return set()
    tables: Iterable[str] = ()
    with suppress(OSError, ValueError):
        tables = json.loads((folder / TABLES).read_text(encoding="utf-8"))
    names = {SUMMARY, SCENARIO, REPORT, TABLES, *(f"{name}.csv" for name in tables)}
    return names & {path.name for path in folder.iterdir()}


def check_destination(folder: Path, names: Iterable[str] = _USUAL) -> None:
    """Refuse a folder that cannot be written, or where `names` would replace the user's files."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, so results cannot go to {folder}. Choose a folder.")
    ours = _our_files(folder)
    if taken := [name for name in names if name not in ours and (folder / name).exists()]:
        raise InputError(
            f"Results would overwrite {', '.join(taken)} in {folder}, which no earlier run wrote. "
            "Choose another folder."
        )
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Put `files` in the place of any earlier results. On failure the folder stays as it was."""
    check_destination(folder, files)
    existed = folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with staging_folder(folder) as staging:
            for file, content in files.items():
                (staging / file).write_bytes(content)
            _swap(folder, staging, files)
    except OSError as error:
        raise CaesError(
            f"Cannot write the results to {folder}: {error.strerror}. Nothing in it was changed."
        ) from error
    finally:
        if not existed:
            with suppress(OSError):
                folder.rmdir()  # succeeds only if nothing was written


def _swap(folder: Path, staging: Path, names: Iterable[str]) -> None:
    # The summary leaves first and arrives last: a folder that has one is whole.
    old = staging / "old"
    old.mkdir()
    moves = [(folder / n, old / n) for n in sorted(_our_files(folder), key=lambda n: n != SUMMARY)]
    moves += [(staging / n, folder / n) for n in sorted(names, key=lambda n: n == SUMMARY)]
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise


def write_file(path: Path, content: bytes) -> None:
    """Write one file whole or not at all."""
    with replacing(path) as staged:
        staged.write_bytes(content)


def read_folder(folder: Path) -> tuple[Summary, dict[str, pd.DataFrame], dict[str, Any]]:
    """The summary, the tables and the scenario that were saved in `folder`."""
    summary = saved_summary(folder)
    if summary is None:
        others = [path.parent for path in sorted(folder.glob(f"*/{SUMMARY}"))]
        hint = suggest("", others) if others else "Name a folder that `oemof-caes run` wrote."
        raise InputError(f"{folder} holds no results: it has no readable {SUMMARY}. {hint}")
    if summary["format"] != FORMAT:
        raise InputError(
            f"{folder} holds results of format {summary['format']}, and this version of "
            f"oemof_caes reads format {FORMAT}. Update oemof_caes."
        )
    path = folder / TABLES
    try:
        tables = {}
        for name, description in json.loads(path.read_text(encoding="utf-8")).items():
            path = folder / f"{name}.csv"
            tables[name] = from_csv(path, description)
        path = folder / SCENARIO
        return summary, tables, read_yaml(path)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} is missing or was changed after the run. Run the study again."
        ) from error

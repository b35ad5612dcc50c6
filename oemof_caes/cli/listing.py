"""`oemof-caes list`."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Annotated

import typer


class Topic(StrEnum):
    scenarios = "scenarios"
    technologies = "technologies"
    studies = "studies"


def listing(
    topic: Annotated[
        Topic | None, typer.Argument(metavar="[scenarios|technologies|studies]", help="Only these.")
    ] = None,
) -> None:
    """List the bundled scenarios, technologies and kinds of study."""
    from oemof_caes.bundled import bundled_files
    from oemof_caes.components.library import sheet_files
    from oemof_caes.io.yaml_file import read_yaml
    from oemof_caes.studies.registry import KINDS, kinds

    if topic in (None, Topic.scenarios):
        scenarios = {name: read_yaml(path) for name, path in bundled_files("scenarios").items()}
        rows = [
            (name, data["study"] + (" sweep" if data.get("sweep") else ""), data.get("title", ""))
            for kind in KINDS
            for name, data in scenarios.items()
            if data["study"] == kind
        ]
        _print("Scenarios (oemof-caes run NAME, or copy one with oemof-caes new NAME)", rows)
    if topic in (None, Topic.technologies):
        sheets = sheet_files().items()
        _print("Technologies", [(name, read_yaml(path).get("title", "")) for name, path in sheets])
    if topic in (None, Topic.studies):
        _print("Kinds of study (oemof-caes new KIND)", list(kinds().items()))


def _print(title: str, rows: Sequence[tuple[str, ...]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    typer.secho(title, bold=True)
    for row in rows:
        print("  " + "  ".join(map(str.ljust, row, widths)).rstrip())
    print()

"""`oemof-caes new`."""

from pathlib import Path
from typing import Annotated

import typer

from oemof_caes.errors import InputError


def new(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="A kind of study, or a bundled scenario to copy.")
    ] = "valuation",
    path: Annotated[
        Path | None,
        typer.Argument(
            metavar="[PATH]", help="The YAML file to write, or a folder.  [default: NAME.yaml]"
        ),
    ] = None,
) -> None:
    """Write a scenario to start from, with any tables it needs."""
    from oemof_caes.reporting.folder import write_file
    from oemof_caes.runner.templates import template_files

    if path is None and Path(name).suffix in (".yaml", ".yml"):
        name, path = "valuation", Path(name)
    files = template_files(name)
    if path is None or path.suffix not in (".yaml", ".yml"):
        path = (path or Path()) / f"{name}.yaml"
    contents = {path: files.pop("scenario.yaml")}
    contents |= {path.parent / file: content for file, content in files.items()}
    for target, content in contents.items():
        if target.exists() and (target == path or target.read_bytes() != content):
            raise InputError(f"{target} exists already. Name another file or folder.")
    for target, content in contents.items():
        write_file(target, content)
        print(f"Wrote {target}")
    print(f"Edit it, then: oemof-caes run {path}")

"""Scenarios to start from, as the text of `scenario.yaml` and of the files that it names."""

from oemof_caes.bundled import bundled_files
from oemof_caes.io.yaml_file import read_yaml
from oemof_caes.scenario.loading import texts_in


def bundled_copy(name: str, folder: str = "") -> dict[str, str]:
    """A bundled scenario, or one in a `folder` beside them, with the files that lie with it."""
    home = next(iter(bundled_files("scenarios").values())).parent / folder
    path = home / f"{name}.yaml"
    beside = {p.relative_to(home).as_posix(): p for p in home.rglob("*.*")}
    used = {text: beside[text] for text in texts_in(read_yaml(path)) if text in beside}
    files = {"scenario.yaml": path} | used
    return {name: file.read_text("utf-8") for name, file in files.items()}


def template(name: str) -> dict[str, str]:
    """What `oemof-caes new NAME` writes, apart from generated series."""
    return bundled_copy(name, "templates")

"""Scenarios to start from: the templates of the study kinds, and copies of bundled ones."""

from collections.abc import Mapping

from oemof_caes.bundled import bundled_files
from oemof_caes.errors import InputError, suggest
from oemof_caes.runner.job import open_job, texts_in
from oemof_caes.studies.contract import Template
from oemof_caes.studies.registry import KINDS, find_study


def template_files(name: str) -> dict[str, bytes]:
    """The content of `scenario.yaml` and of the files it refers to, by name."""
    bundled = bundled_files("scenarios")
    if name in bundled and name not in KINDS:
        return _encoded(bundled_copy(name))
    templates: dict[str, Template] = {}
    for kind in sorted(KINDS, key=lambda kind: not name.startswith(kind)):
        templates |= find_study(kind).templates
        if name in templates:
            return _encoded(templates[name]())
    raise InputError(f"There is no template '{name}'. {suggest(name, [*templates, *bundled])}")


def _encoded(texts: Mapping[str, str]) -> dict[str, bytes]:
    return {file: text.encode() for file, text in texts.items()}


def bundled_copy(name: str) -> dict[str, str]:
    """A bundled scenario and the bundled files that it names, in the form of a template."""
    path = bundled_files("scenarios")[name]
    beside = {p.relative_to(path.parent).as_posix(): p for p in path.parent.rglob("*.*")}
    used = {text: beside[text] for text in texts_in(open_job(path).data) if text in beside}
    return {
        name: file.read_text("utf-8") for name, file in ({"scenario.yaml": path} | used).items()
    }

"""Scenarios to start from: the templates of the study kinds, and copies of bundled ones."""

from collections.abc import Mapping

from oemof_caes.bundled import bundled_files
from oemof_caes.errors import InputError, suggest
from oemof_caes.scenario.templates import bundled_copy
from oemof_caes.studies.contract import Template
from oemof_caes.studies.registry import find_study, kinds


def template_files(name: str) -> dict[str, bytes]:
    """The content of `scenario.yaml` and of the files it refers to, by name."""
    bundled = bundled_files("scenarios")
    if name in bundled and name not in kinds():
        return _encoded(bundled_copy(name))
    templates: dict[str, Template] = {}
    for kind in sorted(kinds(), key=lambda kind: not name.startswith(kind)):
        templates |= find_study(kind).templates
        if name in templates:
            return _encoded(templates[name]())
    raise InputError(f"There is no template '{name}'. {suggest(name, [*templates, *bundled])}")


def _encoded(texts: Mapping[str, str]) -> dict[str, bytes]:
    return {file: text.encode() for file, text in texts.items()}

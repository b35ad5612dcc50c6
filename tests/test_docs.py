"""The examples in the README and the manual run, and their scenarios are valid."""

import re
from pathlib import Path

import pytest

from oemof_caes import schema
from oemof_caes.runner.job import open_job

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(<!-- not run[^\n]*-->\n+)?^```(\w+)[^\n]*\n(.*?)^```$", re.M | re.S)


def blocks(page, language):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [code for skipped, kind, code in found if kind == language and not skipped]


def scenarios(page):
    return [text for text in blocks(page, "yaml") if text.startswith("format: 1")]


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.filterwarnings("ignore::oemof_caes.errors.CaesWarning")
@pytest.mark.filterwarnings("ignore:The inplace keyword::oemof.solph.views")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name)
def test_python_examples_run_on_the_public_interface(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for code in blocks(page, "python"):
        assert not re.search(r"(from|import) oemof_caes\.", code), "submodules are private"
        exec(compile(code, name(page), "exec"), namespace)


@pytest.mark.parametrize("page", [page for page in PAGES if scenarios(page)], ids=name)
def test_scenario_examples_are_valid(page, tmp_path, monkeypatch):
    monkeypatch.setattr(schema.Path, "is_file", lambda path: True)  # they name users' files
    for text in scenarios(page):
        (path := tmp_path / "example.yaml").write_text(text, encoding="utf-8")
        assert open_job(path).scenario().format == 1

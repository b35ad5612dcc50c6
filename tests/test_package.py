import ast
import configparser
from collections import Counter
from pathlib import Path

import oemof_caes
from oemof_caes.io.yaml_file import read_yaml

ROOT = Path(__file__).resolve().parents[1]


def test_every_subpackage_is_listed_for_the_wheel():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg", encoding="utf-8")
    folders = {path.parent.relative_to(ROOT) for path in (ROOT / "oemof_caes").rglob("*.py")}
    expected = {".".join(folder.parts) for folder in folders}
    expected |= {"oemof_caes._components", "oemof_caes._scenarios"}
    assert set(config["options"]["packages"].split()) == expected


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for path in (ROOT / "oemof_caes").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_the_citation_names_this_version():
    assert read_yaml(ROOT / "CITATION.cff")["version"] == oemof_caes.__version__

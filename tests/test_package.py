import configparser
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


def test_the_citation_names_this_version():
    assert read_yaml(ROOT / "CITATION.cff")["version"] == oemof_caes.__version__

"""An example of a package that extends oemof_caes."""

from pathlib import Path

FLYWHEEL = Path(__file__).with_name("flywheel.yaml")

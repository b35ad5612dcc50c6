"""Sizes past which an input is refused. All lie well above real use."""

FILE_BYTES = 250_000_000  # ten years of quarter-hours in 20 columns take 50 MB
UNPACKED_BYTES = 500_000_000  # of a workbook
FILES = 10_000  # of one series: 27 years of daily files
ARCHIVE_DEPTH = 3
DEPTH = 40  # of JSON, XML and HTML tables
TAGS = 10_000_000  # of XML and HTML
ROWS = 5_000_000
COLUMNS = 16_384
CELLS = 40_000_000
STEPS = 2_000_000  # 57 years of quarter-hours

YAML_BYTES = 1_000_000
YAML_DEPTH = 40
YAML_VALUES = 200_000  # with every alias written out

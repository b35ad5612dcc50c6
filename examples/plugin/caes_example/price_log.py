"""A reader for an invented binary format: a mark, then pairs of Unix time and ct/kWh."""

import struct

import pandas as pd

MARK = b"PRICELOG"


def read(content: bytes, name: str) -> pd.DataFrame | None:
    if not content.startswith(MARK):
        return None
    seconds, prices = zip(*struct.iter_unpack("<qd", content[len(MARK) :]), strict=True)
    return pd.DataFrame({"price [ct/kWh]": prices}, pd.to_datetime(seconds, unit="s", utc=True))

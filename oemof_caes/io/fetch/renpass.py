"""The original renpassG!S scenarios, from a pinned commit of oemof.solph."""

import hashlib
import logging
import os
from pathlib import Path
from typing import Any

from oemof_caes import journal
from oemof_caes.cache import cache_folder
from oemof_caes.errors import InputError
from oemof_caes.io.fetch.download import download
from oemof_caes.io.files import replacing

ADDRESS = (
    "https://raw.githubusercontent.com/oemof/oemof-solph/"
    "809df6eb768d7a2a8fec9d167095a3a69d457fed/examples/solph/nodes_from_csv/scenarios"
)
ADDRESS_VARIABLE = "OEMOF_CAES_RENPASS_URL"
LICENCE = (
    "The scenarios are by ZNES Flensburg. Their authors note that the licence of the ENTSO-E "
    "inputs is unresolved; wind and solar series come from renewables.ninja. Clear the rights "
    "before you pass the files on."
)
SHA256 = {
    "nep_2014.csv": "6b59ca16024021b186a9a388799241319c3f5098a89203086c9a058befdcda36",
    "nep_2025.csv": "abaed39fb5dbcd901f9d215fe09b6288f4cb36443f28ae27f2446760fa8d4ff8",
    "nep_2035.csv": "acf10f53b64931451488e416e674b0372acfffdee2c2785fbfc5af1b38ecfde4",
    "nep_2014_seq.csv": "9756517b8d5d8fda77f30aba3b4dfdcd6b70310f03602f848c7f5be927109a0d",
}


def fetch_renpass(folder: Path, fresh: bool = False) -> list[Path]:
    """Put the scenarios for 2014, 2025 and 2035 and their hourly series into `folder`."""
    import pooch

    for name, checksum in SHA256.items():
        target = folder / name
        if target.is_file() and pooch.file_hash(str(target)) != checksum:
            raise InputError(f"{target} differs from the original. Move it, or use another folder.")
    pooch.get_logger().setLevel(logging.WARNING)
    cache, address = cache_folder("renpass"), os.environ.get(ADDRESS_VARIABLE, ADDRESS).rstrip("/")
    store = pooch.create(cache, f"{address}/", registry=dict(SHA256))
    contents = {}
    with journal.stage("Downloading the renpassG!S scenarios", len(SHA256)) as advance:
        for name in SHA256:
            if fresh:
                (cache / name).unlink(missing_ok=True)
            contents[folder / name] = Path(store.fetch(name, downloader=_download)).read_bytes()
            advance()
    for target, content in contents.items():
        with replacing(target) as staged:
            staged.write_bytes(content)
    return list(contents)


def _download(url: str, file: str, store: Any) -> None:
    def checked(body: bytes) -> bytes:
        if hashlib.sha256(body).hexdigest() != SHA256[url.rpartition("/")[2]]:
            raise ValueError("the file did not have the expected checksum")
        return body

    Path(file).write_bytes(download(url, checked))

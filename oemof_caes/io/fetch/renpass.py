"""The original renpassG!S scenarios, from a pinned commit of oemof.solph."""

import hashlib
import logging
import os
from pathlib import Path

from oemof_caes import journal
from oemof_caes.cache import cache_folder
from oemof_caes.errors import InputError
from oemof_caes.io.fetch.download import DownloadError, download
from oemof_caes.io.files import replacing

COMMIT = "809df6eb768d7a2a8fec9d167095a3a69d457fed"
FOLDER = "examples/solph/nodes_from_csv/scenarios"
ADDRESS = f"https://raw.githubusercontent.com/oemof/oemof-solph/{COMMIT}/{FOLDER}"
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
    """Put the scenarios for 2014, 2025 and 2035 and their hourly series into `folder`.

    Originals that are already there or in the cache need no download, unless `fresh` is set.
    """
    import pooch

    present = [name for name in SHA256 if (folder / name).is_file()]
    for name in present:
        if pooch.file_hash(str(folder / name)) != SHA256[name]:
            raise InputError(
                f"{folder / name} differs from the original. Move it, or use another folder."
            )
    try:
        contents = _contents([name for name in SHA256 if fresh or name not in present], fresh)
    except DownloadError as error:
        raise DownloadError(
            f"{error} To get the files by hand, copy {', '.join(SHA256)} into {folder.resolve()}. "
            f"They are in {FOLDER} of github.com/oemof/oemof-solph at commit {COMMIT}. "
            "This command then checks them without a download.",
            error.status,
        ) from None
    for name, content in contents.items():
        with replacing(folder / name) as staged:
            staged.write_bytes(content)
    return [folder / name for name in SHA256]


def _contents(names: list[str], fresh: bool) -> dict[str, bytes]:
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)
    cache, address = cache_folder("renpass"), os.environ.get(ADDRESS_VARIABLE, ADDRESS).rstrip("/")
    store = pooch.create(cache, f"{address}/", registry=dict(SHA256))
    contents = {}
    with journal.stage("Downloading the renpassG!S scenarios", len(names)) as advance:
        for name in names:
            if fresh:
                (cache / name).unlink(missing_ok=True)
            contents[name] = Path(store.fetch(name, downloader=_download)).read_bytes()
            advance()
    return contents


def _download(url: str, file: str, store: object) -> None:
    def checked(body: bytes) -> bytes:
        if hashlib.sha256(body).hexdigest() != SHA256[url.rpartition("/")[2]]:
            raise ValueError("the file did not have the expected checksum")
        return body

    Path(file).write_bytes(download(url, checked))

"""One download over HTTP, with time-outs, a size limit and retries."""

import datetime as dt
import time
from collections.abc import Callable, Mapping
from email.utils import parsedate_to_datetime
from typing import TypeVar

import requests
from urllib3.exceptions import HTTPError

from oemof_caes import journal
from oemof_caes.errors import CaesError

ATTEMPTS = 4
TIMEOUT = 60.0  # seconds without an answer
LONGEST_DOWNLOAD = 600.0  # seconds
LONGEST_WAIT = 120.0  # seconds that a server may ask us to wait
LARGEST = 50_000_000  # bytes

T = TypeVar("T")


class DownloadError(CaesError):
    """A server could not be reached, or did not send what it should."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


def download(
    url: str, parse: Callable[[bytes], T], parameters: Mapping[str, str | int] | None = None
) -> T:
    """The parsed reply. A `ValueError` from `parse` counts as a broken download and is retried."""
    if not url.startswith(("http://", "https://")):
        raise DownloadError(f"Downloads are switched off: '{url}' is not a web address.")
    problem, wait = "", 0.0
    for attempt in range(ATTEMPTS):
        if attempt:
            with journal.stage(f"Waiting {wait:g} s, as {problem}"):
                pause(wait)
        wait = 2.0**attempt
        try:
            with requests.get(
                url, parameters, headers={"User-Agent": "oemof-caes"}, timeout=TIMEOUT, stream=True
            ) as reply:
                status = reply.status_code
                if reply.ok:
                    return parse(_body(reply, url))
                if status not in (408, 429) and status < 500:
                    raise DownloadError(f"{url} answered {status} {reply.reason}.", status)
                problem = f"the server answered {status} {reply.reason}"
                wait = _asked_wait(reply, url) or (30.0 if status == 429 else wait)
        except requests.Timeout:
            problem = f"the server did not answer within {TIMEOUT:g} s"
        except requests.exceptions.SSLError:
            raise DownloadError(
                f"The certificate of {url} could not be verified. Behind a company proxy, point "
                "REQUESTS_CA_BUNDLE to its certificate."
            ) from None
        except (requests.RequestException, HTTPError):
            problem = "the connection failed or broke off"
        except ValueError as error:
            problem = str(error)
    raise DownloadError(
        f"Downloading {url} failed {ATTEMPTS} times: {problem}. Check the connection, or try later."
    )


def pause(seconds: float) -> None:
    """Wait before the next attempt."""
    time.sleep(seconds)


def _body(reply: requests.Response, url: str) -> bytes:
    body, deadline = bytearray(), time.monotonic() + LONGEST_DOWNLOAD
    for chunk in reply.iter_content(16_384):
        body += chunk
        if len(body) > LARGEST:
            raise DownloadError(f"{url} sent more than the limit of {LARGEST / 1e6:g} MB.")
        if time.monotonic() > deadline:
            raise DownloadError(f"Downloading {url} took over {LONGEST_DOWNLOAD:g} s. Try later.")
    return bytes(body)


def _asked_wait(reply: requests.Response, url: str) -> float:
    """The Retry-After header, which holds seconds or a date (RFC 9110); 0 if there is none."""
    text = reply.headers.get("Retry-After", "").strip()
    try:
        if text.isdigit():
            seconds = float(text)
        else:
            seconds = (parsedate_to_datetime(text) - dt.datetime.now(dt.UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0.0
    if seconds > LONGEST_WAIT:
        raise DownloadError(f"{url} is busy. Try again in {seconds / 60:.0f} minutes.")
    return max(round(seconds), 1.0)

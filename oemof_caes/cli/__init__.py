"""The command line. Each command has a module, which imports heavy libraries only when it runs."""

import atexit
import gc


def main() -> None:
    """The entry point of `oemof-caes`."""
    # The libraries leave a million objects, which Python would search for garbage again and again
    # while it imports them, and once more when it ends.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    from oemof_caes.cli.app import start

    start()

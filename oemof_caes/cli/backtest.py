"""`oemof-caes backtest`."""

from pathlib import Path
from typing import Annotated

import typer

from oemof_caes.cli import options
from oemof_caes.cli.deliver import deliver


def backtest(
    history: Annotated[
        str,
        typer.Argument(
            metavar="HISTORY", help="Years of price, load, wind_onshore, wind_offshore and solar."
        ),
    ],
    fuels: Annotated[
        str | None, typer.Option(metavar="FILE", help="Daily prices of gas, coal and co2.")
    ] = None,
    figures: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Yearly figures of your own zone, for Germany's."),
    ] = None,
    other_models: Annotated[
        str | None, typer.Option(metavar="FILE", help="Their prices, one column each.")
    ] = None,
    out: options.Out = None,
    set_: options.Set = None,
    json: options.Json = False,
    export: options.Export = None,
) -> None:
    """Fit how plants bid, and predict each year's prices from earlier years.

    --set fit=false scores the bundled offers instead. `oemof-caes new backtest` writes an example.
    """
    from oemof_caes.reporting.result import Result
    from oemof_caes.runner.run import run_scenario

    files = {"history": history, "fuels": fuels, "other_models": other_models}
    scenario = {
        "study": "backtest",
        "title": f"Backtest on {Path(history).name}",
        "figures": figures,
        **{key: {"file": file} for key, file in files.items() if file},
    }
    folder = out or options.default_folder(history, "-backtest")

    def compute() -> Result:
        return run_scenario(scenario, options.overrides_from(set_), folder)

    deliver(compute, folder, json, export)

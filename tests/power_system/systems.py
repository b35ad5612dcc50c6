"""Small power systems, written as the tables that users write."""

import pandas as pd

from oemof_caes import journal
from oemof_caes.power_system.dispatch import dispatch
from oemof_caes.power_system.source import RegionalSource
from oemof_caes.schema import validate


def write_tables(folder, series=None, minutes=60, **tables):
    """The `regional` block for tables given as CSV text. Rows may be separated by ' / '."""
    frame = pd.DataFrame(series or {"unused": [0, 0]})
    frame.index = pd.date_range("2024-01-08", periods=len(frame), freq=f"{minutes}min", tz="UTC")
    frame.rename_axis("time").to_csv(folder / "series.csv", encoding="utf-8")
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
    files = {name: str(folder / f"{name}.csv") for name in (*tables, "series")}
    return {"tables": files | {"timezone": "UTC"}}


def read(block, **options):
    return validate(RegionalSource, block | options, "regional").read()


def solved(block, **options):
    with journal.recording():
        return dispatch(read(block, **options))


def merit_order(folder, load=(50, 150), **more):
    """One zone with 100 MW of coal at 20 EUR/MWh and 1 t/MWh, and of gas at 50 and 0.4."""
    units = (
        "unit,zone,capacity,efficiency,fuel_price,emission_factor / "
        "coal,A,100,0.4,8,0.4 / gas,A,100,0.5,25,0.2"
    )
    return write_tables(folder, {"load": load}, zones="zone,load / A,load", units=units, **more)


def windy(folder, **more):
    """A load of 100 MW, gas at 50 EUR/MWh, and wind that offers 160 MW and then 20 MW."""
    units = "unit,zone,capacity,availability,variable_cost / wind,A,200,wind,0 / gas,A,200,,50"
    return write_tables(
        folder, {"wind": [0.8, 0.1]}, zones="zone,load / A,100", units=units, **more
    )


NODES = """\
class,label,source,target,conversion_factors,nominal_value,min,max,summed_min,actual_value,\
fixed_costs,variable_costs,fixed,nominal_capacity,inflow_conversion_factor,\
outflow_conversion_factor,initial_capacity
### FUELS,,,,,,,,,,,,,,,,
Source,GL_resource_gas,GL_resource_gas,GL_bus_gas,,,,,,,,20,,,,,
,,,,,,,,,,,,,,,,
Sink,AA_excess,AA_bus_el,AA_excess,,,,,,,,0.00000001,,,,,
Source,AA_shortage,AA_shortage,AA_bus_el,,,,,,,,90,,,,,
LinearTransformer,AA_pp_gas_0,GL_bus_gas,AA_pp_gas_0,,,,,,,,,,,,,
LinearTransformer,AA_pp_gas_0,AA_pp_gas_0,AA_bus_el,0.5,200,,0.5,,,999,2,,,,,
Source,AA_wind,AA_wind,AA_bus_el,,100,,,,seq,,,True,,,,
Sink,AA_load,AA_bus_el,AA_load,,100,,,,seq,,,True,,,,
Source,BB_shortage,BB_shortage,BB_bus_el,,,,,,,,90,,,,,
Sink,BB_load,BB_bus_el,BB_load,,8,,,,1,,,True,,,,
LinearTransformer,AA_BB_powerline,AA_bus_el,AA_BB_powerline,,,,,,,,,,,,,
LinearTransformer,AA_BB_powerline,AA_BB_powerline,BB_bus_el,0.8,40,,,,,,,,,,,
"""
SEQUENCES = """\
class,Source,Sink
label,AA_wind,AA_load
source,AA_wind,AA_bus_el
target,AA_bus_el,AA_load
attribute,actual_value,actual_value
2020-06-01 00:00:00+00:00,0.9,0.5
2020-06-01 01:00:00+00:00,0.2,0.6
2020-06-01 02:00:00+00:00,0,1
2020-06-01 03:00:00+00:00,0.2,0.4
"""


def write_renpass(folder, nodes=NODES, sequences=SEQUENCES, **keys):
    """The `regional` block of a two-zone scenario in the layout of renpassG!S."""
    files = {"nodes": nodes, "sequences": sequences}
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return {"renpass": {name: str(folder / f"{name}.csv") for name in files} | keys}

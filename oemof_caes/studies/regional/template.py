"""What `oemof-caes new regional` writes: three zones as plain tables, with synthetic series."""

_SCENARIO = """\
format: 1
study: regional
title: Three zones
description: An invented system. The four weeks in series.csv are synthetic.
synthetic: [example system and series]    # remove once they are your own
regional:
  tables:                       # or `workbook: system.xlsx`, with sheets of these names
    zones: zones.csv
    units: units.csv
    stores: stores.csv
    lines: lines.csv
    series: series.csv          # a cell of the other tables may name one of its columns
    timezone: Europe/Berlin
  co2_price: 80                 # EUR/t
  value_of_lost_load: 3000      # EUR/MWh
  # co2_cap: 2000000            # t over the whole period
  # negative_bids: -30          # EUR/MWh down to which wind and solar feed in
  # scale: {load: {South: 1.1}, lines: {North-South: 2}}
zone: North
"""
_TABLES = {
    "zones.csv": """\
zone,load_mw,peak_load_mw
North,load,4000
South,load,9000
West,2500,
""",
    "units.csv": """\
unit,zone,technology,capacity_mw,availability_share,min_load_share,efficiency,\
fuel_price_eur_per_mwh,emission_factor_t_per_mwh,variable_cost_eur_per_mwh,max_full_load_hours
Coastal wind,North,wind,16000,wind,,,,,,
Harbour CCGT,North,gas,2000,0.9,,0.58,35,0.2,2,
Rooftops,South,solar,12000,solar,,,,,,
Reservoir,South,hydro,1500,,,,,,1,2500
River CCGT,South,gas,4000,0.9,,0.55,35,0.2,2,
Peakers,South,gas,3000,0.9,,0.38,35,0.2,4,
Old coal,West,hard_coal,4500,0.85,0.2,0.42,12,0.34,4,
""",
    "stores.csv": """\
store,zone,charge_power_mw,discharge_power_mw,duration_hours,charge_efficiency,discharge_efficiency
Pumped storage,South,800,800,8,0.88,0.9
""",
    "lines.csv": """\
from,to,capacity_mw,reverse_capacity_mw,efficiency,reactance
North,South,2000,,,0.2
North,West,2500,,,0.1
West,South,2500,,,0.1
North,South,1000,,0.96,
""",
}


def template() -> dict[str, str]:
    """The scenario and its tables, by file name."""
    from oemof_caes.synthetic.weather import synthetic_weather, year_index

    time = year_index(2030)
    weather = synthetic_weather(time[time.month == 2])[["load", "wind", "solar"]]
    rows = weather.round(4).to_csv(date_format="%Y-%m-%d %H:%M", lineterminator="\n")
    series = f"# Synthetic shares of the peak load and of the installed power.\n{rows}"
    return {"scenario.yaml": _SCENARIO, **_TABLES, "series.csv": series}

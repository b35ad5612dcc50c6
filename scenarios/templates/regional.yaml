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

format: 1
study: wind-storage
title: A 250 MW wind farm with compressed air on the German markets of 2019
wind:
  capacity: 250
  feed_in: {file: series/opsd_DE_2019_load_wind_solar.csv, column: DE_50hertz_wind_onshore_generation_actual}
  measured_capacity: 18000  # MW; an assumption, a round figure above the year's peak
plant: {technology: aa-caes-1}
prices: {file: prices/energy-charts_2019.csv}
markets:
  tariff: {price: 54}
  spot: {buy: true}
  reserve:
    mfrr:
      up:
        capacity_price: {file: reserve/mFRR_blocks_2019.csv, column: capacity_price_up_mean}
        energy_price: {file: reserve/mFRR_blocks_2019.csv, column: energy_price_up_min}
        awarded: {file: reserve/mFRR_blocks_2019.csv, column: awarded_up}
        activation: {file: reserve/activation_2019_15min.csv, column: mFRR_up_MW}
      down:
        capacity_price: {file: reserve/mFRR_blocks_2019.csv, column: capacity_price_down_mean}
        energy_price: {file: reserve/mFRR_blocks_2019.csv, column: energy_price_down_min}
        awarded: {file: reserve/mFRR_blocks_2019.csv, column: awarded_down}
        activation: {file: reserve/activation_2019_15min.csv, column: mFRR_down_MW}
  safety_factor: 0.1

format: 1
study: firm-capacity
title: Firm renewables in the Germany of 2032
description: >-
  How far the reservoirs of four countries could lower the load on German power stations.
  Plants, installed power and storage follow Nacht (2014); load and weather are synthetic.

weather: {years: 27}
seed: 0
load:  # or series: load.csv
  shape: germany-2010
  peak: 84000  # MW
  energy: 535400000  # MWh a year
renewables:  # MW; or series: wind.csv in place of the profile
  onshore: {profile: wind, capacity: 64500, full_load_hours: 2125}
  offshore: {profile: wind, capacity: 28000, full_load_hours: 4221}
  solar: {profile: solar, capacity: 65000, full_load_hours: 901}
  river: {profile: run-of-river, capacity: 4900, full_load_hours: 4272}

# Give plant.capacity to find the limit it holds, or limit to find the store it takes.
limit: null  # share of the peak load left to dispatchable plants
strategy: any-hour  # or valleys, flat, free
plant:
  technology: bulk-pumped-hydro
  capacity: 12079000  # MWh: with Norway's reservoirs
  existing_capacity: 11533000  # MWh
  existing_power: 13285  # MW
  power_cost: 1200000  # EUR per MW
  capacity_cost: 35000  # EUR per MWh

units:  # MW and EUR/MWh
  biomass: {capacity: 9400, marginal_cost: 42.75}
  lignite: {capacity: 13900, marginal_cost: 81.34}
  other: {capacity: 2700, marginal_cost: 92.8}
  hard coal: {capacity: 21200, marginal_cost: 132.31}
  gas: {capacity: 40100, marginal_cost: 168.3}
  oil: {capacity: 500, marginal_cost: 357.2}

economics:
  interest: 0  # straight-line depreciation, as in the publication
  price_factor: 1.485947  # 20 years of 2 % inflation, as in the plants' costs
compare:
  technologies: [bulk-compressed-air, bulk-hydrogen]

format: 1
study: firm-capacity
title: Firm renewables at 5 % of demand
description: >-
  Wind, solar or run-of-river alone supplies a twentieth of German demand.
  Plants, installed power and storage follow Nacht (2014); load and weather are synthetic.

weather: {years: 27}
seed: 0
load:  # or series: load.csv
  shape: germany-2010
  peak: 87538  # MW
  energy: 535400000  # MWh a year
renewables:  # MW; or series: wind.csv in place of the profile
  wind: {profile: wind, capacity: 16482, full_load_hours: 1634}
  solar: {profile: solar, capacity: 36879, full_load_hours: 726}
  river: {profile: run-of-river, capacity: 6374, full_load_hours: 4200}

# Give plant.capacity to find the limit it holds, or limit to find the store it takes.
limit: null  # share of the peak load left to dispatchable plants
strategy: any-hour  # or valleys, flat, free
plant:
  technology: bulk-pumped-hydro
  capacity: 1079000  # MWh: the potential of Germany, Austria and Switzerland
  existing_capacity: 533000  # MWh
  existing_power: 11959  # MW
  power_cost: 1200000  # EUR per MW
  capacity_cost: 35000  # EUR per MWh

units:  # MW and EUR/MWh
  nuclear: {capacity: 20500, marginal_cost: 11.8}
  biomass: {capacity: 4400, marginal_cost: 26.5}
  lignite: {capacity: 20300, marginal_cost: 27.6}
  waste: {capacity: 2000, marginal_cost: 31.21}
  hard coal: {capacity: 25200, marginal_cost: 51.9}
  gas combined cycle: {capacity: 18200, marginal_cost: 55.1}
  gas: {capacity: 3800, marginal_cost: 69.2}
  gas turbine: {capacity: 3300, marginal_cost: 88.7}
  oil: {capacity: 1300, marginal_cost: 98.91}
  oil turbine: {capacity: 1500, marginal_cost: 178.8}

economics: {interest: 0}  # straight-line depreciation, as in Nacht (2014)
compare: null  # {} adds capacity and cost against the limit; see them with sweep --keep
sweep:
  cases:
    wind: {renewables.solar.capacity: 0, renewables.river.capacity: 0}
    solar: {renewables.wind.capacity: 0, renewables.river.capacity: 0}
    river: {renewables.wind.capacity: 0, renewables.solar.capacity: 0}
  grid:
    strategy: [any-hour, valleys]

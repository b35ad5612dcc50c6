format: 1
study: hydro
title: A cascade of four plants
plants: plants.csv      # MW, m3 and m3/s; `downstream` names the plant below
inflow_profile: [3, 3, 4, 7, 16, 22, 19, 14, 9, 6, 4, 3]    # or `inflows: inflows.csv`
synthetic: [example plants and inflows]                     # remove once they are your own
time_structure: load-blocks       # or chronological
merit_order:
  load: {year: 2025, peak: 12000} # synthetic; or `file: load.csv`
  renewables:                     # MW: a number, twelve monthly means, or `file: ...`
    wind: [520, 480, 430, 340, 290, 260, 250, 260, 320, 410, 480, 530]
  units:                          # MW and EUR/MWh; or a table
    - {capacity: 6500, marginal_cost: 30}
    - {capacity: 2000, marginal_cost: 55}
    - {capacity: 2000, marginal_cost: 80}
    - {capacity: 2500, marginal_cost: 140}
iteration: {update: damped, max_rounds: 100}

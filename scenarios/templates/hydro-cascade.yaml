format: 1
study: hydro
title: A cascade of four plants
plants: plants.csv      # MW, m3 and m3/s; `downstream` names the plant below
inflow_profile: [3, 3, 4, 7, 16, 22, 19, 14, 9, 6, 4, 3]    # or `inflows: inflows.csv`
synthetic: [example plants and inflows]                     # remove once they are your own
period: {start: 2025-05-01, end: 2025-06-01}
prices:                 # or `file: prices.csv`
  regional: {system: europe-2025}
  zone: DE
  # calibration: germany-2014     # corrects the model's flat prices; not with feedback
# feedback: true        # the plants join the regional model and move its prices

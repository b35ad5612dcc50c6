format: 1
study: regional
title: A CO2 cap in place of a CO2 price
description: >-
  Four synthetic weeks of the 2025 system under a cap of 450 Mt a year, with negative bids by wind
  and solar power and a realistic value of lost load.
regional:
  system: europe-2025
  co2_price: 0
  co2_cap: 450000000
  negative_bids: -20
  value_of_lost_load: 3000
zone: DE
period: {start: 2025-03-01, end: 2025-03-29}

format: 1
study: valuation
title: How much storage the 2035 market can take
description: >-
  An adiabatic compressed-air plant of 100 MW to 10 GW inside the regional model, over four
  synthetic weeks of spring.
prices:
  regional: {system: europe-2035, value_of_lost_load: 300}
  zone: DE
period: {start: 2035-03-01, end: 2035-03-29}
plant: {technology: caes-adiabatic, charge_power: 100, discharge_power: 100, duration: 8}
price_making:
  sizes: [1000, 3000, 10000]

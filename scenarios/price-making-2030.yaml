format: 1
study: valuation
title: How much compressed air the German market of 2030 can take
description: >-
  An adiabatic plant of 100 MW, and fleets of it up to 15 GW, inside the dispatch whose prices they
  live on. Weather and load are synthetic.
prices:
  regional: {system: germany-2030}
plant: {technology: caes-adiabatic, charge_power: 100, discharge_power: 100, duration: 8}
price_making:
  sizes: [3000, 15000]

format: 1
study: valuation
title: A battery in the Germany of 2025
description: >-
  A lithium-ion battery of 100 MW and two hours on the day-ahead prices that a dispatch of Germany
  and its neighbours gives. The offers are fitted on real years; weather and load are synthetic.
prices:
  regional: {system: germany-2025}   # any year from 2015, or 2030, 2037, 2045
plant: {technology: lithium-ion, charge_power: 100, discharge_power: 100, duration: 2}

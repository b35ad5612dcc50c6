format: 1
study: screening
title: Three sites compared
weights:            # they need not add up to 1
  geology: 2
  grid: 1.5
  permits: 1
scores:             # higher is better; or `file: scores.csv`, with one row per option
  North: {geology: 8, grid: 5, permits: 6}
  Coast: {geology: 6, grid: 9, permits: 6}
  Valley: {geology: 5, grid: 6, permits: 9}
stability:
  spread: 0.5       # test the ranking with every weight up to 50 % lower or higher

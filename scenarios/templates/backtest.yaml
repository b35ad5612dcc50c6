# Fits how the plants of your zone bid, and tests that on a later year.
# Replace both files with your own; whole years give a far better fit than these six weeks.
format: 1
study: backtest
title: Offers of my zone
synthetic: [history]  # remove this line with the example's series
history: history.csv  # price, load, wind and solar power
figures: figures.csv  # capacities and yearly prices; without it, Germany's
# fuels: fuels.csv    # daily gas, coal and co2

type: store
title: A flywheel, with invented figures
charge_power: 1  # MW
discharge_power: 1  # MW
duration: 1  # hours
charge_efficiency: 1.0
discharge_efficiency: 0.9
costs:
  parts:
    rotor: {per: capacity, price: 500000}  # EUR per MWh
  lifetime: 20  # years

format: 1
study: regional
title: Germany and its neighbours in 2037
description: >-
  Scenario B of the grid development plan, with its batteries, electrolysers and hydrogen plants.
  Weather and load are synthetic.
regional: {system: germany-2037}

site_name: oemof_caes
site_description: What is this energy store worth, today and in tomorrow's power system?
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: {permalink: true}
nav:
  - index.md
  - tutorial.md
  - Studies:
      - scenarios.md
      - valuation.md
      - sizing.md
      - sweeps.md
      - rolling.md
      - own-regions.md
  - Files and commands:
      - command-line.md
      - input-files.md
      - fetching.md
      - technologies.md
      - results.md
      - scenario-reference.md
  - Python and solph:
      - python.md
      - from-solph.md
      - solve.md
      - own-component.md
      - plugins.md
      - sparse-engine.md
      - dynamic-engine.md
  - Models:
      - models/stores.md
      - models/markets.md
      - models/air-cycle.md
      - models/economics.md
      - models/germany.md
      - models/backtest.md
      - models/regional.md
      - models/weather.md
      - models/calibration.md
      - models/screening.md
      - models/wind-storage.md
      - models/hydro.md
      - models/energy-park.md
      - models/firm-capacity.md
  - Evidence:
      - reproduction.md
      - benchmarks.md
  - contributing.md

# With its notebooks, and program.py, as a user of release 0.1 has them. Do not update these files.
format: 1
title: My study
simulated: true
base: Total
base_year: 2024
horizon: 2050
tables:
  rates: rates.csv
  future: future.csv
groups:
  North: {name: Northern region, name_ja: 北部}
  Capital: {gaps: {close_by: 2045}}

# A study as users stored it with format 1. It must keep opening: never edit it to pass a test.
format: 1
title: Stored study
title_ja: 保存した分析
simulated: true
base: 00
base_name: Whole
base_name_ja: 全体
base_year: 2020
horizon: 2030
method: paper
variants: [mid, high]
gaps: fixed
sets:
  regions: {name: Regions, name_ja: 地域}
groups:
  01: {name: North, name_ja: 北部, set: regions, gaps: {close_by: 2030}}
  NO: {set: regions, gaps: {level: 1.2, mean_age: -0.5, sd: 1.0, by: 2025}}
repairs: {control: true, shrink: true, align: true}
tables:
  rates: {file: rates.csv, source: Made up, source_ja: 架空, remark: One period, remark_ja: 1期間}
  future: future.csv

# The default study. recipe/tables.py simulates every table from a seed.
format: 1
title: Subgroup fertility in step with the nation
title_ja: 全国に同調する地域別・国籍別出生率の将来推計
simulated: true
recipe: example

base: "00"
base_name: Japan
base_name_ja: 全国
base_year: 2015
horizon: 2065
variants: [medium, high, low]

nouns:
  group: {name: prefecture, name_ja: 都道府県}
  area: {name: municipality, plural: municipalities, name_ja: 市区町村}
  citizens: {name: Japanese nationals, name_ja: 日本人}

sets:
  prefectures: {name: Prefectures, name_ja: 都道府県}
  foreign: {name: Foreign women, name_ja: 外国人女性}
foreign_total: foreign

# The base's future, from what is assumed of the cohort aged 15 in the base year.
# These values are made up, to land near the long-run TFRs of the IPSS's 2017 variants.
cohort:
  marriage_age: 28.2 # of the cohort aged 35
  check_years: [1990, 1995]
  assumptions:
    medium: {never_married: 0.18, births_per_couple: 1.9, marital_coefficient: 0.975, divorce_coefficient: 0.955, marriage_age: 28.6}
    high: {never_married: 0.13, births_per_couple: 1.97, marital_coefficient: 1.0, divorce_coefficient: 0.955, marriage_age: 28.2}
    low: {never_married: 0.24, births_per_couple: 1.87, marital_coefficient: 0.955, divorce_coefficient: 0.955, marriage_age: 29.0}

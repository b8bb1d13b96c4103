# The example's results/ in release 0.1: each table's columns.
rates_medium: group year age width order rate
rates_high: group year age width order rate
rates_low: group year age width order rate
observed: group year order tfr mean_age sd
projected: variant method group year order tfr mean_age sd low80 high80 low95 high95
gaps: kind group year level_gap mean_gap sd_gap order
fits: group c u b lambda order level_gap mean_gap sd_gap
by_method: variant method group year order tfr mean_age sd low80 high80 low95 high95
notes: group order note
weights: group recent closing wide usual swing
official: group year tfr
since: group year tfr
files: file pinned content publisher terms sha256 url content_ja publisher_ja terms_ja
errors: method group horizon tfr_error schedule_l1 cover80 cover95 births origin
cohorts: variant cohort type completed_fertility so_far mean_age
periods: variant year tfr mean_age
cohort_check: cut age cohort actual our_error frozen_error
assumptions: variant never_married births_per_couple marital_coefficient divorce_coefficient marriage_age completed_fertility
definitions: year foreign_share tfr_a tfr_b tfr_c tfr_b_fixed tfr_c_fixed tfr_c_october
conversions: age width tau_ba tau_ca
nationality_births: group year women births
foreign_share: foreign_share tfr_a tfr_b tfr_c
births_by_age: variant group year age width births
births: variant group year births low80 high80 low95 high95 controlled
area_births: variant group area start births
births_compared: area start ours paper recovered
area_ratios: area ratio_raw ratio population
national_periods: projection start births
bayes: method area tfr_raw tfr se low95 high95 se_raw births women case period
areas: group area name name_ja period tfr low95 high95 births_medium_2015_2020 births_medium_2020_2025 births_medium_2025_2030 births_medium_2030_2035 births_medium_2035_2040 births_medium_2040_2045 births_high_2015_2020 births_high_2020_2025 births_high_2025_2030 births_high_2030_2035 births_high_2035_2040 births_high_2040_2045 births_low_2015_2020 births_low_2020_2025 births_low_2025_2030 births_low_2030_2035 births_low_2035_2040 births_low_2040_2045 remark remark_ja
hindcast: method area measure size actual projected error scaled_error
area_population: variant area rule year size population shortcut children shortcut_children
shortcut_by_age: variant rule year age mean_error
national_ratios: variant year sex age ratio

# key: [English, Japanese]. Column names and the values of label columns are looked up here.

# Measures
year: [Year, 年次]
age: [Age (years), 年齢（歳）]
rate: [Births per woman per year, 出生率（女性1人・1年あたり）]
residual: ["Residual (per 1,000 women)", 残差（女性千人あたり）]
tfr: [TFR, 合計出生率]
tfr_axis: [TFR (births per woman), 合計出生率（女性1人あたり）]
mean_age: [Mean age (years), 平均出生年齢（歳）]
sd: [SD of age (years), 標準偏差（歳）]
level_gap: [Level ratio ∇γ, 水準の比 ∇γ]
mean_gap: [Shift Δα (years), 平行移動 Δα（歳）]
sd_gap: [SD ratio ∇β, 標準偏差の比 ∇β]
births: [Births, 出生数]
births_thousands: [Births (thousands), 出生数（千人）]
women: [Women 15–49, 15～49歳女性人口]
women_thousands: [Women (thousands), 女性人口（千人）]
foreign_share: [Foreign share of women (%), 外国人女性の割合（%）]
population: [Population, 人口]
completed_fertility: [Completed fertility, コーホート合計出生率]
ratio: [Ratio, 比]
count: [Places, 地域数]
low80: [80% low, 80%下限]
high80: [80% high, 80%上限]
low95: [95% low, 95%下限]
high95: [95% high, 95%上限]
band80: [80% band, 80%区間]
band95: [95% band, 95%区間]
c: [C, C]
lambda: [λ, λ]

# Labels
groups: [Groups, 集団別]
group: [Group, 集団]
each_group: [Each group, 各集団]
set: [Set, 区分]
area: [Code, コード]
name: [Name, 名称]
remark: [Remark, 備考]
note: [Note, 注記]
order: [Birth order, 出生順位]
order_all: [All births, 全子]
order_1: [First births, 第1子]
order_2: [Second births, 第2子]
order_3: [Third births, 第3子]
order_4: [Fourth births, 第4子]
order_2+: [Second and later, 第2子以上]
order_3+: [Third and later, 第3子以上]
order_4+: [Fourth and later, 第4子以上]
order_5+: [Fifth and later, 第5子以上]
variant: [Variant, 仮定]
medium: [Medium, 中位]
high: [High, 高位]
low: [Low, 低位]
sex: [Sex, 性]
male: [Male, 男]
female: [Female, 女]
period: [Period, 期間]
observed: [Observed, 実績値]
projected: [Projected, 推計値]
published: [Published TFR, 公表値]
not_used: ["Observed, not used", 実績値（推計に不使用）]
one_peak: [Fitted GLG, GLGの当てはめ]
two_peaks: [Two components, 2成分]
all_sizes: [All, 全体]
size: [Population, 人口規模]
measure: [Measure, 指標]

# Methods and the backtest
method: [Method, 方法]
default: [Default, 標準法]
paper: [Paper, 論文の方法]
paper_two_peaks: ["Paper, two peaks", 論文の方法（2成分）]
scenario: [Scenario, シナリオ]
frozen: [Frozen, 率固定]
scaled: [Scaled, 水準調整]
age_ratio: [Age ratio, 年齢別比]
horizon: [Years ahead, 推計期間（年）]
n: [Trials, 件数]
tfr_mae: [TFR error, 合計出生率の誤差]
schedule_l1: [Schedule error, 年齢別出生率の誤差]
bias: [Mean signed error, 平均誤差]
cover80: [In 80% band (%), 80%区間内（%）]
cover95: [In 95% band (%), 95%区間内（%）]
group_size: [Births a year, 年間出生数]
recent: [Recent mean, 直近平均]
closing: [Closing, 格差縮小]
wide: [Wide gap, 大きな格差]
usual: [Usual gap, 長期平均]
swing: [Swing, 連動]

# Cohorts and definitions
cohort: [Year of birth, 出生年]
cut: [Series cut in, 打ち切り年]
actual: [Actual, 実績値]
our_error: [Our error, 本報告の誤差]
frozen_error: [Frozen rates' error, 率固定の誤差]
so_far: [Born so far, 実績部分]
never_married: [Never married at 50, 50歳時未婚率]
births_per_couple: [Births per couple, 期待夫婦完結出生児数]
marital_coefficient: [Marital coefficient, 結婚出生力変動係数]
divorce_coefficient: [Divorce coefficient, 離死別効果係数]
marriage_age: [Age at first marriage, 平均初婚年齢]
tfr_a: [A, A]
tfr_b: [B, B]
tfr_c: [C, C]
tfr_b_fixed: ["B, fixed τ", B（τ固定）]
tfr_c_fixed: ["C, fixed τ", C（τ固定）]
tfr_c_october: ["C, Oct–Sep", C（10～9月）]

# Areas
ours: [Ours, 本報告]
official: [Regional projection, 地域別推計]
recovered: [From children 0–4, 0～4歳人口から遡及]
children: [Children 0–4, 0～4歳人口]
error: [As they stand, そのまま]
scaled_error: [Scaled to true total, 全国実績に補正]
raw: [Direct, 粗推定値]
bayes: [Bayes, ベイズ推定値]
tfr_raw: [Direct TFR, 合計特殊出生率（粗推定値）]
bayes_tfr: [Bayes TFR, ベイズ推定値]
relative_se: [Relative standard error (%), 標準誤差率（%）]
rule: [Births from, 出生の仮定]
child_woman_ratio: [Child–woman ratio, 子ども女性比]
age_specific_rates: [Age-specific rates, 年齢別出生率]
main_variant: [Main variant, 基本仮定]
shortcut: [Shortcut, 簡易推計]
full: [Full calculation, コーホート要因法]
mean_error: [Mean absolute error (%), 平均絶対誤差率（%）]
shortcut_error: [Shortcut's error (%), 簡易推計の誤差率（%）]
case: [Case, 該当事由]
no_women: [No women aged 15–49, 15～49歳の女性がいない]
births_exceed_women: [More births than women, 出生数が女性人口を超える]
no_births: [No births, 出生がない]
alone_in_prior_area: [Alone in its prior area, 圏域内に他の地域がない]
ordinary: [None of these, 該当なし]

# The record
file: [File, ファイル]
content: [Content, 内容]
publisher: [Publisher, 作成者]
terms: [Terms, 利用条件]
sha256: [SHA-256, SHA-256]
setting: [Setting, 設定]
value: [Value, 値]
software: [Software, ソフトウェア]
version: [Version, バージョン]

# Page furniture
simulated: [Simulated data, 模擬データ]
simulated_page:
  - These figures are made up to show the method. Do not quote them as facts about any real place or people.
  - 数値は方法を示すための架空のものです。実在の地域や集団の値として引用しないでください。
numbers: [Numbers (CSV), 数値（CSV）]
image: [Figure (SVG), 図（SVG）]
notebook: [Notebook, ノートブック]
figure: [Figure, 図]
table: [Table, 表]
equation: [Equation, 式]
chapter: ["Chapter {}", "第{}章"]
contents: [Contents, 目次]
search: [Search the report, 報告書内を検索]
filter: [Find a name or code, 名称・コードで絞り込み]
nothing_found: [Nothing found, 該当なし]
reference: [Appendices, 資料編]
to_year: ["Projections from {} to {}", "{}年を基準とする{}年までの推計"]

# Notes on a group's projection
note_one_period:
  - Only one period of the last ten years has rates by age, so the gaps and the pattern start from that period alone.
  - 直近10年で年齢別出生率があるのは1期間のみのため、格差と標準パターンはその期間を出発点とする。
note_short_history:
  - Fewer than ten of the last ten years are observed; the projection uses those there are.
  - 直近10年の実績がそろっていないため、得られる年次のみを用いた。
note_not_in_base_year:
  - The base year itself is not observed; the gaps come from the years just before it.
  - 基準年の実績がないため、直前の年次の格差を用いた。
note_few_births:
  - There are almost no births, so the paper's method keeps the level but takes the base's timing and pattern.
  - 出生がほとんどないため、論文の方法では水準のみを保ち、時期とパターンは基準集団のものを用いた。
note_no_births:
  - No birth is observed in the last ten years, so the default's level rests on an assumed floor, not on data.
  - 直近10年に出生がなく、標準法の水準は実績ではなく仮定した下限による。
note_not_converged:
  - The GLG fit did not converge, so the standard pattern is the normal curve with the same moments.
  - GLGの当てはめが収束しなかったため、同じモーメントをもつ正規曲線を標準パターンとした。
note_moments_missed:
  - In some years no shift and stretch gives the target mean and SD; there the pattern is only scaled to the target TFR.
  - 目標の平均と標準偏差を満たせない年次があり、その年次は合計出生率のみを目標に合わせた。
note_orders_merged:
  - The past and the base's future do not share their birth orders, so all orders are projected together.
  - 実績と基準集団の将来値で出生順位の区分が異なるため、全子をまとめて推計した。
note_scenario:
  - The gaps are set by the study as a scenario, not projected from the data, so there is no band.
  - 格差はデータからの推計ではなくシナリオとして設定したものであり、区間は示さない。

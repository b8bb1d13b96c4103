# key: [English, Japanese]. {area}, {group} and {base} are the study's nouns; finder.js fills in the rest.

# Choosing
search: ["Name or code", "{area}名またはコード"]
example: ["For example, {name}, {other} or {code}", "例：{name}、{other}、{code}"]
example_plain: ["For example, {name} or {code}", "例：{name}、{code}"]
or_list: [Or choose from the lists, 一覧から選ぶ]
choose: [Choose…, 選択してください]
more: ["{count} more: keep typing", "ほか{count}件（続けて入力すると絞り込めます）"]
unknown: ["This report has no {area} with the code “{code}”.", "コード「{code}」の{area}は本報告にありません。"]
map: ["Map: click a {group}, then one of its {areas}. The lists give the same choice.", "地図：{group}、{area}の順に選べます。一覧からも選べます。"]
map_source: ["Map: {source}", "地図：{source}"]
map_key: ["Projected births in {year} against the {span} mean (%), “{variant}”", "{year}年の出生数の増減率（対{span}平均、%）「{variant}」"]
back: ["← {base}", "← {base}"]
wide: [Show outlying places, 全域を表示]
close: [Zoom in, 中心部を拡大]
off_map: ["Not on the map, but in the list: {count}", "地図にない{count}{area}は一覧から選べます"]

# The sheet
span: ["{from}–{to}", "{from}～{to}年"]
range: ["{from}–{to}", "{from}～{to}"]
in_year: ["{year}", "{year}年"]
persons: ["{count}", "{count}人"]
bracketed: ["{text} ({detail})", "{text}（{detail}）"]
code: ["Code {code}", "コード {code}"]
area_register: ["Registered population {count} (1 January {year})", "住民基本台帳人口 {count}人（{year}年1月1日）"]
area_census: ["Census population {count} ({year})", "国勢調査人口 {count}人（{year}年）"]
area_projection: ["Population {count} ({year}, from the regional projection)", "人口 {count}人（{year}年、地域別将来推計による）"]
csv: [Download CSV, CSVを保存]
print: [Print (A4), 印刷（A4）]
copy: [Copy link, リンクをコピー]
copied: [Copied, コピーしました]
another: ["Choose another {area}", "別の{area}を選ぶ"]
own: ["“{variant}” is our own projection, not an official one. The band is its 80% range.", "「{variant}」は本報告独自の推計であり、公的な推計ではない。帯はその80%区間を示す。"]
given:
  - "“{variant}” takes the fertility of {base} as given, so its 80% range, the band, is conditional. The figures for this {area} are ours, not official."
  - "「{variant}」は{base}の出生率が仮定どおりに推移するとした場合の推計で、帯はその80%区間を示す。{area}別の値は本報告によるもので、公的な推計ではない。"
csv_own: ["Our own projection, not official", 本報告独自の推計（公的な推計ではない）]
csv_given: ["Our projection, not official; the range is conditional on the variant", 本報告の推計（公的な推計ではない）。区間は仮定を所与とする条件付きのもの]
births_heading: [Births a year, 出生数（人）]
women_heading: [Women aged 15–49, 15～49歳女性人口（人）]
table_heading: [Year by year, 年次別の値]
trust_heading: [How far to trust it, 推計の精度]
topic: ["{topic}. ", "【{topic}】"]
notes_heading: [Notes, 利用上の注意]
caveat: ["Note: ", "注意　"]
past_caption: ["Births observed; the rest estimated", 出生数は実績値、他は推定値]
women_column: ["Women\n15–49", "15～49歳\n女性人口"]
tfr_column: [TFR, "合計特殊\n出生率"]

# Sentences
fewer: ["{percent}% fewer than", "より{percent}%少ない"]
greater: ["{percent}% more than", "より{percent}%多い"]
same: [about the same as, とほぼ同じである]
say_past: ["{name} had {count} births in {year}, {change} in {first}.", "{name}の{year}年の出生数は{count}人で、{first}年{change}。"]
say_last: ["Births in {name} numbered {count} in {year}.", "{name}の{year}年の出生数は{count}人である。"]
say_few: ["{name} had {mean} births a year on average in {span}, and {count} in {year}.", "{name}の出生数は{span}の平均で年{mean}人、{year}年は{count}人である。"]
say_ahead:
  - "{under}, we project {count} in {year} (80% range {range}), {change} the {span} mean."
  - "{under}、{year}年には{count}人（80%区間 {range}人）と見込まれ、{span}の平均{change}。"
say_ahead_few:
  - "{under}, we project about {count} in {year} (80% range {range})."
  - "{under}、{year}年には{count}人程度（80%区間 {range}人）と見込まれる。"
say_women:
  - "In {year} it would have {count} women aged 15–49, {change} in {first}."
  - "{year}年の15～49歳女性人口は{count}人で、{first}年{change}。"
say_tfr: ["In {year} we estimate {own}, against {theirs} in {within}.", "{year}年の推定値は{own}（{within}は{theirs}）である。"]
say_published: ["Official figure for {name}: {figures}.", "{name}の公表値は{figures}。"]
say_women_ends: ["We estimate {from} in {first}, and project {to} in {year}.", "{first}年は{from}人（推定値）、{year}年は{to}人（推計値）。"]
few:
  - With so few births, chance alone moves a single year's births and TFR a great deal. Plan on the range, and on several years together.
  - 出生数が少ないため、単年の出生数と合計特殊出生率は偶然に大きく左右される。区間や複数年の合計で判断されたい。
say_test:
  - "We projected {span} from what was known before, given each {group}'s true total. For this {area} that gave {projected} births in all, and there were {actual}."
  - "{group}の出生総数を既知とし、それ以前の資料だけで{span}を推計したところ、この{area}の推計値は計{projected}人、実績値は{actual}人であった。"
say_class:
  - "In {areas} of {size}, a year's births were typically {error}% out, and lay in the 80% range {held}% of the time."
  - "人口{size}の{area}では、単年の誤差率の中央値は{error}%、80%区間の被覆率は{held}%であった。"
size_under: ["under {to} people", "{to}人未満"]
size_between: ["{from} to {to} people", "{from}人以上{to}人未満"]
size_over: ["{from} people or more", "{from}人以上"]

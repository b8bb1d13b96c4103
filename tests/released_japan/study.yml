# Japan, on real data. `fertsync fetch japan` downloads the files that sources.csv pins, and
# fertsync/recipes/japan.py turns them into tables. Give a table a `file` to replace it.
format: 1
title: Fertility in Japan's prefectures and municipalities
title_ja: 都道府県・市区町村の出生率と出生数の将来推計
recipe: japan

base: "00"
base_name: Japan
base_name_ja: 全国
base_year: 2020 # the middle of 2018-2022, the latest rates by age
horizon: 2070
variants: [medium, high, low]

sets:
  prefectures: {name: Prefectures, name_ja: 都道府県}

cohort:
  check_years: [1995, 2000, 2005]

tables:
  rates:
    source: vital statistics (MHLW) and population estimates (Statistics Bureau)
    source_ja: 人口動態統計（厚生労働省）、国勢調査・人口推計（総務省統計局）
    remark: >-
      Rates by age are in five-year classes, without birth order. For 1995–2007 we divide births
      of Japanese nationals by all women, foreign women included. After 2007 there is only the
      ministry's average for 2018–22, which has Japanese women as its denominator and is entered as
      2020. Where municipal births need the years between, they are estimated on a straight line;
      no backtest of the rates is scored on them.
    remark_ja: >-
      年齢別出生率は5歳階級別で、出生順位の別はない。1995～2007年は日本人の出生数を外国人を含む女性人口で除した。それ以降は厚生労働省による2018～22年の平均（分母は日本人女性）のみで、これを2020年の値とした。間の年次は、市区町村の出生数の計算に必要な場合のみ直線で補った推定値を用い、出生率の検証には用いていない。
  future:
    source: IPSS 2023 projection (TFR)
    source_ja: 国立社会保障・人口問題研究所「日本の将来推計人口（令和5年推計）」（合計出生率）
    remark: >-
      The future TFR is the assumption of the National Institute of Population and Social Security
      Research (IPSS) in its 2023 projection. It counts children of Japanese nationality per
      Japanese woman, as the official TFR does.
    remark_ja: >-
      将来の合計出生率は国立社会保障・人口問題研究所（社人研）の令和5年推計の仮定値で、人口動態統計と同じく日本国籍児を日本人女性人口で除した定義による。
  base_history:
    source: Human Fertility Database
    source_ja: Human Fertility Database
    remark: >-
      The nation's rates by single age are the Human Fertility Database's. So is its TFR after 2022,
      which can differ slightly from the official one.
    remark_ja: 全国の各歳別出生率は Human Fertility Database による。2023年以降の全国の合計出生率も同様で、公表値とわずかに異なりうる。
  past_projections:
    source: IPSS projections, compiled by zurekei.org
    source_ja: 社人研の各回推計（zurekei.org による整理）
  official_tfr:
    source: official TFR (MHLW)
    source_ja: 合計特殊出生率の公表値（厚生労働省）
    remark: >-
      Two things differ. The official prefecture TFR has Japanese women as its denominator in census
      years and all women in between, while ours has all women throughout 1995–2007; so ours is
      lower in census years, most of all where many foreign women live, and for the nation, whose
      official TFR has Japanese women as its denominator every year. And the official figure
      is summed from single ages in some years, while ours is from five-year classes, which weigh
      each age by its number of women. The 2018–22 average is set against the single year 2020.
    remark_ja: >-
      違いは二つある。都道府県の公表値の分母は国勢調査年が日本人女性、その間の年は総女性人口であるのに対し、本報告の1995～2007年は一貫して総女性人口である。そのため国勢調査年には、とくに外国人女性の多い地域で本報告の値が低い（全国の公表値は毎年日本人女性が分母である）。また公表値は年により各歳別の率の合計だが、本報告は5歳階級別の率による。2018～22年の平均は2020年単年の公表値と比べている。
  foreign_residents:
    source: Basic Resident Register (MIC)
    source_ja: 住民基本台帳（総務省）
    remark: >-
      Foreign women are those registered on the following 1 January. No table of their births by
      age is among the sources, so their projection is shown in the simulated example study only.
    remark_ja: >-
      外国人女性人口は翌年1月1日の登録者数である。母の年齢別の出生数は資料にないため、外国人女性の将来推計は模擬データの例題でのみ示す。
  area_births:
    source: Basic Resident Register (MIC)
    source_ja: 住民基本台帳（総務省）
    remark: >-
      Municipal births are those entered in the resident register, foreign nationals included, so
      they run above vital statistics. The years 2010–2012 are fiscal years, and count foreign
      nationals only from July 2012.
    remark_ja: >-
      市区町村の出生数は住民基本台帳の記載数（外国人を含む）で、人口動態統計より多い。2010～2012年は年度の値で、外国人は2012年7月以降のみ含む。
  area_projection:
    source: IPSS 2018 regional projection
    source_ja: 社人研「日本の地域別将来推計人口（平成30年推計）」
    remark: >-
      Future women are those of the IPSS's 2018 regional projection, which starts from the 2015
      census; its 2023 successor is not among the sources. Its children follow the 2017 national
      projection, whose TFR is higher than that of the 2023 projection which our rates follow.
    remark_ja: >-
      将来の女性人口は2015年国勢調査を基準とする平成30年の地域別推計による（令和5年の地域別推計は資料にない）。同推計の子ども数は平成29年全国推計に基づき、その出生率は本報告が従う令和5年推計より高い。
  area_census:
    source: censuses of 2015 and 2020
    source_ja: 2015年・2020年国勢調査
    remark: People of unknown age in the 2020 census are spread in proportion within each place.
    remark_ja: 2020年国勢調査の年齢不詳は、市区町村ごとに按分した。
  national_population:
    source: IPSS 2017 projection
    source_ja: 社人研「日本の将来推計人口（平成29年推計）」
  national_births:
    source: IPSS 2017 and 2023 projections
    source_ja: 社人研の平成29年・令和5年推計
    remark: The national projections' births are of Japanese nationals only; ours include foreign nationals.
    remark_ja: 全国推計の出生数は日本人のみ、本報告の出生数は外国人を含む。
  counts:
    source: resident register, 2020 census and vital statistics
    source_ja: 住民基本台帳、2020年国勢調査、人口動態統計
    remark: >-
      Municipal births by age are not among the sources. Births of 2019–2021 are set against all
      women in the 2020 census, and those of fiscal 2010–2012 against Japanese women registered in
      March 2011; the age pattern is the prefecture's (2018–22, and 2007). These are our estimates,
      not the ministry's, and the prior areas are the secondary medical areas of 2020.
    remark_ja: >-
      市区町村の母の年齢別出生数は資料にない。2019～2021年の出生数には2020年国勢調査の総女性人口を、2010～2012年度には2011年3月の日本人女性の登録人口を対応させ、年齢パターンは都道府県のもの（2018～22年、2007年）を用いた。厚生労働省の公表値ではなく本報告の推定値であり、事前分布の単位は2020年の二次医療圏である。
  published_area_tfr:
    source: MHLW Bayes TFR for 2008–12
    source_ja: 厚生労働省のベイズ推定値（2008～12年）
    remark: >-
      The ministry's figures cover 2008–12, with births by age and the census's women. Ours cover the
      last three of those years, with registered women. Young women who have moved away often stay
      registered at home, which is the likely reason that ours are lower.
    remark_ja: 厚生労働省の値は2008～12年の母の年齢別出生数と国勢調査人口による。本報告は最後の3年のみで、分母は登録人口である。転出後も住民票を残す若い女性が多いことが、本報告の値が低い理由と考えられる。
  shapes:
    source: MLIT boundaries (Okinawa moved, remote islands left out)
    source_ja: 国土数値情報（沖縄県は位置を移動、遠隔の島は省略）

# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # References
#
# Only the works that this study's chapters cite.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
from fertsync import Page

page = Page(study, data, lang)
has = page.study.has
page.title("References", "参考文献")
references = [
    (
        has("cohort_check"),
        "Bohk-Ewald, C., Li, P. and Myrskylä, M. (2018). Forecast accuracy hardly improves with method complexity when completing cohort fertility. *Proceedings of the National Academy of Sciences* 115(37).",
        "",
    ),
    (
        has("cohorts"),
        "IPSS (2006). 将来人口推計の方法と検証 (Method and verification of the population projections).",
        "国立社会保障・人口問題研究所（2006）「将来人口推計の方法と検証―平成14年推計の仕組みと評価」",
    ),
    (
        True,
        "Iwasawa, M., Kaneko, R., Yoda, S., Koike, S. and Beppu, M. (2019). 全国将来推計人口における年齢別出生率仮定値に同調した都道府県別年齢別出生率の推計とその応用 (Regional age-specific fertility in step with the national assumptions, and its uses).",
        "岩澤美帆・金子隆一・余田翔平・小池司朗・別府志海（2019）「全国将来推計人口における年齢別出生率仮定値に同調した都道府県別年齢別出生率の推計とその応用」",
    ),
    (
        has("definitions"),
        "Iwasawa, M., Yoda, S., Beppu, M. and Kaneko, R. 日本人の将来仮定値に同調する外国人年齢別出生率の推計 (Fertility assumption for non-Japanese women synchronizing with Japanese age-schedule).",
        "岩澤美帆・余田翔平・別府志海・金子隆一「日本人の将来仮定値に同調する外国人年齢別出生率の推計」",
    ),
    (
        True,
        "Kaneko, R. (2003). Elaboration of the Coale-McNeil nuptiality model as the generalized log gamma distribution: a new identity and empirical enhancements. *Demographic Research* 9(10), 223–262.",
        "",
    ),
    (
        has("area_population"),
        "Koike, S. (2017). 全国推計の出生高位仮定と整合的な地域別将来人口推計に関する考察 (On regional population projections consistent with the high fertility assumption).",
        "小池司朗（2017）「全国推計の出生高位仮定と整合的な地域別将来人口推計に関する考察」",
    ),
    (
        has("bayes"),
        "Saeki, N., Hirako, T. and Nakata, T. 人口動態市区町村別統計へのベイズ統計の応用について (2) 合計特殊出生率への応用 (Bayesian statistics for municipal vital statistics: the TFR).",
        "佐伯則英・平子哲夫・中田正「人口動態市区町村別統計へのベイズ統計の応用について（2）合計特殊出生率への応用」",
    ),
]
for cited, english, japanese in references:
    if cited:
        page.text(english, japanese)

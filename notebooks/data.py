# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # Data and record
#
# Where the data come from, how they compare with published TFRs, and all that is needed to repeat the build.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import platform
from importlib import metadata

import pandas as pd

from fertsync import Page, plots
from fertsync.report.workspace import LIBRARIES
from fertsync.study.chapters import left_out
from fertsync.study.outputs import published_tables

page = Page(study, data, lang)
result, settings, word = page.study.result, page.study.settings, page.word
rates = page.study.table("rates")
page.title("Data and record", "データと作成記録")
page.text(
    "The rates cover {groups} groups and the base, in {years} years from {first} to {last}, with {ages} age classes.",
    "出生率は{groups}の集団と基準集団について、{first}～{last}年のうち{years}年分、{ages}の年齢階級で得られる。",
    groups=len(page.study.groups),
    years=rates["year"].nunique(),
    first=rates["year"].min(),
    last=rates["year"].max(),
    ages=rates["age"].nunique(),
)
if settings.recipe == "example":
    page.text(
        """Every table is simulated from one seed, with the nation's TFR and number of women set near the papers'
        published figures. The true schedules are not GLG curves, the gaps drift, and births are Poisson draws.
        The names of prefectures and nationalities are real; their numbers, the towns and the “published” and
        “regional” projections are not.""",
        """すべての表は一つの乱数の種から作った模擬データで、全国の合計出生率と女性人口は論文の公表値に近づけてある。真の年齢パターンは
        GLGではなく、格差は変動し、出生数はポアソン乱数である。都道府県名と国籍名は実在するが、数値、町、「公表値」「地域別推計」は架空である。""",
    )
page.remarks("rates", "base_history", "future", "women", "nationality")
for note in result("reading_notes")["remark"]:
    page.note("{note}", note=note)

# %%
if page.study.has("official"):
    both = (
        result("observed")
        .query("order == 'all'")
        .merge(result("official"), on=["group", "year"], suffixes=("", "_official"))
    )
    both["difference"] = both["tfr"] - both["tfr_official"]
    if len(both):
        page.heading("Against the published TFR", "公表値との照合")
        page.text(
            """In {n:,} comparisons, the TFR computed from these rates is within rounding of the published one in {same:.0%}.
            The mean absolute difference is {mean:.3f}, and the largest {most:.3f} (@fig-official).""",
            "{n:,}件のうち{same:.0%}で、計算した合計出生率は公表値と丸め誤差の範囲で一致する。差の絶対値は平均{mean:.3f}、最大{most:.3f}である（@fig-official）。",
            n=len(both),
            same=both["difference"].abs().le(0.00501).mean(),
            mean=both["difference"].abs().mean(),
            most=both["difference"].abs().max(),
        )
        page.remarks("official_tfr")
        is_base = both["group"] == settings.base
        page.figure(
            "official",
            plots.lines,
            both.assign(
                series=is_base.map({True: page.name(settings.base), False: word("each_group")}),
                style=is_base.map({True: "observed", False: "context"}),
                line=both["group"],
            )[["series", "style", "line", "year", "difference"]],
            "The computed TFR less the published one. Look for years in which all the lines move together: there the definition differs.",
            "計算値と公表値の差。すべての線がそろって動く年次は定義が異なる。",
            uses=["rates", "official_tfr"],
            labels={
                "difference": page.either(
                    "Difference (births per woman)", "差（女性1人あたり出生数）"
                )
            },
            x="year",
            y="difference",
            height=1.8,
        )

# %%
if missing := left_out(page.study):
    page.heading("Chapters left out", "省いた章")
    page.table(
        "left-out",
        pd.DataFrame(
            [(page.either(chapter.en, chapter.ja), chapter.needs) for chapter in missing.values()],
            columns=["name", "needs"],
        ),
        "These chapters need settings or tables that this study does not have.",
        "次の章は、この分析にない設定や表を必要とする。",
        uses=[],
        labels={"needs": page.either("Needs", "必要なもの")},
    )

page.heading("Result tables", "結果表")
links = ", ".join(f"[{name}](results/{name}.csv)" for name in published_tables(page.study))
page.text(
    f"The numbers behind each figure and table are linked below it on the web page. The full results are in the folder `results`: {links}.",
    f"各図表の数値は、ウェブ版の図表の下から得られる。結果の全体はフォルダー `results` にある：{links}。",
)

# %%
page.heading("Inputs, settings and versions", "入力・設定・バージョン")
files = page.in_language(result("files"))
if files["publisher"].ne("").any():
    origins = files[files["publisher"] != ""].assign(
        copy=files["url"]
        .str.extract(r"githubusercontent\.com/([^/]+/[^/]+)", expand=False)
        .fillna(files["url"])
    )
    page.table(
        "origins",
        origins.groupby(["publisher", "terms"], as_index=False, sort=False).agg(
            content=("content", lambda contents: "; ".join(dict.fromkeys(contents))),
            copy=("copy", lambda copies: ", ".join(dict.fromkeys(copies))),
        ),
        "The sources' publishers and terms, and the public copy of each that is pinned. Full addresses are in `results/files.csv`.",
        "資料の作成者と利用条件、および取得した公開の写し。取得先は `results/files.csv` にある。",
        uses=[],
        labels={"copy": page.either("Copy", "取得した写し")},
    )
page.table(
    "files",
    files[["file", "sha256"]],
    "The checksum of every input file.",
    "入力ファイルのチェックサム。",
    uses=[],
)
stated = settings.model_dump(
    include={"format", "base", "base_year", "horizon", "method", "gaps", "cohort", "repairs"},
    exclude_none=True,
)
stated |= {"variants": page.study.variants} | {
    f"groups.{code}.gaps": group.gaps.model_dump(exclude_none=True) or "fixed"
    for code, group in settings.groups.items()
    if group.gaps
}
flat = pd.json_normalize(
    stated
    | ({"gaps": settings.gaps.model_dump(exclude_none=True) or "fixed"} if settings.gaps else {})
).iloc[0]
flat = flat[~flat.index.str.startswith("cohort.assumptions")].map(
    lambda value: ", ".join(map(str, value)) if isinstance(value, list) else str(value)
)
page.table(
    "settings",
    flat[flat != ""].rename_axis("setting").reset_index(name="value"),
    "The study's settings.",
    "分析の設定。",
    uses=[],
)
versions = {"Python": platform.python_version()} | {
    name: metadata.version(name) for name in ("fertsync", *LIBRARIES)
}
page.table(
    "versions",
    pd.DataFrame(versions.items(), columns=["software", "version"]),
    "The software that made this report.",
    "本報告を作成したソフトウェア。",
    uses=[],
)

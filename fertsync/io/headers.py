"""The headers that a table's columns may go by."""

import re

from .labels import FOOTNOTE_MARK, plain
from .schemas import Schema

_OTHER_HEADERS = {
    "group": "subgroup region prefecture state province nationality グループ 集団 地域 地域コード "
    "都道府県 都道府県コード 都道府県名 国籍 区分",
    "year": "time period time_period 期間 時点 年 年次 西暦 暦年 年度 時間軸 調査年",
    "age": "age_group age_class age_of_mother mothers_age 年齢 母の年齢 年齢階級 母の年齢階級",
    "width": "age_width 幅 階級幅 年齢幅",
    "order": "birth_order 出生順位 順位",
    "births": "birth live_births 出生数 出生 出生者数",
    "total_births": "births_total 出生総数 総出生数",
    "women": "exposure woman_years female_population 女性人口 女子人口 女性数 女性",
    "rate": "asfr fertility_rate 出生率 年齢別出生率 率",
    "tfr": "total_fertility_rate 合計特殊出生率 合計出生率",
    "variant": "仮定 推計仮定",
    "area": "municipality 市区町村 市区町村コード 市町村 団体コード 地域 地域コード",
    "prior_area": "medical_area 二次医療圏 二次医療圏コード 医療圏",
    "sex": "性別 男女",
    "population": "人口",
    "name": "名称 名前",
}
MEASURE_HEADERS = {"measure", "variable", "item", "indicator", "項目", "指標", "表章項目"}


def header_key(header: str) -> str:
    """A header without its case, its spacing, a unit or a footnote's mark."""
    bare = re.sub(r"\(.*?\)|【.*?】|\[.*?\]|['’]", "", plain(header))
    bare = FOOTNOTE_MARK.sub("", re.sub(r",? (per|in) (1|thousand).*", "", bare)).strip()
    return re.sub(r"[ \-]+", "_", bare)


def recognise(header: list[str], schema: Schema) -> dict[str, list[int]]:
    """Where each of the schema's columns stands. Its own name wins over the other headers."""
    keys = [header_key(cell) for cell in header]
    found = {}
    for column in schema.columns:
        others = _OTHER_HEADERS.get(column, "").split()
        places = [i for i, key in enumerate(keys) if key == column]
        places = places or [i for i, key in enumerate(keys) if key in others]
        coded = [i for i in places if keys[i].endswith("コード")]
        if places:
            found[column] = coded or places
    return found

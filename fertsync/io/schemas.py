"""What each tidy table holds, and the headers that its columns may go by."""

import re
from dataclasses import dataclass

from .labels import plain


@dataclass(frozen=True)
class Schema:
    keys: tuple[str, ...]
    """Columns that tell the rows apart."""
    values: tuple[str, ...]
    optional: tuple[str, ...] = ()
    """Of the above, those that may be absent."""
    may_be_empty: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return self.keys + self.values + (("width",) if "age" in self.keys else ())

    @property
    def required(self) -> set[str]:
        return {*self.keys, *self.values} - set(self.optional)


def _schema(keys: str, values: str) -> Schema:
    """A column marked ? may be absent or have empty cells; one marked ~ may have empty cells."""

    def names(words: str, marks: str = "") -> tuple[str, ...]:
        return tuple(w.rstrip("?~") for w in words.split() if not marks or w[-1] in marks)

    return Schema(names(keys), names(values), names(f"{keys} {values}", "?"), names(values, "?~"))


SCHEMAS = {
    "rates": _schema("group year age order?", "births? women? rate?"),
    "future": _schema("variant? group? year age? order?", "births? women? rate? tfr?"),
    "base_history": _schema("group? year age order?", "births? women? rate?"),
    "groups": _schema("group", "name? name_ja? set?"),
    "official_tfr": _schema("group year", "tfr~"),
    "past_projections": _schema("projection variant year", "tfr"),
    "national_births": _schema("projection year", "births"),
    "women": _schema("group year age", "women"),
    "nationality": _schema("group year age", "women women_july? births? citizen_births?"),
    "foreign_residents": _schema("group year age", "women all_women total_births"),
    "areas": _schema("area", "group name name_ja? prior_area? part_of? remark? remark_ja?"),
    "areas_left_out": _schema("area", "group name remark remark_ja?"),
    "counts": _schema("period? area age", "prior_area women births? total_births? standard_rate?"),
    "published_area_tfr": _schema("period area", "tfr~"),
    "true_area_tfr": _schema("period area", "tfr"),
    "area_births": _schema("area year", "births"),
    "area_census": _schema("area year sex age", "population"),
    "area_projection": _schema("area year sex age", "population"),
    "area_change": _schema("area sex age", "survival migration"),
    "national_population": _schema("variant year sex age", "population"),
    "shapes": _schema("code ring point", "x y"),
}
CODES = {"group", "area", "prior_area", "part_of", "code"}
TEXTS = {"variant", "projection", "period", "name", "name_ja", "set", "remark", "remark_ja"}
SIGNED = {"migration", "x", "y"}

_OTHER_HEADERS = {
    "group": "subgroup region prefecture state province nationality グループ 集団 地域 地域コード "
    "都道府県 都道府県コード 都道府県名 国籍 区分",
    "year": "time 年 年次 西暦 暦年 年度 時間軸 調査年",
    "age": "age_group age_class age_of_mother mothers_age 年齢 母の年齢 年齢階級 母の年齢階級",
    "width": "age_width 幅 階級幅 年齢幅",
    "order": "birth_order 出生順位 順位",
    "births": "birth live_births 出生数 出生 出生者数",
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
    """A header without its case, its spacing or a unit in brackets."""
    bare = re.sub(r"\(.*?\)|【.*?】|\[.*?\]|['’]", "", plain(header)).strip()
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

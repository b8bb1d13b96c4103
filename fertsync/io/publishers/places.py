"""Japan's places: which rows of a table are parts of the nation, and which repeat others."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import pandas as pd

from ...model.moments import divide
from ..labels import FOOTNOTE_MARK, plain
from ..reading import Reading

# Designated cities whose code does not end in 100.
SECOND_CITIES = {"14130", "14150", "22130", "27140", "40130"}
NOWHERE = {"外国", "不詳", "住所不詳", "abroad", "foreign countries", "unknown", "not stated"}


@cache
def prefectures() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("prefectures.csv"), dtype={"group": str})


def city_of_ward(code: str) -> str | None:
    """The designated city that a ward lies in. Tokyo's special wards are municipalities."""
    if code[2] != "1" or code[:2] == "13" or code[2:] == "100" or code in SECOND_CITIES:
        return None
    return max((city for city in SECOND_CITIES if code[:2] < city < code), default=code[:2] + "100")


def _bare(name: str) -> str:
    """Without a number, the word for prefecture, or what tells one romanisation from another."""
    name = re.sub("[\u0302\u0304]", "", unicodedata.normalize("NFD", plain(name)))
    around = r"^\d+[ _]?|^prefecture of |[- ](ken|to|fu|pref\w*\.?|metropolis)$|(?<=..)[都府県]$"
    name = re.sub(around, "", FOOTNOTE_MARK.sub("", name)).replace("mm", "nm")
    return re.sub("(?<=o)[ou]|(?<=s)h|(?<=t)s", "", name).replace("ch", "t").replace("hu", "fu")


@cache
def _codes_by_name() -> dict[str, str]:
    codes = dict.fromkeys(("全国", "合計", "総数", "all japan", "japan", "total"), "00")
    for column in ("name", "name_ja"):
        codes |= dict(prefectures()[[column, "group"]].to_numpy())
    return {_bare(name): code for name, code in codes.items()}


def prefecture_of(name: str) -> str:
    """Its two digits, or 00 for the nation; empty if it is neither."""
    return _codes_by_name().get(_bare(name), "")


def _code(code: str, name: str) -> str:
    """The five digits that a spreadsheet may have shortened; failing those, a prefecture's."""
    if code and not (code.isdecimal() and 0 < int(code) < 1000):
        return code.zfill(5)
    return prefecture_of(name) and f"{prefecture_of(name)}000"


@lru_cache(2**13)  # a study reads the same places in file after file
def _kind(code: str, name: str) -> str:
    name = plain(name).rstrip("*")
    if re.sub(r"^\d+ ?", "", name) in NOWHERE:
        return "nowhere"
    if re.fullmatch(r"([0-3]\d|4[0-7])000", code):
        return "prefecture"
    if not code:
        city = re.search(r"(市|区部?|shi|city|wards?|ku[- ]area)$", name)
        return "cities listed again" if city else "places with no code that are no prefecture"
    if name.startswith("(旧") or not re.fullmatch(r"\d{5}", code):
        return "former municipalities and other repeats"
    if (
        code == "13100"
        or code[2] == "0"
        or name.endswith(("郡", "島しょ", "支庁", "振興局", "市部", "郡部"))
    ):
        return "subtotals"
    return "wards of cities" if city_of_ward(code) else "municipality"


def settle(cells: pd.DataFrame, by_municipality: bool, reading: Reading) -> pd.DataFrame:
    """Keep each place once: municipalities as `area`, or the nation and prefectures as `group`."""
    cells = cells.assign(area=cells.get("area", ""), name=cells.get("name", ""))
    listed = cells[["area", "name"]].drop_duplicates().astype(str)
    listed["code"] = [_code(code.strip(), name) for code, name in listed.to_numpy()]
    listed["kind"] = [_kind(*pair) for pair in listed[["code", "name"]].to_numpy()]
    counts = listed["kind"].value_counts().reindex(["prefecture", "municipality"], fill_value=0)
    # Without codes, towns outnumber any prefecture among them, and are not its repeats.
    if not counts.any() or (listed["code"].eq("").sum() > 25 + counts.sum() and by_municipality):
        return cells.assign(group=cells["name"]).drop(columns=["area", "name"])
    by_municipality &= not counts["prefecture"] >= 47 > counts["municipality"]
    towns = counts["municipality"] and (by_municipality or not counts["prefecture"])
    wanted = "municipality" if towns else "prefecture"
    words = {"prefecture": "national and prefecture totals", "municipality": "cities listed again"}
    others = (
        listed["kind"]
        .map(lambda kind: words.get(kind, kind))
        .where(~listed["kind"].isin([wanted, "nowhere"]))
    )
    for kind in others.dropna().unique():
        reading.without(listed, others == kind, kind, "name")
    place = cells.groupby(["area", "name"], sort=False).ngroup().to_numpy()
    found = {
        "area": listed["code"],
        "name": listed["name"].str.rstrip("*"),
        "group": listed["code"].str[:2],
        "kind": listed["kind"],
    }
    cells = cells.assign(**{name: pd.Categorical(column)[place] for name, column in found.items()})
    kept = _spread_nowhere(cells, wanted, reading)
    return kept.drop(columns=["kind", "group"] if towns else ["kind", "area", "name"])


def _spread_nowhere(cells: pd.DataFrame, wanted: str, reading: Reading) -> pd.DataFrame:
    kept, nowhere = cells["kind"] == wanted, cells["kind"] == "nowhere"
    if not nowhere.any():
        return cells[kept]
    parts = kept & (cells["area"] != "00000") & (cells["measure"] == "births")
    if cells.loc[parts, "group"].nunique() < len(prefectures()):
        reading.note(
            "left out residence abroad or unknown: spreading it needs every prefecture's births."
        )
        return cells[kept]
    same = (
        cells.groupby([c for c in cells if c not in ("area", "name", "group", "kind", "value")])
        .ngroup()
        .to_numpy()
    )
    extra, total = (
        cells["value"].where(rows).groupby(same).transform("sum").to_numpy()
        for rows in (nowhere, parts)
    )
    reading.note(
        "spread births whose residence is abroad or unknown over the places, in proportion."
    )
    return cells.assign(value=cells["value"] * (1 + divide(extra, total) * parts.to_numpy()))[kept]

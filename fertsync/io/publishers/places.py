"""Japan's places: which rows of a table are parts of the nation, and which repeat others."""

import re
from functools import cache
from pathlib import Path

import pandas as pd

from ...model.moments import divide
from ..labels import plain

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


def _code_from_name(name: str) -> str:
    name = re.sub(r"^\d+ ?|[-*]?(ken|to|fu)?\*?$", "", plain(name)) or name
    if name in ("全国", "合計", "総数", "all japan", "japan"):
        return "00000"
    for code, english, japanese in prefectures()[["group", "name", "name_ja"]].to_numpy():
        if name in (japanese, japanese[:-1], re.sub("to$", "", english.casefold())):
            return f"{code}000"
    return ""


def _kind(code: str, name: str) -> str:
    name = plain(name).rstrip("*")
    if name in NOWHERE:
        return "nowhere"
    if re.fullmatch(r"([0-3]\d|4[0-7])000", code):
        return "prefecture"
    if not code:
        return "cities listed again"
    if name.startswith("(旧") or not re.fullmatch(r"\d{5}", code):
        return "former municipalities and other repeats"
    if code == "13100" or name.endswith(("郡", "島しょ", "支庁", "振興局", "市部", "郡部")):
        return "subtotals"
    return "wards of cities" if city_of_ward(code) else "municipality"


def settle(cells: pd.DataFrame, by_municipality: bool, notes: list[str]) -> pd.DataFrame:
    """Keep each place once: municipalities as `area`, or the nation and prefectures as `group`."""
    cells = cells.assign(area=cells.get("area", ""), name=cells.get("name", ""))
    listed = cells[["area", "name"]].drop_duplicates()
    listed["code"] = [code or _code_from_name(name) for code, name in listed.to_numpy()]
    listed["kind"] = [_kind(*pair) for pair in listed[["code", "name"]].to_numpy()]
    kinds = set(listed["kind"])
    if not kinds & {"prefecture", "municipality"}:
        return cells.assign(group=cells["name"]).drop(columns=["area", "name"])
    wanted = "municipality" if "municipality" in kinds and by_municipality else "prefecture"
    wanted = wanted if wanted in kinds else "municipality"
    words = {"prefecture": "national and prefecture totals", "municipality": "cities listed again"}
    for kind, names in listed[~listed["kind"].isin([wanted, "nowhere"])].groupby("kind")["name"]:
        some = ", ".join(names[:3])
        notes.append(f"Left out {words.get(str(kind), kind)}: {len(names):,}, such as {some}.")
    cells = cells.merge(listed, on=["area", "name"])
    kept = _spread_nowhere(cells, wanted, notes).drop(columns=["area", "kind"])
    if wanted == "municipality":
        return kept.rename(columns={"code": "area"}).assign(name=kept["name"].str.rstrip("*"))
    return kept.assign(group=kept["code"].str[:2]).drop(columns=["code", "name"])


def _spread_nowhere(cells: pd.DataFrame, wanted: str, notes: list[str]) -> pd.DataFrame:
    kept, nowhere = cells[cells["kind"] == wanted].copy(), cells["kind"] == "nowhere"
    if not nowhere.any():
        return kept
    parts = (cells["kind"] == wanted) & (cells["code"] != "00000") & (cells["measure"] == "births")
    if cells.loc[parts, "code"].str[:2].nunique() < len(prefectures()):
        notes.append(
            "Left out residence abroad or unknown: spreading it needs every prefecture's births."
        )
        return kept
    same = [cells[c] for c in cells if c not in ("area", "name", "code", "kind", "value")]
    extra, total = (
        cells["value"].where(rows).groupby(same, dropna=False).transform("sum")[parts].to_numpy()
        for rows in (nowhere, parts)
    )
    kept.loc[cells.index[parts], "value"] *= 1 + divide(extra, total)
    notes.append(
        "Spread births whose residence is abroad or unknown over the places, in proportion."
    )
    return kept

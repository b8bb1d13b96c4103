"""The real study's municipal tables, all on the boundaries of 2020."""

from pathlib import Path

import numpy as np
import pandas as pd

from fertsync.io import publishers
from fertsync.io.publishers.places import city_of_ward

from . import copies, outlines

FUKUSHIMA = "07000"
CLASSES = ["area", "year", "sex", "age"]
REMARKS = {
    "merged": ("Includes {}, by merger or change of code.", "合併・コード変更により{}を含む。"),
    "wards": (
        "Its {} wards are counted in the city, not listed apart.",
        "{}の行政区は市に含め、別掲しない。",
    ),
    "part": (
        "The regional projection has Fukushima only as a whole.",
        "地域別将来推計は福島県全体のみ。",
    ),
    "whole": (
        "Stands for its municipalities, which have no projection.",
        "市町村別の推計がないため県全体で示す。",
    ),
    "empty": ("No inhabitants at the 2020 census.", "2020年国勢調査の人口は0。"),
    "evacuated": (
        "No TFR: most of its registered residents have lived elsewhere since 2011.",
        "2011年以降、登録住民の多くが区域外に居住するため出生率は示さない。",
    ),
    "outside": (
        "In the register, with no residents, but in neither census nor projection.",
        "住民基本台帳にあるが住民はなく、国勢調査・将来推計の対象外。",
    ),
}


def tables(sources: dict[str, Path], rates: pd.DataFrame) -> dict[str, pd.DataFrame]:
    mergers = pd.read_csv(sources["municipality_converter.csv"], dtype=str)
    changes = pd.concat(
        mergers[[f"id_muni{year}", "id_muni2020"]].dropna().set_axis(["old", "new"], axis=1)
        for year in (2010, 2015)
    ).map(lambda code: code.zfill(5))
    successor = (
        changes[~changes["old"].isin(changes["new"])].drop_duplicates("old").set_index("old")["new"]
    )

    def read(*starts: str) -> pd.DataFrame:
        """Every source whose name starts so, with old codes turned into today's."""
        table = pd.concat(
            publishers.read(path, copies.recognise)
            for name, path in sources.items()
            if name.startswith(starts)
        )
        table = table.astype({column: int for column in ("age", "width") if column in table})
        if "area" in table:
            table = table.assign(
                former=table["area"], area=table["area"].map(successor).fillna(table["area"])
            )
        return table.reset_index(drop=True)

    def summed(table: pd.DataFrame, value: str) -> pd.DataFrame:
        keys = [key for key in (*CLASSES, "width") if key in table]
        return table.groupby(keys, as_index=False)[[value]].sum()

    census, register = read("census_2020"), read("register_births_")
    whole = read("ipss2018_prefecture").query("group == '07'").assign(area=FUKUSHIMA)
    projection = summed(pd.concat([read("ipss2018_municipal"), whole]), "population")
    areas = _areas(
        census, register, pd.read_csv(sources["municipality_to_medical_area.csv"], dtype=str)
    )
    # The census marks a place with no inhabitants as having no value; `areas` lists it.
    people = summed(census.assign(age=census["age"].clip(upper=90)), "population")
    births = summed(register[register["area"].isin(areas["area"])], "births")
    earlier = summed(read("register_population_by_age_2011"), "population")
    before, now = (table.groupby("area")["population"].sum() for table in (earlier, people))
    evacuated = now.index[now < 0.5 * before.reindex(now.index)]
    areas = _remarked(areas, "evacuated", pd.Series("", evacuated))
    ministry = read("municipal_tfr")
    ministry = ministry[~ministry["area"].duplicated(keep=False)]
    counts = [
        _counts(areas, earlier, births, range(2010, 2013), rates[rates["year"] == 2007]),
        _counts(
            areas,
            people[~people["area"].isin(evacuated)],
            births,
            range(2019, 2022),
            rates[rates["year"] == 2020],
        ),
    ]
    outside = register[~register["area"].isin(areas["area"])].drop_duplicates("area")
    outside = _remarked(outside[["area", "name"]].assign(group=outside["area"].str[:2]), "outside")
    return {
        "areas": areas,
        "areas_left_out": outside,
        "area_births": births,
        "area_census": pd.concat(
            [projection[projection["year"] == 2015], people], ignore_index=True
        ),
        "area_projection": projection,
        "national_population": read("ipss2017_"),
        "counts": pd.concat(counts, ignore_index=True),
        "published_area_tfr": ministry[["area", "tfr"]].assign(period=counts[0]["period"].iloc[0]),
        "shapes": _shapes(sources["municipal_boundaries_2021.topojson"]),
    }


def _remarked(areas: pd.DataFrame, key: str, details: pd.Series | None = None) -> pd.DataFrame:
    """Add a remark to the areas that have a detail for it, or to all."""
    detail = areas["area"].map(details) if details is not None else pd.Series("", areas.index)
    for column, words in zip(("remark", "remark_ja"), REMARKS[key], strict=True):
        added = detail.map(words.format, na_action="ignore").fillna("").astype(str)
        areas = areas.assign(**{column: (areas.get(column, "") + " " + added).str.strip()})
    return areas


def _areas(census: pd.DataFrame, register: pd.DataFrame, medical: pd.DataFrame) -> pd.DataFrame:
    areas = census.drop_duplicates("area")[["area", "name"]]
    areas = pd.concat(
        [areas, pd.DataFrame([{"area": FUKUSHIMA, "name": "福島県（全体）"}])]
    ).sort_values("area")
    city = medical["muni_code"].map(city_of_ward)
    # A city whose wards lie in two medical areas goes to the one that has most of them.
    prior = medical.groupby(city.fillna(medical["muni_code"]))["area_code"].agg(
        lambda codes: codes.mode()[0]
    )
    parts = areas["area"].str.startswith("07") & (areas["area"] != FUKUSHIMA)
    areas = areas.assign(
        group=areas["area"].str[:2],
        name_ja=areas["name"],
        prior_area=areas["area"].map(prior).fillna(""),
        part_of=np.where(parts, FUKUSHIMA, ""),
    )
    absorbed = register[register["former"] != register["area"]].drop_duplicates("former")
    inhabitants = census.groupby("area")["population"].sum()
    details = {
        "merged": (absorbed["name"] + " (" + absorbed["former"] + ")")
        .groupby(absorbed["area"])
        .agg(", ".join),
        "wards": city.value_counts().astype(str),
        "part": pd.Series("", areas.loc[parts, "area"]),
        "whole": pd.Series({FUKUSHIMA: ""}),
        "empty": pd.Series("", inhabitants.index[inhabitants == 0]),
    }
    for key, detail in details.items():
        areas = _remarked(areas, key, detail)
    return areas.reset_index(drop=True)


def _counts(
    areas: pd.DataFrame,
    people: pd.DataFrame,
    births: pd.DataFrame,
    years: range,
    standard: pd.DataFrame,
) -> pd.DataFrame:
    """Total births over years centred on one count of the women."""
    women = people[(people["sex"] == "female") & people["age"].between(15, 49)]
    totals = (
        births[births["year"].isin(years)].groupby("area")["births"].sum().rename("total_births")
    )
    table = women.merge(areas[["area", "group", "prior_area"]]).join(totals, on="area")
    table = table.merge(
        standard[["group", "age", "rate"]].rename(columns={"rate": "standard_rate"})
    )
    table = table.assign(period=f"{years[0]}–{years[-1]}", women=table["population"] * len(years))
    return table[
        ["period", "area", "prior_area", "age", "width", "women", "total_births", "standard_rate"]
    ]


def _shapes(path: Path) -> pd.DataFrame:
    """Municipalities and prefectures, thinned for a page, with Okinawa moved to the north-west."""
    shapes = outlines.read_topojson(
        path, lambda place: [code, code[:2]] if (code := place["N03_007"]) else []
    )
    okinawa = shapes["code"].str.startswith("47")
    shapes.loc[okinawa, ["x", "y"]] += [6.0, 14.5]
    shapes = shapes[shapes["y"] > 30]
    step = np.where(shapes["code"].str.len() == 2, 0.03, 0.01)
    shapes = shapes.assign(
        x=(shapes["x"] * np.cos(np.radians(37)) / step).round() * step,
        y=(shapes["y"] / step).round() * step,
    )
    shapes = shapes.drop_duplicates(["code", "ring", "x", "y"])
    return shapes[shapes.groupby(["code", "ring"])["x"].transform("size") > 3]

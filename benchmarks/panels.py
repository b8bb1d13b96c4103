"""The ten panels of docs/accuracy.md, which are not in this repository."""

from pathlib import Path

import pandas as pd

from fertsync import read_table

# Name: its country, its file, and its base.
PANELS = {
    "Japan's prefectures": ("Japan", "japan/prefecture_asfr_5y.csv", "00"),
    "Australia's states": ("Australia", "world/australia_states.csv", "total"),
    "Canada's provinces": ("Canada", "world/canada_provinces.csv", "total"),
    "East and West Germany": ("Germany", "world/germany_east_west.csv", "total"),
    "Bavaria's districts": ("Germany", "world/bavaria_districts.csv", "total"),
    "Korea's provinces": ("Korea", "world/korea_provinces.csv", "total"),
    "Spain's provinces": ("Spain", "world/spain_provinces.csv", "total"),
    "Spain by nationality": ("Spain", "world/spain_nationality.csv", "Spanish"),
    "US states": ("US", "world/us_states.csv", "total"),
    "US by Hispanic origin": ("US", "world/us_hispanic_origin.csv", "total"),
}


def load(data: Path, name: str) -> tuple[pd.DataFrame, str, list[str]]:
    """The rates from 1960, the base, and the other groups."""
    _, file, base = PANELS[name]
    rates = read_table(data / file).query("year >= 1960")
    return rates, base, [group for group in rates["group"].unique() if group != base]


def official_tfr(data: Path) -> pd.DataFrame:
    """Japan's published prefecture TFRs."""
    files = ("prefecture_tfr_births.csv", "prefecture_tfr_2023_2024.csv")
    table = pd.concat(read_table(data / "japan" / file, "official_tfr") for file in files)
    return table.dropna().drop_duplicates(["group", "year"]).query("year >= 1985")

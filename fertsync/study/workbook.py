"""The areas' results as a workbook that an official can hand on."""

import pandas as pd

from ..io.write import workbook_bytes
from .core import Study

WHOLE, DECIMAL = "#,##0", "0.00"


def area_workbook(study: Study, lang: str, imprint: str) -> bytes:
    def word(key: str) -> str:
        return study.word(key, lang)

    def chosen(table: pd.DataFrame, column: str) -> pd.Series:
        japanese = table[f"{column}_ja"] if lang == "ja" else table[column]
        return japanese.mask(japanese == "", table[column])

    years, settings = study.result("area_years"), study.settings
    places = study.table("areas").set_index("area").loc[years["area"].unique()]
    names = {word("Group"): [study.name(group, lang) for group in places["group"]]}
    names = pd.DataFrame(names | {word("Area"): chosen(places, "name")}).rename_axis(word("area"))
    sheets: dict[str, pd.DataFrame] = {}
    formats: dict[str, str] = {}

    def sheet(key: str, variant: str, rows: pd.DataFrame, value: str) -> None:
        wide = rows.pivot(index="area", columns="year", values=value).round(2 * (value == "tfr"))
        last = years.loc[years["variant"] == "observed", "year"].max()
        past = "observed" if value == "births" else "estimated"
        wide.columns = [
            word("year_column").format(
                year,
                word(past if year <= last else "projected"),
                word(f"unit_{'tfr' if value == 'tfr' else 'persons'}"),
            )
            for year in wide
        ]
        title = f"{word(key)} {word(variant)}".strip()
        title = "".join(letter for letter in title if letter not in "[]:*?/\\'")[:28]
        title += f" {len(sheets)}" * (title.casefold() in map(str.casefold, sheets))
        sheets[title] = names.join(wide).reset_index()
        formats.update(dict.fromkeys(wide, DECIMAL if value == "tfr" else WHOLE))

    for variant in study.variants:
        rows = years[years["variant"].isin(["observed", variant])]
        sheet("births", variant, rows, "births")
        if variant == study.variants[0]:
            for value in ("low80", "high80"):
                sheet(f"births_{value}", "", rows[rows["variant"] == variant], value)
            sheet("tfr", "", rows, "tfr")
            sheet("women", "", rows, "women")
    remarks = chosen(places, "remark")
    if remarks.ne("").any():
        sheets[word("remarks")] = names.assign(**{word("remark"): remarks})[
            remarks != ""
        ].reset_index()
    about = [
        settings.tables.get(kind)
        for kind in ("group_births", "area_births", "area_register", "women", "future")
    ]
    notes = [
        *[word("simulated_page")] * settings.simulated,
        *imprint.splitlines(),
        word("workbook_notes").replace("{main}", word(study.variants[0])),
        *[word("about_current")] * ("current" in study._inputs.held),
        *((t.remark_ja if lang == "ja" else "") or t.remark for t in about if t and t.remark),
    ]
    if settings.simulated:
        sheets = {
            name: table.assign(**{word("note"): word("simulated")})
            for name, table in sheets.items()
        }
    return workbook_bytes({word("notes"): pd.DataFrame({word("notes"): notes})} | sheets)

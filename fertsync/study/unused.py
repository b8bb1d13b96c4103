"""Settings that a study cannot use. None is passed over in silence."""

from collections.abc import Iterator

from ..errors import suggestion
from ..messages import _
from .file import StudyFile, Where
from .settings import Settings
from .tables import Tables

WOMEN = ("women", "projected_women", "areas")
TABLES_NEEDED: dict[Where, tuple[str, ...]] = {
    ("method",): ("rates",),
    ("window",): ("rates",),
    ("pattern_window",): ("rates",),
    ("closing",): ("rates",),
    ("trend",): ("rates",),
    ("variants",): ("rates",),
    ("what_if",): ("rates",),
    ("provisional",): ("rates",),
    ("gaps",): ("rates",),
    ("sets",): ("rates",),
    ("groups",): ("rates",),
    ("cohort",): ("rates",),
    ("definition",): ("official_tfr",),
    ("women_variant",): WOMEN,
    ("foreign_total",): ("nationality", "foreign_residents"),
    ("repairs", "control"): WOMEN,
    ("repairs", "shrink"): ("area_births",),
    ("repairs", "align"): ("area_projection",),
}
"""A setting can be used if the study has any one of its tables."""
NEVER_IGNORED = ("window", "pattern_window", "closing", "trend")
"""Earlier releases let the other settings stand unused in a file, which must go on opening."""


def _is_changed(settings: Settings, where: Where) -> bool:
    value, default = getattr(settings, where[0]), Settings.model_fields[where[0]].default
    for key in where[1:]:
        value, default = getattr(value, key), getattr(default, key)
    return bool(value != default) and value != ["current"]


def _unused(settings: Settings, tables: Tables) -> Iterator[tuple[Where, str]]:
    """Each such setting, with the reason."""
    for where, kinds in TABLES_NEEDED.items():
        if _is_changed(settings, where) and not any(kind in tables for kind in kinds):
            reason = _("needs the table {table}. Add that, or remove the setting.", table=kinds[0])
            yield where, reason
    if "rates" not in tables:
        return
    set_of = dict(tables["groups"][["group", "set"]].to_numpy())
    scenarios = {code for code in set_of if settings.gaps or code in settings.group_scenarios}
    closing: dict[Where, list[str]] = {}
    for key in settings.set_closing:
        closing["sets", key, "closing"] = [code for code in set_of if set_of[code] == key]
        if key not in set_of.values():
            remedy = suggestion(key, filter(None, set_of.values()))
            yield ("sets", key), _("is the set of no group. {remedy}", remedy=remedy)
    for code in settings.closing:
        closing["closing", code] = [code] if code in set_of else []
        if code not in set_of:
            remedy = suggestion(code, set_of)
            yield ("closing", code), _("is no group of the study. {remedy}", remedy=remedy)
    for where, members in closing.items():
        if members and scenarios >= set(members):
            yield where, _("is overruled by the scenario in `gaps`. Remove one of the two.")
        elif members and settings.method != "default" and where[0] == "closing":
            yield where, _("belongs to our own method. Remove it, or remove `method`.")


def refuse_or_note(settings: Settings, tables: Tables, file: StudyFile) -> list[str]:
    """Adds them to the file's problems; gives a note for each that a stored study may keep."""
    notes = []
    for where, reason in _unused(settings, tables):
        if where[0] in NEVER_IGNORED or file.is_assumed(where):
            file.problem(where, reason)
        else:
            note = _("{setting} is not used: it {reason}", setting=".".join(where), reason=reason)
            notes.append(f"{file.place(where)}: {note}")
    return notes
